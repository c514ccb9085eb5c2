namespace CondInf.Runtime.Numerics;

/// <summary>
/// One independent source of error: the covariance of the parameters is the sum of Length² · Direction Direction'.
/// </summary>
/// <param name="Direction">Of about one standard error if the parameters are well determined.</param>
/// <param name="IsFlat">The objective hardly curves this way.</param>
internal sealed record ErrorAxis(double[] Direction, double Length, bool IsFlat);

/// <summary>A minimum with its uncertainty.</summary>
/// <param name="UnconvergedParameter">
/// The parameter that was furthest from rest, if the search did not converge.
/// </param>
internal sealed record Optimum(double[] X, double Value, ImmutableArray<ErrorAxis> Axes, int? UnconvergedParameter)
{
    private const double Step = 1e-4;

    /// <summary>What is left of the gradient, where a search found this point.</summary>
    public double[] Gradient { get; init; } = new double[X.Length];

    /// <summary>
    /// The delta method: how far each of several functions moves along each axis, with a row for each function.
    /// </summary>
    public Matrix DeltaMethod(Func<double[], double[]> functions)
    {
        Matrix? moves = null;
        for (int a = 0; a < Axes.Length; a++)
        {
            double[] above = functions(Simd.Axpy(Step, Axes[a].Direction, X));
            double[] below = functions(Simd.Axpy(-Step, Axes[a].Direction, X));
            moves ??= new Matrix(above.Length, Axes.Length);
            for (int f = 0; f < above.Length; f++)
                moves[f, a] = (above[f] - below[f]) / (2 * Step) * Axes[a].Length;
        }
        return moves ?? new Matrix(functions(X).Length, 0);
    }

    public Matrix Covariance() =>
        Matrix.Of(X.Length, Axes.Length, (i, a) => Axes[a].Direction[i] * Axes[a].Length).Gram();

    /// <summary>Without the flat axes, along which a Newton step means nothing.</summary>
    public Matrix DeterminedCovariance() => (this with { Axes = [.. Axes.Filter(axis => !axis.IsFlat)] }).Covariance();

    public double StandardError(int parameter) =>
        Math.Sqrt(Axes.Sum(axis => Math.Pow(axis.Direction[parameter] * axis.Length, 2)));

    /// <summary>Whether flat axes cause nearly all the uncertainty in a row of <see cref="DeltaMethod"/>.</summary>
    public bool IsUndetermined(ReadOnlySpan<double> moves)
    {
        double flat = 0;
        for (int a = 0; a < Axes.Length; a++)
            flat += Axes[a].IsFlat ? moves[a] * moves[a] : 0;
        return flat > 0.9 * Simd.Dot(moves, moves);
    }
}
