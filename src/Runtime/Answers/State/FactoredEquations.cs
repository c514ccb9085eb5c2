using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>
/// The factor of some <see cref="LevelEquations"/>, and after <see cref="Invert"/> the entries of their inverse that
/// link levels.
/// </summary>
internal sealed class FactoredEquations
{
    private readonly LevelEquations equations;
    private readonly BlockCholesky factor;

    /// <param name="wanted">Further pairs of levels whose covariance will be asked for.</param>
    public FactoredEquations(LevelEquations equations, IEnumerable<LevelLinks> wanted, Workers workers)
    {
        this.equations = equations;
        var links = equations
            .Products.Where(blocks =>
                blocks.Second.Cluster != TermGroup.Fixed && blocks.First.Cluster != blocks.Second.Cluster
            )
            .Select(blocks => new LevelLinks(
                blocks.First.Cluster,
                blocks.First.Levels,
                blocks.Second.Cluster,
                blocks.Second.Levels
            ));
        factor = new BlockCholesky(
            new FactorPattern(equations.Levels, equations.Widths, equations.Coefficients, [.. links, .. wanted]),
            workers
        );
        foreach (var blocks in equations.Products)
            Add(blocks);
        for (int c = 0; c < equations.Levels.Length; c++)
        {
            for (int level = 0; level < equations.Levels[c]; level++)
            {
                for (int i = Start(c, level); i < Start(c, level) + equations.Widths[c]; i++)
                    this[i, i] += PriorPrecision(c, level);
            }
        }
        IsRegular = factor.Factor();

        // β comes last, so its corner of the factor is the root of its information with u integrated out.
        int first = Start(TermGroup.Fixed, 0);
        FixedInformation = Matrix
            .Of(equations.Coefficients, equations.Coefficients, (i, j) => j <= i ? this[first + j, first + i] : 0)
            .Gram();
    }

    /// <summary>
    /// False if a fitted value has left its link's range, or a coefficient has no information. Nothing else here then
    /// has a meaning.
    /// </summary>
    public bool IsRegular { get; }

    /// <summary>The inverse of the covariance of the pooled β.</summary>
    public Matrix FixedInformation { get; }

    public int Unknowns => factor.Pattern.Unknowns;

    /// <summary>The stored entry for two unknowns of one level, or of linked ones.</summary>
    public ref double this[int row, int column] =>
        ref factor.Storage[factor.Pattern.Locate(Math.Min(row, column), Math.Max(row, column)).Offset];

    public int Start(int cluster, int level) =>
        cluster == TermGroup.Fixed ? factor.Pattern.FixedStart : factor.Pattern.Starts[cluster][level];

    public double PriorPrecision(int cluster, int level) =>
        equations.Scales[cluster] is { Length: > 0 } scales ? 1 / scales[level] : 1;

    public double[] Solve(double[] rightSide) => factor.Solve(rightSide);

    public void Invert() => factor.Invert();

    /// <summary>A shift of β, with the shift of E[u | data, β] that follows it.</summary>
    public double[] Following(ReadOnlySpan<double> shift) =>
        Solve([.. new double[Start(TermGroup.Fixed, 0)], .. FixedInformation * shift]);

    /// <summary>A draw from N(0, H⁻¹), as H⁻¹U'ε.</summary>
    public double[] Draw(RandomSource random)
    {
        var pattern = factor.Pattern;
        var rightSide = new double[Unknowns];
        for (int row = 0; row < Unknowns; row++)
        {
            double noise = random.NextNormal();
            int end = row < pattern.TailStart ? pattern.PanelOf(row).First + pattern.PanelOf(row).Width : Unknowns;
            for (int column = row; column < end; column++)
                rightSide[column] += noise * this[row, column];
            foreach (int column in row < pattern.TailStart ? pattern.Columns(pattern.PanelOf(row)) : [])
                rightSide[column] += noise * this[row, column];
        }
        return Solve(rightSide);
    }

    private void Add(ProductBlocks blocks)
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
                    if (first.Cluster != second.Cluster || a.Unknown <= b.Unknown)
                        this[row + a.Unknown, column + b.Unknown] +=
                            a.Weight * b.Weight * values[(((block * first.Width) + a.Term) * second.Width) + b.Term];
                }
            }
        }
    }
}
