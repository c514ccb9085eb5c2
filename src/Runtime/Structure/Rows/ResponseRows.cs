using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// One response, laid out for passes over its rows: sorted by the cluster with most levels, and cut into tiles.
/// </summary>
/// <param name="Groups">By descending number of levels, and last the fixed effects.</param>
/// <param name="Pairs">Each group with itself and with every later one.</param>
internal sealed record ResponseRows(
    ResponseDesign Design,
    Kernel Kernel,
    double[] Y,
    double[]? Weights,
    double[]? Offset,
    ImmutableArray<TermGroup> Groups,
    ImmutableArray<GroupPair> Pairs,
    Tiling Tiling,
    Workers Workers
)
{
    public ResponseIr Ir => Design.Ir;

    public int Count => Y.Length;

    /// <summary>The columns of X that were dropped, in this order of rows.</summary>
    public DesignColumn[] AliasedColumns { get; init; } = [];

    /// <summary>Those beside η.</summary>
    public ImmutableArray<PredictorRows> Predictors { get; init; } = [];

    /// <summary>Those of the design, in this order of rows.</summary>
    public ImmutableArray<double[]> Covariates { get; init; } = [];

    /// <summary>Each slot holds one of these predictors: η, and the others that have random terms.</summary>
    public int[] Slots { get; } = Design.Ir.IsPlain ? [0] : Design.Ir.RandomPredictors;

    /// <summary>The length of <see cref="FamilyParameters.Coefficients"/>.</summary>
    public int PredictorCoefficients => Predictors is [.., var last] ? last.First + last.Width : 0;

    public TermGroup Fixed => Groups[^1];

    public ImmutableArray<TermGroup> Clusters => Groups[..^1];

    public int CoefficientCount => Fixed.Offset + Fixed.Size;

    public int ProductCount => Pairs[^1].Offset + Pairs[^1].BlockSize;

    public bool HasFreeDispersion => Ir.Dispersion is null;

    /// <summary>Each row has an error on the scale of η whose size is free, or is no part of the model.</summary>
    public bool HasOwnError =>
        HasFreeDispersion || IsBinary || Ir.HasDispersionFormula || Ir.Family.Outcomes == OutcomeKind.Categories;

    /// <summary>The kernel's value is -d / 2λ, so its derivative in log λ is minus itself.</summary>
    public bool IsDevianceOverDispersion { get; } = Design.Ir is { Family.HasDeviance: true, IsPlain: true };

    /// <summary>A free λ that is estimated as a shape is. Its scale is log λ.</summary>
    public ParameterTransform? ShapingDispersion =>
        HasFreeDispersion && Ir.Family.HasShapingDispersion
            ? new ParameterTransform(new("dispersion", new(0, double.PositiveInfinity), 1))
            : null;

    public bool IsBinary => Ir.Family.Outcomes == OutcomeKind.Proportions && Weights is null;

    /// <summary>The scale on which the family's shape is estimated, unless it has none or the user fixed it.</summary>
    public ParameterTransform? FreeShape { get; } =
        Design.Ir is { Family.Shape: { } shape, Shape: null } ? new ParameterTransform(shape) : null;

    public TermGroup? On(int cluster) => Groups.FirstOrDefault(group => group.Cluster == cluster);

    public GroupPair Pair(TermGroup a, TermGroup b) =>
        Pairs.First(pair =>
            (pair.First.Cluster, pair.Second.Cluster) == (a.Cluster, b.Cluster)
            || (pair.First.Cluster, pair.Second.Cluster) == (b.Cluster, a.Cluster)
        );

    /// <summary>Passes over the rows, tile by tile, and returns what the tiles added up.</summary>
    /// <param name="vectors">How many vectors the pass projects onto the columns.</param>
    /// <param name="products">Whether it forms cross products.</param>
    /// <param name="totals">How many other sums it takes.</param>
    public RowSums Sweep(
        FamilyParameters family,
        int vectors,
        bool products,
        Action<Tile> pass,
        int totals = RowSums.FewTotals
    )
    {
        var whole = new RowSums(this, vectors, products, totals);
        var parts = new RowSums[Tiling.Chunks];
        Workers.For(parts.Length, chunk =>
        {
            parts[chunk] = whole.NewPart();
            using var tile = new Tile(this, family, whole, parts[chunk]);
            for (int index = Tiling.FirstTiles[chunk]; index < Tiling.FirstTiles[chunk + 1]; index++)
            {
                tile.MoveTo(index);
                pass(tile);
            }
        });
        whole.Join(parts, Pairs);
        return whole;
    }

    /// <summary>Each of the kernel's further inputs, in this order of rows.</summary>
    /// <param name="coefficients">Their b enters the predictors that have random terms.</param>
    public double[][] Inputs(FamilyParameters family, double[] coefficients)
    {
        if (Predictors.IsEmpty)
            return [.. Covariates];
        double[][] values = Predictors.Map(_ => new double[Count]);
        Sweep(family, vectors: 0, products: false, tile =>
        {
            tile.SetLinearPredictor(coefficients);
            for (int k = 0; k < values.Length; k++)
                tile.Rows.Input(k).CopyTo(values[k].AsSpan(tile.Start));
        });
        return [.. values, .. Covariates];
    }

    /// <summary>X'WX, among some cross products.</summary>
    public Matrix FixedBlock(double[] products) => Pairs[^1].Block(products, 0);

    /// <summary>M'M</summary>
    public double[] UnitProducts =>
        field ??= Sweep(default, vectors: 0, products: true, tile => tile.AddCrossProducts(tile.Column(null))).Products;

    /// <summary>M'WM times a vector of coefficients.</summary>
    public double[] Multiply(double[] products, double[] vector)
    {
        var result = new double[vector.Length];
        foreach (var pair in Pairs)
        {
            int rows = pair.First.Width;
            int columns = pair.Second.Width;
            int at = pair.Offset;
            bool mirrored = !pair.IsDiagonal;
            if (pair.BlockSize == 1 && mirrored)
            {
                MultiplyNumbers(pair, pair.Of(products), vector, result);
                continue;
            }
            for (int block = 0; block < pair.Blocks; block++)
            {
                int first = pair.First.Offset + (pair.FirstLevels[block] * rows);
                int second = pair.Second.Offset + (pair.SecondLevels[block] * columns);
                for (int a = first; a < first + rows; a++, at += columns)
                {
                    var row = products.AsSpan(at, columns);
                    result[a] += Simd.Dot(row, vector.AsSpan(second));
                    if (mirrored)
                        Simd.AddScaled(result.AsSpan(second, columns), vector[a], row);
                }
            }
        }
        return result;
    }

    /// <summary>Crossed intercepts have nearly a block for each row, and each is one number.</summary>
    private static void MultiplyNumbers(GroupPair pair, ReadOnlySpan<double> products, double[] vector, double[] result)
    {
        var firstLevels = pair.FirstLevels;
        var secondLevels = pair.SecondLevels;
        var firstOffset = pair.First.Offset;
        var secondOffset = pair.Second.Offset;
        for (int block = 0; block < products.Length; block++)
        {
            int first = firstOffset + firstLevels[block];
            int second = secondOffset + secondLevels[block];
            result[first] += products[block] * vector[second];
            result[second] += products[block] * vector[first];
        }
    }
}
