using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>The factor of some <see cref="LevelEquations"/>.</summary>
internal sealed class FactoredEquations
{
    private readonly LevelEquations equations;
    private readonly UnknownLayout layout;
    private readonly CholeskyFactor? factor;

    /// <param name="wanted">Further pairs of levels whose covariance will be asked for.</param>
    public FactoredEquations(LevelEquations equations, IEnumerable<LevelLinks> wanted, Workers workers)
    {
        this.equations = equations;
        var links = equations
            .Products.Where(blocks =>
                blocks.Second.Cluster != TermGroup.Fixed
                && (
                    blocks.First.Cluster != blocks.Second.Cluster
                    || !blocks.First.Levels.AsSpan().SequenceEqual(blocks.Second.Levels)
                )
            )
            .Select(blocks => new LevelLinks(
                blocks.First.Cluster,
                blocks.First.Levels,
                blocks.Second.Cluster,
                blocks.Second.Levels
            ));
        ILevelPrior?[] priors = equations.Levels.Map(
            (_, c) =>
                equations.Relationships?.GetValueOrDefault(c) is { } root ? new RelatedLevels(root, root.Gram()) : null
        );
        LevelLinks[] related = priors.Map((prior, c) => prior?.LinksWithin(c)).Filter(own => own is not null)!;
        var solver = new CholeskySolver(
            new EquationShape(
                equations.Levels,
                equations.Widths,
                equations.Coefficients,
                [.. links, .. related, .. wanted]
            ),
            workers
        );
        layout = solver.Unknowns;
        var hessian = solver.WorkingMatrix();
        foreach (var blocks in equations.Products)
            Add(hessian, blocks);
        for (int c = 0; c < equations.Levels.Length; c++)
        {
            priors[c]?.AddPrecision(hessian, layout, c);
            for (int level = 0; level < equations.Levels[c] && priors[c] is null; level++)
            {
                for (int i = Start(c, level); i < Start(c, level) + equations.Widths[c]; i++)
                    hessian[i, i] += PriorPrecision(c, level);
            }
        }
        factor = solver.Factor(hessian);
        FixedInformation = factor?.FixedInformation() ?? new Matrix(0, 0);
    }

    /// <summary>
    /// False if a fitted value has left its link's range, or a coefficient has no information. The factor then does not
    /// exist.
    /// </summary>
    public bool IsRegular => factor is not null;

    /// <summary>The inverse of the covariance of the pooled β.</summary>
    public Matrix FixedInformation { get; }

    public int Unknowns => layout.Count;

    private CholeskyFactor Factor => factor ?? throw new InvalidOperationException("the equations are singular");

    public int Start(int cluster, int level) =>
        cluster == TermGroup.Fixed ? layout.FixedStart : layout.Starts[cluster][level];

    public double PriorPrecision(int cluster, int level) =>
        equations.Scales[cluster] is { Length: > 0 } scales ? 1 / scales[level] : 1;

    /// <summary>The entries of the inverse that link levels. This ends the factor.</summary>
    public BlockMatrix IntoSelectedInverse() => Factor.IntoSelectedInverse();

    /// <summary>A shift of β, with the shift of E[u | data, β] that follows it.</summary>
    public double[] Following(ReadOnlySpan<double> shift) =>
        Factor.Solve([.. new double[layout.FixedStart], .. FixedInformation * shift]);

    /// <summary>Solves the equations of u with β held where it is.</summary>
    public double[] SolveGivenFixed(double[] rightSide)
    {
        double[] move = Factor.Solve(rightSide);
        return Simd.Subtract(move, Following(move.AsSpan(layout.FixedStart)));
    }

    /// <summary>A draw from N(0, H⁻¹).</summary>
    public double[] Draw(RandomSource random) => Factor.Draw(random);

    private void Add(BlockMatrix hessian, ProductBlocks blocks)
    {
        var (first, second, values) = blocks;
        for (int block = 0; block < first.Levels.Length; block++)
        {
            int row = Start(first.Cluster, first.Levels[block]);
            int column = Start(second.Cluster, second.Levels[block]);
            foreach (var a in first.Ties)
            {
                foreach (var b in second.Ties)
                {
                    if (row != column || a.Unknown <= b.Unknown)
                        hessian[row + a.Unknown, column + b.Unknown] +=
                            a.Weight * b.Weight * values[(((block * first.Width) + a.Term) * second.Width) + b.Term];
                }
            }
        }
    }
}
