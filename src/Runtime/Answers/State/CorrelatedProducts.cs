using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>M'R⁻¹M for <see cref="LevelEquations"/>. It ties the responses, so its terms are the unknowns themselves.</summary>
internal static class CorrelatedProducts
{
    public static ProductBlocks[] Of(Problem problem, double[] x)
    {
        var covariance = ResidualCovariance.At(problem.Residuals!, x)!;
        var lambdas = problem.Components.Lambdas(x);
        int[] widths = problem.Components.Unknowns;
        var design = new PieceDesign(problem);
        int count = design.FixedCount;
        var ofFixed = new Matrix(count, count + 1);
        var scratch = new double[design.MaxColumns * widths.DefaultIfEmpty().Max()];
        Dictionary<(int First, int Second, bool IsDiagonal), Dictionary<(int, int), double[]>> sums = [];
        void Add(LevelCell first, LevelCell second)
        {
            var key = (first.Cluster, second.Cluster, first == second);
            if (!sums.TryGetValue(key, out var blocks))
                sums[key] = blocks = [];
            if (!blocks.TryGetValue((first.Level, second.Level), out double[]? block))
                blocks[(first.Level, second.Level)] = block = new double[first.Width * second.Width];
            Simd.AddScaled(block, 1, design.Products(first, second.Column, second.Width, scratch));
        }

        foreach (var summand in problem.Residuals!.Data.Summands)
        {
            design.Load(summand, x, lambdas);
            design.Weigh(covariance.Precisions[summand.Piece.Pattern]);
            design.AddFixedProducts(ofFixed);
            foreach (var cell in design.Cells)
            {
                Add(cell, new LevelCell(TermGroup.Fixed, 0, 0, count));
                foreach (var other in design.Cells)
                {
                    if ((cell.Cluster, cell.Level).CompareTo((other.Cluster, other.Level)) <= 0)
                        Add(cell, other);
                }
            }
        }

        BlockSide Side(int cluster, IEnumerable<int> levels)
        {
            int width = cluster == TermGroup.Fixed ? count : widths[cluster];
            return new BlockSide(cluster, width, [.. levels], Indices(width).Map(k => new Tie(k, k, 1)));
        }
        return
        [
            .. sums.Select(pair => new ProductBlocks(
                Side(pair.Key.First, pair.Value.Keys.Select(levels => levels.Item1)),
                Side(pair.Key.Second, pair.Value.Keys.Select(levels => levels.Item2)),
                pair.Value.Values.ToArray().Flatten()
            )),
            new(Side(TermGroup.Fixed, [0]), Side(TermGroup.Fixed, [0]), ofFixed.Slice(0, 0, count, count).Values),
        ];
    }
}
