using CondInf.Model.Diagnostics;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Rows;

/// <summary>Lays a response's design out for the row passes.</summary>
internal static class RowLayout
{
    private const long MostProducts = 400_000_000;

    public static ResponseRows Arrange(ResponseDesign design, ImmutableArray<ClusterDesign> clusters, Kernel kernel, Workers workers)
    {
        var random = design.Random
            .Map(terms => (Terms: terms, Counts: RowOrder.Count(terms.Levels, clusters[terms.Cluster].Levels.Count)))
            .OrderByDescending(group => group.Counts.Length - group.Counts.AsSpan().Count(0))
            .ToArray();
        var order = random.Length > 0 ? new RowOrder(random[0].Terms.Levels, random[0].Counts) : new RowOrder(null, []);
        var sorted = SortAll(design, order, workers);
        double[]? Sorted(double[]? values) => values is null ? null : sorted[values];
        int[][] levels = Array.ConvertAll(random, group => order.Apply(group.Terms.Levels));

        int rows = design.Y.Length, width = design.Fixed.Length + random.Sum(group => group.Terms.Columns.Length);
        long sharedSums = width * (design.Fixed.Length + random.Skip(1).Sum(group => (long)group.Counts.Length * group.Terms.Columns.Length));
        var tiling = new Tiling(rows, levels.FirstOrDefault(), sharedSums);

        List<TermGroup> groups = [];
        void AddGroup(int cluster, ImmutableArray<DesignColumn> columns, int[]? levelOfRow, int[] counts)
        {
            double[]?[] values = [.. columns.Map(column => Sorted(column.Values))];
            var basis = cluster == TermGroup.Fixed ? Basis.Of(values, rows) : Basis.Orthonormal(values, rows);
            int offset = groups.Sum(group => group.Size);
            groups.Add(new TermGroup(cluster, [.. basis.Kept.Map(kept => columns[kept])], basis, levelOfRow, counts, new Runs(levelOfRow, tiling), offset));
        }
        for (int g = 0; g < random.Length; g++)
            AddGroup(random[g].Terms.Cluster, random[g].Terms.Columns, levels[g], random[g].Counts);
        AddGroup(TermGroup.Fixed, design.Fixed, null, [rows]);

        return new ResponseRows(design, kernel, sorted[design.Y], Sorted(design.Weights), Sorted(design.Offset), [.. groups], Pairs(design, groups, tiling), tiling, workers);
    }

    private static Dictionary<double[], double[]> SortAll(ResponseDesign design, RowOrder order, Workers workers)
    {
        var columns = design.Fixed.Concat(design.Random.SelectMany(terms => terms.Columns)).Select(column => column.Values);
        double[][] arrays = [.. columns.Concat([design.Y, design.Weights, design.Offset]).OfType<double[]>().Distinct()];
        var sorted = new double[arrays.Length][];
        int pieces = design.Y.Length > 20_000 ? arrays.Length : 1;
        workers.For(pieces, piece =>
        {
            for (int i = piece; i < arrays.Length; i += pieces)
                sorted[i] = order.Apply(arrays[i]);
        });
        return arrays.Zip(sorted).ToDictionary(pair => pair.First, pair => pair.Second);
    }

    private static ImmutableArray<GroupPair> Pairs(ResponseDesign design, List<TermGroup> groups, Tiling tiling)
    {
        List<GroupPair> pairs = [];
        long products = 0;
        for (int a = 0; a < groups.Count; a++)
        {
            for (int b = a; b < groups.Count; b++)
            {
                pairs.Add(GroupPair.Between(groups[a], groups[b], tiling, (int)products));
                products += (long)pairs[^1].Blocks * pairs[^1].BlockSize;
                if (products > MostProducts)
                    throw new DiagnosticException(FitErrors.TooManyProducts(design.Ir, products, MostProducts));
            }
        }
        return [.. pairs];
    }
}
