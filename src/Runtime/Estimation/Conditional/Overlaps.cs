using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Counts null vectors of [Z X] without its factor: for each group, the directions that a single earlier cluster spans.
/// That is all of them, unless one takes several clusters together.
/// </summary>
internal static class Overlaps
{
    public static int AtLeast(ResponseRows rows)
    {
        double[] products = rows.UnitProducts;
        var effects = new LevelEffects(rows, products);
        int shared = rows
            .Pairs.Where(pair => !pair.IsDiagonal && !pair.Second.IsFixed)
            .GroupBy(pair => pair.Second.Cluster)
            .Sum(pairs => pairs.Max(pair => SharedTerms(pair, effects)));

        // One cluster may span the subjects' covariates, and another the items'.
        var spanned = new Matrix(rows.Fixed.Width, rows.Fixed.Width);
        foreach (var group in rows.Clusters)
            spanned.Add(1, SpannedColumns(rows, group, products).Gram());
        return shared + Factor(spanned, spanned + Matrix.Identity(spanned.Rows)).Diagonal().Count(pivot => pivot > 0);
    }

    /// <summary>Its columns span the null space of X'X within the levels of a cluster.</summary>
    private static Matrix SpannedColumns(ResponseRows rows, TermGroup group, double[] products)
    {
        var own = rows.Pair(group, group);
        var withFixed = rows.Pair(group, rows.Fixed);
        var total = rows.FixedBlock(products);
        var between = new Matrix(total.Rows, total.Rows);
        for (int level = 0; level < group.Levels; level++)
        {
            var block = own.Block(products, level);
            var whitened = Factor(block, block).TriangularInverse().Transposed() * withFixed.Block(products, level);
            between.AddProduct(whitened.Transposed(), whitened);
        }
        var within = total - between;
        return Matrix.Identity(total.Rows) - (Factor(within, total).TriangularInverse().Gram() * within);
    }

    private static Matrix Factor(Matrix matrix, Matrix scale) =>
        matrix.Cholesky(LevelEffects.UnidentifiedShare * scale.Diagonal().DefaultIfEmpty().Max());

    /// <summary>In each connected part of two clusters, a term of both can move from one to the other.</summary>
    private static int SharedTerms(GroupPair pair, LevelEffects effects)
    {
        var (first, second) = (pair.First, pair.Second);
        var graph = new LevelGraph([first.Levels, second.Levels], [new(0, pair.FirstLevels, 1, pair.SecondLevels)]);
        var parts = new int[graph.Nodes];
        foreach (int node in graph.BreadthFirst().Order)
        {
            parts[node] = parts[node] == 0 ? node + 1 : parts[node];
            foreach (int neighbour in graph.Neighbours(node))
                parts[neighbour] = parts[node];
        }
        return effects
            .Entering(second)
            .Where(term => second.Counterpart(term, first) >= 0)
            .Sum(term =>
                Indices(second.Levels)
                    .Where(level => effects.Identifies(second, level, term))
                    .DistinctBy(level => parts[graph.Node(1, level)])
                    .Count()
            );
    }
}
