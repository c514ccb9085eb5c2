using CondInf.Reports.Text;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Results;
using CheckFields = CondInf.Reports.Tables.Fields<CondInf.Runtime.Results.ModelCheck>;
using InfluenceFields = CondInf.Reports.Tables.Fields<CondInf.Runtime.Results.Influence>;

namespace CondInf.Reports.Tables;

/// <summary>The checks of a fit as tables.</summary>
internal static class CheckTables
{
    public static TableSet Of(Analysis analysis)
    {
        var diagnosis = analysis.Diagnose();
        return new(Of(diagnosis, analysis.Fit), [.. analysis.CheckedFit.Warnings, .. diagnosis.Warnings]);
    }

    internal static ResultTable[] Of(Diagnosis diagnosis, Fit fit) => [Checks(diagnosis), Influences(diagnosis, fit)];

    private static (string Key, string Words) NamesOf(CheckKind kind) =>
        kind switch
        {
            CheckKind.Overdispersion => ("overdispersion", "dispersion"),
            CheckKind.ExcessZeros => ("excess_zeros", "zeros"),
            CheckKind.UnequalSpread => ("unequal_spread", "spread"),
            CheckKind.SerialCorrelation => ("serial_correlation", "serial correlation"),
            _ => ("row_correlation", "correlation within rows"),
        };

    private static string Joint(CheckKind kind) =>
        kind switch
        {
            CheckKind.SerialCorrelation => " in",
            CheckKind.UnequalSpread => " by",
            _ => ",",
        };

    private static Cell Rounded(double value, int decimals) =>
        new(null, value) { Shown = Numbers.Fixed(value, decimals) };

    private static ResultTable Checks(Diagnosis diagnosis) =>
        ResultTable.Of(
            "checks",
            "Tests of the residuals",
            diagnosis.Checks,
            [
                CheckFields.Label("check", null, check => NamesOf(check.Kind).Key),
                CheckFields.Label(null, "check", check => NamesOf(check.Kind).Words),
                CheckFields.Label("response", null, check => check.Response),
                CheckFields.Label("other", null, check => check.Other),
                CheckFields.Label(null, "response", check =>
                    check.Other is null ? check.Response : $"{check.Response}{Joint(check.Kind)} {check.Other}"
                ),
                new Field<ModelCheck>("observed", "observed", check =>
                    Rounded(check.Observed, check.Kind == CheckKind.ExcessZeros ? 0 : 2)
                ),
                new Field<ModelCheck>("expected", "expected", check =>
                    Rounded(check.Expected, check.Kind == CheckKind.ExcessZeros ? 1 : 0)
                ),
                CheckFields.PValue("p", "p", check => check.PValue),
            ],
            diagnosis.Checks.IsEmpty
                ? "None applies: they need a family of fixed dispersion, a covariate and enough rows, zeros with a probability of their own, several responses, or levels with three independent rows."
                : ""
        );

    private static ResultTable Influences(Diagnosis diagnosis, Fit fit) =>
        ResultTable.Of(
            "influence",
            "The most influential levels",
            diagnosis.Influences,
            [
                InfluenceFields.Label("cluster", "cluster", level => level.Cluster),
                InfluenceFields.Label("level", "level", level => level.Level),
                InfluenceFields.Label("response", null, level => level.Response),
                InfluenceFields.Label("term", null, level => level.Term),
                InfluenceFields.Label(null, "moves most", level =>
                    fit.Responses.Length > 1 ? $"{level.Response} {level.Term}" : level.Term
                ),
                InfluenceFields.Number("shift", "shift", level => level.Shift, value => Numbers.Fixed(value, 2)),
                InfluenceFields.Number(
                    "cooks_distance",
                    "Cook's distance",
                    level => level.CooksDistance,
                    value => Numbers.Fixed(value, 3)
                ),
            ],
            diagnosis.Influences.IsEmpty
                ? ""
                : "The shift is how many standard errors that coefficient would move without the level. Above 1, fit again without it and compare."
        );
}
