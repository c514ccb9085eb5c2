using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Design;

/// <summary>
/// A variable of a formula on the observations of one response. Its columns are made only when asked for.
/// </summary>
/// <param name="Width">Its columns: for a factor, one for each level.</param>
internal sealed record Covariate(bool IsFactor, int Width, Func<int, string> Name, Func<int, double[]> Column)
{
    /// <summary>A factor's level in each row, from which its columns can be stored sparsely.</summary>
    public int[]? Codes { get; init; }

    /// <summary>Null if an error has been reported.</summary>
    public static Covariate? Of(
        VariableIr variable,
        Input input,
        RowSet rows,
        ResponseIr response,
        Evaluator evaluator,
        Findings findings
    )
    {
        if (variable.Value is CallExpression { Function: DataFunction.Poly or DataFunction.RawPoly } call)
            return Polynomial(variable.Label, call, input.Series.Numbers!, rows, evaluator, findings);
        if (!input.Series.IsFactor)
        {
            double[]? values = null;
            return new Covariate(false, 1, _ => variable.Label, _ => values ??= rows.Take(input.Series.Numbers!));
        }
        if (Factor.Of(input, rows, response, findings) is not { } factor)
            return null;
        evaluator.Constants.Levels[response][variable.Label] = factor.Levels;
        if (factor.Levels.Length > 1)
            return new Covariate(
                true,
                factor.Levels.Length,
                level => variable.Label + factor.Levels[level],
                level => Indicator(factor.Codes, level)
            )
            {
                Codes = factor.Codes,
            };
        findings.Add(
            DesignProblems.OneLevel,
            variable.Value.Span,
            $"{Quote(variable.Label)} is {Quote(factor.Levels[0])} in every row of response {Quote(response.Name)}, so it has no effect to estimate",
            "remove it from the formula"
        );
        return null;
    }

    public static double[] Indicator(int[] codes, int level)
    {
        double[] column = LargeArray.Of<double>(codes.Length);
        for (int row = 0; row < column.Length; row++)
            column[row] = codes[row] == level ? 1 : 0;
        return column;
    }

    private static Covariate? Polynomial(
        string label,
        CallExpression call,
        double[] values,
        RowSet rows,
        Evaluator evaluator,
        Findings findings
    )
    {
        int degree = (int)((NumberExpression)call.Arguments[1]).Value;
        string Name(int k) => degree == 1 ? label : label + Number(k + 1);
        if (call.Function == DataFunction.RawPoly)
            return new Covariate(false, degree, Name, k =>
                rows.Take(Arithmetic.Apply(DataFunction.Power, values, evaluator.Filled(k + 1), double.NaN))
            );
        if (Polynomials.Fit(values, degree) is { } polynomials)
        {
            evaluator.Constants.Polynomials[call] = polynomials;
            double[][]? columns = null;
            return new Covariate(false, degree, Name, k =>
            {
                columns ??= polynomials.Apply(rows.Take(values));
                return columns[k];
            });
        }
        findings.Add(
            DesignProblems.TooFewValues,
            call.Span,
            $"{Quote(call.Arguments[0].Span.Text)} has too few distinct values for a polynomial of degree {Count(degree)}",
            "use a degree below the number of distinct values"
        );
        return null;
    }
}
