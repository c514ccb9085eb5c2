using System.Numerics;
using System.Runtime.InteropServices;
using CondInf.Runtime;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Design;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Simulation;
using CondInf.Runtime.Structure;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Kernels;

/// <summary>One Newton pass over the rows, against a loop that does nothing but read as many bytes.</summary>
internal static class RowPass
{
    // The response and five covariates. The rows are sorted by level, so a level takes no column.
    private const int Columns = 6,
        Pieces = 64;

    public static void Report(Case counts, int[] threadCounts)
    {
        int count = counts.Problem().Responses[0].Count;
        double gigabytes = count * 1e-9 * Columns * sizeof(double);
        double[][] columns = [.. Enumerable.Range(0, Columns).Select(_ => Enumerable.Repeat(1.0, count).ToArray())];
        Measure.PrintTable(
            "The row pass",
            ["threads", "time a row", "the pass", "plain reading", "share"],
            threadCounts.Select(threads =>
            {
                var workers = new Workers(threads);
                var rows = Problem.Prepare(counts.Model, counts.Design, workers).Responses[0];
                double[] coefficients = [.. Enumerable.Repeat(0.1, rows.CoefficientCount)],
                    totals = new double[Pieces];
                double pass = Measure.Seconds(() => Newton(rows, coefficients));
                double reading = Measure.Seconds(() =>
                    workers.For(Pieces, piece =>
                        totals[piece] = Read(columns, piece * (count / Pieces), count / Pieces)
                    )
                );
                return new[]
                {
                    $"{threads}",
                    $"{1e9 * pass / count:F2} ns",
                    $"{gigabytes / pass:F1} GB/s",
                    $"{gigabytes / reading:F1} GB/s",
                    $"{reading / pass:0%}",
                };
            }),
            $"One pass gives η, the deviance, the score and all cross products of {count:N0} Poisson rows with 5 covariates, which take {1000 * gigabytes:F0} MB.\n"
                + "Plain reading adds up as many columns with vector instructions, which measures the memory's bandwidth."
        );
    }

    private static void Newton(ResponseRows rows, double[] coefficients) =>
        rows.Sweep(new FamilyParameters(1, 0), vectors: 1, products: true, tile =>
        {
            tile.SetLinearPredictor(coefficients);
            tile.SetDerivatives();
            tile.Totals[0] += Simd.Sum(tile.Value);
            tile.AddScores(tile.Score);
            tile.AddCrossProducts(tile.Curvature);
        });

    private static double Read(double[][] columns, int start, int length)
    {
        ReadOnlySpan<Vector<double>> Part(int column) =>
            MemoryMarshal.Cast<double, Vector<double>>(columns[column].AsSpan(start, length));
        ReadOnlySpan<Vector<double>> a = Part(0),
            b = Part(1),
            c = Part(2),
            d = Part(3),
            e = Part(4),
            f = Part(5);
        var sum = Vector<double>.Zero;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] + b[i] + (c[i] + d[i]) + (e[i] + f[i]);
        return Vector.Sum(sum);
    }
}
