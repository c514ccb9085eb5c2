using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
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

    public ContrastKind Coding { get; init; }

    /// <summary>Of an <c>s()</c>: the functions that are no columns of X.</summary>
    public Covariate? Penalised { get; init; }

    public static Covariate OfSpline(VariableIr variable, Spline spline, double[] values)
    {
        double[][]? columns = null;
        double[] Column(int k) => (columns ??= spline.Apply(values))[k];
        int free = spline.Unpenalised;
        if (
            variable.Value
            is not CallExpression { Function: DataFunction.Smooth, Arguments: [_, _, TextExpression name, ..] }
        )
            return new Covariate(false, free, k => free == 1 ? variable.Label : variable.Label + Number(k + 1), Column);
        return new Covariate(false, free, k => name.Value + (k == free - 1 ? ".slope" : ".mean"), Column)
        {
            Penalised = new Covariate(false, spline.Weights.Rows - free, _ => name.Value, k => Column(free + k)),
        };
    }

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
        if (Splines.IsSpline(variable.Value))
            return
                new Splines(evaluator, findings).Fit((CallExpression)variable.Value, input.Series.Numbers!, rows)
                    is { } spline
                ? OfSpline(variable, spline, rows.Take(input.Series.Numbers!))
                : null;
        if (!input.Series.IsFactor)
        {
            double[]? values = null;
            return new Covariate(false, 1, _ => variable.Label, _ => values ??= rows.Take(input.Series.Numbers!));
        }
        if (Factor.Of(input, rows, response, findings) is not { } factor)
            return null;
        evaluator.Constants.Levels[response][variable.Label] = factor.Levels;
        if (factor.Levels.Length > 1)
            return OfFactor(variable, input.Series, factor, response, findings);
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

    /// <summary>
    /// A factor where it goes without its first column. Each other one is a combination of the levels' columns, so
    /// those may be any weights of the levels, as in a hypothesis.
    /// </summary>
    public Covariate Contrasted(string label) =>
        Coding == ContrastKind.Treatment
            ? this
            : this with
            {
                Name = k => label + Contrasts.Suffix(Coding, k),
                Column = k => Combination(Contrasts.Column(Coding, Width, k)),
            };

    private double[] Combination(double[] weights)
    {
        if (Codes is not null)
            return Series.Lookup(Codes, weights);
        double[] sum = Simd.Scaled(weights[0], Column(0));
        for (int level = 1; level < Width; level++)
        {
            if (weights[level] != 0)
                Simd.AddScaled(sum, weights[level], Column(level));
        }
        return sum;
    }

    private static Covariate? OfFactor(
        VariableIr variable,
        Series series,
        Factor factor,
        ResponseIr response,
        Findings findings
    )
    {
        var coding = series.Declaration?.Contrasts ?? ContrastKind.Treatment;
        if (coding == ContrastKind.Poly && factor.Levels.Length > Contrasts.MaxPolynomialLevels)
        {
            findings.Add(
                PreparationProblems.BadLevels,
                variable.Value.Span,
                $"{Quote(variable.Label)} has {Count(factor.Levels.Length, "level")}, and polynomial contrasts take at most {Count(Contrasts.MaxPolynomialLevels)}",
                "use other contrasts, or `poly` of a number"
            );
            return null;
        }
        string[] all = series.Labels!.Levels;
        if (factor.Levels.Length < all.Length && (coding == ContrastKind.Poly || series.Declaration?.Levels.Length > 0))
            findings.Add(
                PreparationProblems.EmptyLevel,
                variable.Value.Span,
                $"response {Quote(response.Name)} has no rows where {Quote(variable.Label)} is {List(all.Except(factor.Levels))}, so its contrasts are among {List(factor.Levels)}",
                "if that is meant, list only those levels"
            );
        return new Covariate(
            true,
            factor.Levels.Length,
            level => variable.Label + factor.Levels[level],
            level => Indicator(factor.Codes, level)
        )
        {
            Codes = factor.Codes,
            Coding = coding,
        };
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
