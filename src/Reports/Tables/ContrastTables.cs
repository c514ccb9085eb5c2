using CondInf.Reports.Text;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Numerics;
using EachFields = CondInf.Reports.Tables.Fields<(double Value, double Error, double Freedom)>;
using TestFields = CondInf.Reports.Tables.Fields<CondInf.Runtime.Results.TermTest>;

namespace CondInf.Reports.Tables;

/// <summary>A caller's own contrasts, one by one and together.</summary>
internal static class ContrastTables
{
    public static TableSet Of(FittedModel fit, int response, double[][] rows)
    {
        string name = fit.Ir.Responses[response].Name;
        var (each, joint) = OwnContrasts.Of(fit.Ir.Responses[response], fit.State, response, rows);
        var single = ResultTable.Of(
            "contrasts",
            $"Contrasts of the coefficients of {name}",
            each,
            [
                EachFields.Number("estimate", "estimate", row => row.Value),
                EachFields.Number("se", "se", row => row.Error),
                EachFields.Number("df", "df", row => row.Freedom, Numbers.Freedom),
                EachFields.PValue("p", "p", row => Tails.F(Math.Pow(row.Value / row.Error, 2), 1, row.Freedom)),
            ]
        );
        var together = ResultTable.Of(
            "joint",
            "Wald's test that all are zero",
            [joint],
            [
                TestFields.Number("f", "F", test => test.F),
                TestFields.Number("chi_squared", null, test => test.F * test.Numerator),
                TestFields.Number("df", "df", test => test.Numerator),
                TestFields.Number("denominator_df", "denominator df", test => test.Denominator, Numbers.Freedom),
                TestFields.PValue("p", "p", test => test.PValue),
            ]
        );
        return new([single, together], fit.Warnings);
    }
}
