using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>A cluster's true Σ, from <c>covariance</c>, or from <c>sd</c> and <c>correlation</c>.</summary>
internal static class TrueCovariance
{
    private const double Rounding = 1e-10;

    /// <returns>Null if the block gives none.</returns>
    public static double[][]? Read(Settings block, GridPoint point)
    {
        var covariance = block["covariance"];
        var deviations = block["sd"];
        var correlation = block["correlation"];
        if (covariance is not null && (deviations ?? correlation) is { } other)
            throw new DiagnosticException(Reporter.Twice(other.Span, "the covariance", covariance.Span));
        if (covariance is not null)
            return Possible(point.Matrix(covariance), covariance);
        if (deviations is null)
            return correlation is null
                ? null
                : throw Reporter.Fail(
                    ModelErrors.BadValue,
                    correlation.Span,
                    "a correlation needs the standard deviations",
                    "add them, as in `sd (0.5, 0.3)`"
                );

        double[] sd =
        [
            .. Constants
                .List(deviations)
                .Select(item => point.Number(item, "sd", new(0, double.PositiveInfinity, IncludesLow: true))),
        ];
        double[][] correlations = Correlations(correlation, sd.Length, point);
        return Possible(
            [.. sd.Select((a, i) => sd.Select((b, j) => a * b * correlations[i][j]).ToArray())],
            correlation ?? deviations
        );
    }

    private static double[][] Correlations(ExpressionSyntax? value, int terms, GridPoint point)
    {
        var indices = Enumerable.Range(0, terms);
        if (value is not null && terms == 1)
            throw Reporter.Fail(
                ModelErrors.BadValue,
                value.Span,
                "a single term has no correlation",
                "give `sd` a value for each term, or remove this"
            );
        if (value is not null)
            Reporter.RequireShallow(value);
        if (value is null || !GridPoint.HasList(value))
        {
            double common = value is null ? 0 : point.Number(value, "correlation", new(-1, 1, true, true));
            return [.. indices.Select(i => indices.Select(j => i == j ? 1 : common).ToArray())];
        }
        double[][] matrix = point.Matrix(value);
        return matrix.Length == terms && indices.All(i => matrix[i][i] == 1)
            ? matrix
            : throw Constants.Expected(
                value,
                $"one number for all pairs, or a matrix of {terms} rows with ones on its diagonal"
            );
    }

    /// <summary>Elimination leaves no negative variance, and no covariance beside a variance of zero.</summary>
    private static double[][] Possible(double[][] matrix, ExpressionSyntax place)
    {
        double[][] rest = Array.ConvertAll(matrix, row => row.ToArray());
        for (int k = 0; k < rest.Length; k++)
        {
            double pivot = rest[k][k];
            double slack = Rounding * matrix[k][k];
            bool isPossible = double.IsFinite(pivot) && pivot >= -slack;
            for (int i = k + 1; i < rest.Length; i++)
            {
                isPossible &= pivot > slack || rest[i][k] * rest[i][k] <= slack * Math.Abs(matrix[i][i]);
                for (int j = k + 1; j < rest.Length && pivot > slack; j++)
                    rest[i][j] -= rest[i][k] * rest[k][j] / pivot;
            }
            if (!isPossible)
                throw Reporter.Fail(
                    ModelErrors.BadValue,
                    place.Span,
                    "no distribution has this covariance: some sum of the terms would have a negative variance",
                    "make the covariances smaller, or the variances larger"
                );
        }
        return matrix;
    }
}
