using CondInf.Model.Diagnostics;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>Lays a response's design out for the row passes.</summary>
internal static class RowLayout
{
    private const long MaxProducts = 400_000_000;

    public static ResponseRows Arrange(
        ResponseDesign design,
        ImmutableArray<ClusterDesign> clusters,
        Kernel kernel,
        Workers workers
    )
    {
        int[][] counts = design.Random.Map(terms => RowOrder.Count(terms.Levels, clusters[terms.Cluster].Levels.Count));
        int[] bySize = Descending(counts.Map(own => own.Length - own.AsSpan().Count(0)));
        var order = bySize is [var leading, ..]
            ? new RowOrder(design.Random[leading].Levels, counts[leading])
            : new RowOrder(null, []);
        double[]?[] columns = design.Random.Map(terms => terms.Columns.Map(column => column.Dense)).Flatten();
        var sorted = order.ApplyToAll(
            [
                design.Y,
                design.Weights,
                design.Offset,
                .. columns,
                .. design.Fixed.Map(column => column.Sparse?.Values ?? column.Dense),
            ],
            workers
        );
        double[]? Sorted(double[]? values) => values is null ? null : sorted(values);

        int rows = design.Y.Length;
        long laterEffects = bySize.Sum(g =>
            g == bySize[0] ? 0 : (long)counts[g].Length * design.Random[g].Columns.Length
        );
        var tiling = new Tiling(
            rows,
            order.Levels,
            (design.Fixed.Length + columns.Length) * (design.Fixed.Length + laterEffects)
        );
        TermGroup Group(
            int cluster,
            ImmutableArray<DesignColumn> terms,
            Basis basis,
            int[]? levelOfRow,
            int[] rowsOfLevel,
            int offset
        ) =>
            new(
                cluster,
                [.. basis.Kept.Map(kept => terms[kept])],
                basis,
                levelOfRow,
                rowsOfLevel,
                new IndexRuns(levelOfRow, tiling),
                offset
            );

        int[] slots = design.Ir.IsPlain ? [0] : design.Ir.RandomPredictors;
        int effects = 0;
        TermGroup[] random = bySize.Map(g =>
        {
            var (cluster, levels, terms) = design.Random[g];
            var basis = Basis.Stacked(
                slots.Map(predictor =>
                    Basis.KeepingAliased(
                        terms.Filter(column => column.Predictor == predictor).Map(column => Sorted(column.Dense)),
                        rows
                    )
                )
            );
            var group = Group(
                cluster,
                terms,
                basis,
                g == bySize[0] ? order.Levels : order.Apply(levels),
                counts[g],
                effects
            );
            effects += group.Size;
            return group;
        });
        var fixedColumns = DesignColumn.Rearranged(design.Fixed, sorted, order.Apply);
        var predictors = PredictorRows.Arrange(design, order);
        double[][] covariates = design.Covariates.Map(order.Apply);
        return new FixedBasis(fixedColumns, tiling, basis =>
        {
            TermGroup[] groups = [.. random, Group(TermGroup.Fixed, design.Fixed, basis, null, [rows], effects)];
            return new ResponseRows(
                design,
                kernel,
                sorted(design.Y),
                Sorted(design.Weights),
                Sorted(design.Offset),
                [.. groups],
                Pairs(design, groups, tiling),
                tiling,
                workers
            )
            {
                AliasedColumns = basis.Dropped(fixedColumns.Length).Map(c => fixedColumns[c]),
                Predictors = predictors,
                Covariates = [.. covariates],
            };
        }).Choose();
    }

    /// <summary>Some levels of a response with one cluster and no sparse term, in the same bases.</summary>
    /// <param name="levels">In ascending order.</param>
    public static ResponseRows Subset(ResponseRows rows, int[] levels)
    {
        var cluster = rows.Groups[0];
        int[] counts = levels.Map(level => cluster.RowsOfLevel[level]);
        int[] starts = new int[cluster.Levels];
        for (int level = 1; level < starts.Length; level++)
            starts[level] = starts[level - 1] + cluster.RowsOfLevel[level - 1];
        int[] kept = levels.Map((level, k) => Indices(counts[k]).Map(i => starts[level] + i)).Flatten();
        int[] levelOfRow = counts.Map((count, k) => Indices(count).Map(_ => k)).Flatten();

        double[]? Take(double[]? values) => values is null ? null : kept.Map(row => values[row]);
        var tiling = new Tiling(kept.Length, levelOfRow, (long)rows.Fixed.Width * (rows.Fixed.Width + cluster.Width));
        TermGroup Group(TermGroup whole, int[]? own, int[] sizes, int offset) =>
            new(
                whole.Cluster,
                whole.Terms,
                whole.Basis with
                {
                    Columns = whole.Basis.Columns.Map(Take),
                },
                own,
                sizes,
                new IndexRuns(own, tiling),
                offset
            );
        TermGroup[] groups =
        [
            Group(cluster, levelOfRow, counts, 0),
            Group(rows.Fixed, null, [kept.Length], levels.Length * cluster.Width),
        ];
        return new ResponseRows(
            rows.Design,
            rows.Kernel,
            Take(rows.Y)!,
            Take(rows.Weights),
            Take(rows.Offset),
            [.. groups],
            Pairs(rows.Design, groups, tiling),
            tiling,
            rows.Workers
        )
        {
            Predictors =
            [
                .. rows.Predictors.Map(whole =>
                    whole with
                    {
                        Basis = whole.Basis with { Columns = whole.Basis.Columns.Map(Take) },
                        Offset = Take(whole.Offset),
                    }
                ),
            ],
            Covariates = [.. rows.Covariates.Map(values => Take(values)!)],
        };
    }

    private static ImmutableArray<GroupPair> Pairs(ResponseDesign design, TermGroup[] groups, Tiling tiling)
    {
        List<GroupPair> pairs = [];
        long products = 0;
        for (int a = 0; a < groups.Length; a++)
        {
            for (int b = a; b < groups.Length; b++)
            {
                pairs.Add(GroupPair.Between(groups[a], groups[b], tiling, (int)products));
                products += (long)pairs[^1].Blocks * pairs[^1].BlockSize;
                if (products > MaxProducts)
                    throw new DiagnosticException(FitErrors.TooManyProducts(design.Ir, products, MaxProducts));
            }
        }
        return [.. pairs];
    }
}
