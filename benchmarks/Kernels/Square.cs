using CondInf.Runtime.Numerics;

namespace CondInf.Kernels;

/// <summary>A dense positive definite matrix by rows, and a copy to work in.</summary>
internal sealed class Square
{
    private readonly double[] original;

    public Square(int order)
    {
        var random = new RandomSource(1);
        (Order, original, Values) = (order, new double[order * order], new double[order * order]);
        for (int i = 0; i < order; i++)
        {
            // The eigenvalues of the random part lie within about 2√n of zero.
            for (int j = i; j < order; j++)
                original[(i * order) + j] = original[(j * order) + i] =
                    random.NextNormal() + (i == j ? 3 * Math.Sqrt(order) : 0);
        }
    }

    public int Order { get; }

    public double[] Values { get; }

    /// <summary>
    /// The time of some work, and the upper triangle that it leaves. Each run starts from the matrix, after `before` if
    /// that is given.
    /// </summary>
    public (double Seconds, double[] Upper) Time(Action work, Action? before = null)
    {
        double seconds = Measure.Seconds(work, () =>
        {
            original.CopyTo(Values, 0);
            before?.Invoke();
        });
        return (seconds, [.. Values.Where((_, at) => at % Order >= at / Order)]);
    }
}
