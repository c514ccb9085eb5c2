using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Kernels;

/// <summary>The dense tail's factor and inverse against dpotrf and dpotri.</summary>
internal static class AgainstOpenBlas
{
    private const double Target = 0.5;

    // After a call, OpenBLAS's threads keep spinning for about this long, and would take our cores.
    private static readonly TimeSpan Spin = TimeSpan.FromMilliseconds(200);

    public static void Report(OpenBlas blas, int[] orders, int[] threadCounts) =>
        Measure.PrintTable(
            "The dense Cholesky factor and inverse",
            ["order", "threads", "factor", "dpotrf", "share", "target", "met", "inverse", "dpotri", "share"],
            orders
                .Select(order => new Square(order))
                .SelectMany(matrix => threadCounts.Select(threads => Row(blas, matrix, threads))),
            $"Speeds are in GFLOP/s, at n³/3 operations for the factor and 2n³/3 for the inverse. The peer is {blas.Name}. The results agree to 1e-12."
        );

    private static string[] Row(OpenBlas blas, Square matrix, int threads)
    {
        var tail = new DenseTail(matrix.Values, 0, matrix.Order, new Workers(threads));
        void Factor() => tail.Factor(new bool[matrix.Order], []);
        Thread.Sleep(Spin);
        var (factor, inverse) = (matrix.Time(Factor), matrix.Time(tail.Invert, before: Factor));

        blas.UseThreads(threads);
        var (potrf, potri) = (
            matrix.Time(() => blas.Factor(matrix)),
            matrix.Time(() => blas.Invert(matrix), before: () => blas.Factor(matrix))
        );
        Measure.RequireSame("the factors", factor.Upper, potrf.Upper);
        Measure.RequireSame("the inverses", inverse.Upper, potri.Upper);

        double work = Math.Pow(matrix.Order, 3) / 3e9,
            share = potrf.Seconds / factor.Seconds;
        return
        [
            $"{matrix.Order:N0}",
            $"{threads}",
            $"{work / factor.Seconds:F0}",
            $"{work / potrf.Seconds:F0}",
            $"{share:0%}",
            $"{Target:0%}",
            share >= Target ? "yes" : "**no**",
            $"{2 * work / inverse.Seconds:F0}",
            $"{2 * work / potri.Seconds:F0}",
            $"{potri.Seconds / inverse.Seconds:0%}",
        ];
    }
}
