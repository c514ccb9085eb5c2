using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// M'WM of one response with no prior on any coefficient, and its generalised inverse C⁻, in the response's own layout.
/// </summary>
internal sealed class ResponseSystem
{
    private readonly CholeskySolver solver;
    private readonly MixedModelEquations equations;
    private CholeskyFactor? factor;
    private Linearisation? factoredAt;

    public ResponseSystem(ResponseRows rows, bool withClusters)
    {
        Rows = rows;
        TermGroup[] groups = withClusters ? [.. rows.Clusters] : [];
        int[] clusters = groups.Map(group => group.Cluster);
        var shape = new EquationShape(
            groups.Map(group => group.Levels),
            groups.Map(group => group.Width),
            rows.Fixed.Width,
            MixedModelEquations.LinksOf([rows], clusters)
        );
        HasClusters = groups.Length > 0;
        solver = new CholeskySolver(shape, rows.Workers);
        equations = new MixedModelEquations([rows], clusters, solver, spherical: false);
    }

    public ResponseRows Rows { get; }

    public bool HasClusters { get; }

    /// <summary>The unknowns that are held at zero.</summary>
    public bool[] Dropped => solver.Dropped;

    public int Rank => Dropped.Length - Dropped.AsSpan().Count(true);

    /// <summary>The last factor, or null if its matrix was not positive definite.</summary>
    public CholeskyFactor? Cholesky => factor;

    /// <summary>The unknown of each coefficient. The system must have the clusters.</summary>
    public int[] Unknowns()
    {
        var unknowns = new int[Rows.CoefficientCount];
        foreach (var group in Rows.Groups.Filter(group => group.Width > 0))
        {
            int[] starts = equations.Placement(0, group).Starts;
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
        factoredAt = null;
        factor = solver.Factor(equations.Assemble([products], []), droppedShare);
        return factor is not null;
    }

    /// <summary>
    /// The variances, the tests and the checks all ask for the factor at the root, which is made once if nothing comes
    /// between them.
    /// </summary>
    public bool FactorAt(Linearisation root)
    {
        if (ReferenceEquals(factoredAt, root) && factor is { HasEnded: false })
            return true;
        bool isDefinite = Factor(root.Products);
        factoredAt = root;
        return isDefinite;
    }

    /// <summary>C⁻ times a vector, by the last factor. It is NaN without one.</summary>
    public double[] Solve(double[] rightSide) =>
        factor is null
            ? rightSide.Map(_ => double.NaN)
            : equations.Scatter(factor.Solve(equations.Gather([rightSide], [])), [])[0];

    /// <summary>One column of C⁻.</summary>
    public double[] SolveUnit(int coefficient)
    {
        var unit = new double[Rows.CoefficientCount];
        unit[coefficient] = 1;
        return Solve(unit);
    }

    /// <summary>The entries of the last factor's inverse that the rows' leverages need. The factor stays.</summary>
    public double[] InverseBlocks() => equations.Expand(factor!.SelectedInverse(), 0, []);

    /// <summary>The entries of C⁻ that the rows' leverages need, or NaN. This ends the factor.</summary>
    public double[] InverseBlocks(Linearisation root) =>
        FactorAt(root) ? equations.Expand(factor!.IntoSelectedInverse(), 0, []) : root.Products.Map(_ => double.NaN);
}
