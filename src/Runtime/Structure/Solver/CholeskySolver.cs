using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>The direct solver: H = U'U, with a small panel for each level and a dense block at the end.</summary>
internal sealed class CholeskySolver : ISolver
{
    private readonly FactorPattern pattern;
    private readonly Workers workers;
    private readonly BlockCholesky working;
    private BlockCholesky? spare;

    public CholeskySolver(EquationShape shape, Workers workers)
    {
        this.workers = workers;
        pattern = new FactorPattern(shape.Levels, shape.Widths, shape.FixedCount, shape.Links);
        working = new BlockCholesky(pattern, workers);
        Unknowns = new UnknownLayout(
            pattern.Starts,
            pattern.FirstOf,
            shape.Widths,
            pattern.FixedStart,
            pattern.Unknowns
        );
    }

    public UnknownLayout Unknowns { get; }

    public long Size => pattern.Entries;

    public double Operations => pattern.Operations;

    /// <summary>The unknowns that are held at zero, which makes the inverse a generalised one.</summary>
    public bool[] Dropped => working.Dropped;

    /// <summary>Refuses what the constructor would, from the factor's pattern alone.</summary>
    public static void RequireRoom(EquationShape shape) => OperationsFor(shape);

    public static double OperationsFor(EquationShape shape) =>
        new FactorPattern(shape.Levels, shape.Widths, shape.FixedCount, shape.Links).Operations;

    public BlockMatrix NewMatrix() => new(new Lease(pattern, new double[pattern.Entries]));

    public BlockMatrix WorkingMatrix()
    {
        Array.Clear(working.Storage);
        return new BlockMatrix(working.Renew());
    }

    IFactor? ISolver.Factor(BlockMatrix matrix, double? droppedShare) => Factor(matrix, droppedShare);

    public CholeskyFactor? Factor(BlockMatrix matrix, double? droppedShare = null)
    {
        double[]? thresholds = droppedShare is { } share ? PivotThresholds(matrix, share) : null;
        if (matrix.Storage.Values != working.Storage)
            matrix.Storage.Values.CopyTo(working.Storage, 0);
        var lease = working.Renew();
        return working.Factor(thresholds) ? new CholeskyFactor(working, lease, Spare) : null;
    }

    private BlockCholesky Spare() => spare ??= new BlockCholesky(pattern, workers);

    /// <summary>A share of the largest diagonal entry in each unknown's level. A fixed effect stands alone.</summary>
    private double[] PivotThresholds(BlockMatrix matrix, double share)
    {
        var thresholds = new double[Unknowns.Count];
        for (int i = 0; i < thresholds.Length; i++)
            thresholds[i] = share * matrix[i, i];
        for (int cluster = 0; cluster < Unknowns.Widths.Length; cluster++)
        {
            if (Unknowns.Widths[cluster] == 1)
                continue;
            for (int level = 0; level < Unknowns.Starts[cluster].Length; level++)
            {
                var own = Unknowns.Level(thresholds, cluster, level);
                double largest = 0;
                foreach (double threshold in own)
                    largest = Math.Max(largest, threshold);
                own.Fill(largest);
            }
        }
        return thresholds;
    }
}
