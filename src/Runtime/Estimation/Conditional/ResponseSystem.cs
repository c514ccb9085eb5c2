using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// M'WM of one response with no prior on any coefficient, and its generalised inverse C⁻, in the response's own layout.
/// </summary>
internal sealed class ResponseSystem(ResponseRows rows, bool withClusters)
{
    private (Linearisation? Root, int Version) held;

    public ResponseRows Rows { get; } = rows;

    public bool HasClusters { get; } = withClusters && rows.Groups.Length > 1;

    public MixedModelEquations System { get; } = MixedModelEquations.OfResponse(rows, withClusters);

    public int Rank => System.Factor.Dropped.Length - System.Factor.Dropped.AsSpan().Count(true);

    /// <summary>The unknown of each coefficient. The system must have the clusters.</summary>
    public int[] Unknowns()
    {
        var unknowns = new int[Rows.CoefficientCount];
        foreach (var group in Rows.Groups)
        {
            int[] starts = System.Placement(0, group).Starts;
            for (int i = 0; i < group.Size; i++)
                unknowns[group.Offset + i] = starts[i / group.Width] + (i % group.Width);
        }
        return unknowns;
    }

    /// <param name="droppedShare">
    /// If given, coefficients that the earlier ones determine to this share are dropped from now on.
    /// </param>
    public bool Factor(double[] products, double? droppedShare = null)
    {
        System.Assemble([products], []);
        return System.Factor.Factor(droppedShare is { } share ? System.PivotThresholds(share) : null);
    }

    /// <summary>
    /// The variances, the tests and the checks all ask for the factor at the root, which is made once if nothing comes
    /// between them.
    /// </summary>
    public bool FactorAt(Linearisation root)
    {
        if (!ReferenceEquals(held.Root, root) || held.Version != System.Factor.Version)
            held = (Factor(root.Products) ? root : null, System.Factor.Version);
        return held.Root is not null;
    }

    public double[] Solve(double[] rightSide) =>
        System.Scatter(System.Factor.Solve(System.Gather([rightSide], [])), [])[0];

    /// <summary>The entries of C⁻ that the rows' leverages need. The factor is lost.</summary>
    public double[] InverseBlocks(Linearisation root)
    {
        FactorAt(root);
        System.Factor.Invert();
        return System.Expand(System.Factor.Storage, 0, []);
    }
}
