using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// The structures whose parameters are entries of L: a triangle, a diagonal, or loadings beside a diagonal.
/// </summary>
internal sealed class FreeEntries(
    int terms,
    int columns,
    (int Row, int Column)[] entries,
    Func<Matrix, Matrix> startingFactor
) : CovarianceStructure
{
    public override int Parameters => entries.Length;

    public override int Columns => columns;

    public static FreeEntries Unstructured(int terms) =>
        new(terms, terms, Trapezoid(terms, terms), covariance =>
            Matrix.Of(terms, terms, (i, j) => covariance[i, j] * (i == j ? 1 : 0.95)).Cholesky().Transposed()
        );

    public static FreeEntries Diagonal(int terms) =>
        new(terms, terms, Indices(terms).Map(i => (i, i)), covariance =>
            Matrix.Of(terms, terms, (i, _) => Math.Sqrt(covariance[i, i]))
        );

    /// <summary>Σ = FF' + Ψ. The loadings F are zero above the diagonal, which fixes their rotation.</summary>
    public static FreeEntries Factors(int terms, int factors) =>
        new(
            terms,
            factors + terms,
            [.. Trapezoid(terms, factors), .. Indices(terms).Map(i => (i, factors + i))],
            covariance =>
            {
                var (values, vectors) = Correlations(covariance).Eigen();
                int[] largest = [.. Indices(terms).OrderByDescending(i => values[i]).Take(factors)];
                var loadings = Matrix.Of(terms, factors, (i, f) =>
                    0.9 * Math.Sqrt(values[largest[f]]) * vectors[largest[f], i]
                );
                var common = loadings.Gram();
                var rotated = (common + (1e-3 * Matrix.Identity(terms))).Cholesky();
                return Matrix.Of(terms, factors + terms, (i, j) =>
                    Math.Sqrt(covariance[i, i]) * (j < factors ? rotated[j, i] : Math.Sqrt(1 - common[i, i]))
                );
            }
        );

    public override Matrix Factor(ReadOnlySpan<double> theta)
    {
        var factor = new Matrix(terms, columns);
        for (int p = 0; p < entries.Length; p++)
            factor[entries[p].Row, entries[p].Column] = theta[p];
        return factor;
    }

    public override Matrix Derivative(ReadOnlySpan<double> theta, int parameter)
    {
        var derivative = new Matrix(terms, columns);
        derivative[entries[parameter].Row, entries[parameter].Column] = 1;
        return derivative;
    }

    public override double[] Start(Matrix covariance)
    {
        var factor = startingFactor(covariance);
        return Array.ConvertAll(entries, entry => factor[entry.Row, entry.Column]);
    }

    public override int? TermOf(int parameter) => entries[parameter].Row;

    private static (int, int)[] Trapezoid(int rows, int columns) =>
        Indices(rows).Map(i => Indices(Math.Min(i + 1, columns)).Map(j => (i, j))).Flatten();
}
