using System.Numerics;
using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Kernels;

/// <summary>Our vector code against plain scalar loops for the same results, on one thread.</summary>
internal static class VectorGain
{
    private const int Rows = 512,
        Repeats = 1000;

    public static void Report(Kernel poisson, int order) =>
        Measure.PrintTable(
            "Vectors over scalar code",
            ["work", "vector bits", "scalar", "vector", "gain"],
            [Family(poisson), .. Cholesky(new Square(order))],
            "The scalar side is a plain C# loop under the same JIT, with `Math.Exp`. The Cholesky's gain includes that of blocking. The results agree to 1e-12."
        );

    private static string[] Family(Kernel poisson)
    {
        var random = new RandomSource(1);
        double[] Column(Func<int, double> value) => [.. Enumerable.Range(0, Rows).Select(value)];
        double[] y = Column(row => row % 7),
            eta = Column(_ => random.NextNormal()),
            weight = Column(_ => 1);
        double[] saturated = Column(row => y[row] > 0 ? (y[row] * Math.Log(y[row])) - y[row] : 0);
        double[][] ours = [.. Enumerable.Range(0, 4).Select(_ => new double[Rows])],
            plain = [.. ours.Select(_ => new double[Rows])];

        double vector = PerRow(() =>
            poisson.Newton(new KernelRows(y, eta, weight, 1, 0), ours[0], ours[1], ours[2], ours[3])
        );
        double scalar = PerRow(() => ScalarPoisson(y, eta, weight, saturated, plain[0], plain[1], plain[2], plain[3]));
        Measure.RequireSame("the Poisson terms", ours.SelectMany(column => column), plain.SelectMany(column => column));
        return
        [
            "a Poisson row's value, score, curvature and information, in the cache",
            $"{8 * Vector<byte>.Count}",
            $"{scalar:F2} ns",
            $"{vector:F2} ns",
            $"{scalar / vector:F1}",
        ];
    }

    private static double PerRow(Action tile) =>
        1e9
        / Rows
        / Repeats
        * Measure.Seconds(() =>
        {
            for (int repeat = 0; repeat < Repeats; repeat++)
                tile();
        });

    /// <summary>
    /// It is handed the part of the deviance that depends on y alone, as a careful author would arrange.
    /// </summary>
    private static void ScalarPoisson(
        double[] y,
        double[] eta,
        double[] weight,
        double[] saturated,
        double[] value,
        double[] score,
        double[] curvature,
        double[] information
    )
    {
        for (int i = 0; i < y.Length; i++)
        {
            double mean = Math.Exp(eta[i]);
            value[i] = weight[i] * ((y[i] * eta[i]) - mean - saturated[i]);
            score[i] = weight[i] * (y[i] - mean);
            curvature[i] = information[i] = weight[i] * mean;
        }
    }

    private static IEnumerable<string[]> Cholesky(Square matrix)
    {
        var plain = matrix.Time(() => ScalarCholesky(matrix.Values, matrix.Order));
        foreach (bool wide in new[] { false, WideTile.IsFast() }.Distinct())
        {
            var blocked = new BlockedSquare(matrix.Values, 0, matrix.Order, new DenseProduct(wide), new Workers(1));
            var (seconds, upper) = matrix.Time(() => blocked.Factor(new bool[matrix.Order], []));
            Measure.RequireSame("the factors", upper, plain.Upper);
            yield return
            [
                $"a Cholesky factor of order {matrix.Order:N0}",
                $"{(wide ? 512 : 8 * Vector<byte>.Count)}",
                $"{1e3 * plain.Seconds:F1} ms",
                $"{1e3 * seconds:F1} ms",
                $"{plain.Seconds / seconds:F1}",
            ];
        }
    }

    private static void ScalarCholesky(double[] values, int order)
    {
        for (int i = 0; i < order; i++)
        {
            var row = values.AsSpan((i * order) + i, order - i);
            for (int k = 0; k < i; k++)
            {
                var earlier = values.AsSpan((k * order) + i, row.Length);
                double factor = earlier[0];
                for (int j = 0; j < row.Length; j++)
                    row[j] -= factor * earlier[j];
            }
            double reciprocal = 1 / Math.Sqrt(row[0]);
            foreach (ref double entry in row)
                entry *= reciprocal;
        }
    }
}
