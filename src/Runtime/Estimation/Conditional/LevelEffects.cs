using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>A parent's term that stage 1 leaves to a cluster nested in it.</summary>
internal sealed record InheritedTerm(GroupPair Pair, int ChildTerm, int ParentTerm);

/// <summary>
/// The linear map G from a response's coefficients to the level effects whose sum of squares picks the root. A parent's
/// term counts with its finest child. Each term is measured by its root mean square effect on η, and only in the
/// directions that its level's rows identify, so that no result depends on the units of a covariate.
/// </summary>
internal sealed class LevelEffects
{
    /// <summary>
    /// A direction is unidentified if the others leave less than this share of the level's sum of squares.
    /// </summary>
    public const double UnidentifiedShare = 1e-10;

    private readonly ResponseRows rows;
    private readonly Dictionary<Level, Matrix> projectors = [];

    /// <param name="unitProducts">M'M</param>
    public LevelEffects(ResponseRows rows, double[] unitProducts)
    {
        this.rows = rows;
        InheritedTerm[] possible = rows.NestedPairs()
            .Map(pair =>
                Indices(pair.Second.Width)
                    .Map(term => new InheritedTerm(pair, pair.Second.Counterpart(term, pair.First), term))
            )
            .Flatten()
            .Filter(carry => carry.ChildTerm >= 0);
        Inherited =
        [
            .. possible.Filter(carry =>
                ReferenceEquals(
                    carry,
                    Array.Find(possible, first =>
                        first.Pair.Second.Cluster == carry.Pair.Second.Cluster && first.ParentTerm == carry.ParentTerm
                    )
                )
            ),
        ];
        Masked = new bool[rows.CoefficientCount];
        foreach (var group in rows.Clusters)
            Mask(group, rows.Pair(group, group), unitProducts);
    }

    public ImmutableArray<InheritedTerm> Inherited { get; }

    /// <summary>
    /// The coefficients that are held at zero: a parent's carried terms, and what a level cannot identify.
    /// </summary>
    public bool[] Masked { get; }

    public int[] Entering(TermGroup group) =>
        Indices(group.Width)
            .Filter(term =>
                !Inherited.Any(carry => carry.Pair.Second.Cluster == group.Cluster && carry.ParentTerm == term)
            );

    public bool Identifies(TermGroup group, int level, int term) =>
        projectors.TryGetValue(new Level(group.Cluster, level), out var projector)
            ? projector[term, term] > 1 - 1e-8
            : !Masked[group.Offset + (level * group.Width) + term];

    /// <summary>The levels that have rows, but too few to identify all their terms.</summary>
    public int[] Deficient(TermGroup group) =>
        projectors.Count == 0
            ? []
            : [.. projectors.Keys.Where(key => key.Cluster == group.Cluster).Select(key => key.Index)];

    public double[] Apply(double[] coefficients)
    {
        var effects = new double[coefficients.Length];
        foreach (var group in rows.Clusters)
            Transform(group, group.Basis.ToUser, coefficients, effects);
        foreach (var carry in Inherited)
            ForEachChild(carry, (child, parent) => effects[child] += effects[parent]);
        return Weigh(effects, transposed: false);
    }

    public double[] ApplyTransposed(double[] effects)
    {
        double[] weighed = Weigh([.. effects], transposed: true);
        double[] coefficients = new double[effects.Length];
        foreach (var carry in Inherited)
            ForEachChild(carry, (child, parent) => weighed[parent] += weighed[child]);
        foreach (var group in rows.Clusters)
            Transform(group, group.Basis.ToUser.Transposed(), weighed, coefficients);
        return coefficients;
    }

    private static double[] Sizes(TermGroup group) =>
        Array.ConvertAll(group.Basis.Triangle.Transposed().Gram().Diagonal(), Math.Sqrt);

    private static void Transform(TermGroup group, Matrix map, double[] source, double[] target)
    {
        for (int at = group.Offset, width = group.Width; at < group.Offset + group.Size; at += width)
        {
            for (int i = 0; i < width; i++)
            {
                for (int j = 0; j < width; j++)
                    target[at + i] += map[i, j] * source[at + j];
            }
        }
    }

    private static void ForEachChild(InheritedTerm carry, Action<int, int> visit)
    {
        var (child, parent, childLevels, parentLevels, _, _) = carry.Pair;
        for (int block = 0; block < childLevels.Length; block++)
            visit(
                child.Offset + (childLevels[block] * child.Width) + carry.ChildTerm,
                parent.Offset + (parentLevels[block] * parent.Width) + carry.ParentTerm
            );
    }

    /// <summary>Scales the entering terms and projects the deficient levels, or the same in reverse order.</summary>
    private double[] Weigh(double[] effects, bool transposed)
    {
        if (transposed)
            Project(effects);
        foreach (var group in rows.Clusters)
        {
            double[] sizes = Sizes(group);
            double[] factors = new double[group.Width];
            foreach (int term in Entering(group))
                factors[term] = sizes[term];
            for (int level = 0, at = group.Offset; level < group.Levels; level++)
            {
                foreach (double factor in factors)
                    effects[at++] *= group.RowsOfLevel[level] > 0 ? factor : 0;
            }
        }
        if (!transposed)
            Project(effects);
        return effects;
    }

    private void Project(double[] effects)
    {
        foreach (var ((cluster, level), projector) in projectors)
        {
            var own = rows.On(cluster)!.Of(effects, level);
            (projector * own).CopyTo(own);
        }
    }

    private void Mask(TermGroup group, GroupPair own, double[] unitProducts)
    {
        int[] entering = Entering(group);
        Masked.AsSpan(group.Offset, group.Size).Fill(true);
        for (int level = 0; level < group.Levels && entering.Length > 0; level++)
        {
            var masked = Masked.AsSpan(group.Offset + (level * group.Width), group.Width);
            if (group.RowsOfLevel[level] == 0 || (group.Width == 1 && unitProducts[own.Offset + level] > 0))
            {
                masked[0] = group.RowsOfLevel[level] == 0;
                continue;
            }
            var whole = own.Block(unitProducts, level);
            var block = whole.Select(entering, entering);
            var factor = block.Cholesky(UnidentifiedShare * whole.Diagonal().Max());
            for (int i = 0; i < entering.Length; i++)
                masked[entering[i]] = factor[i, i] == 0;
            if (factor.Diagonal().Contains(0))
                projectors[new Level(group.Cluster, level)] = Projector(group, entering, block, factor);
        }
    }

    /// <summary>Removes from a level's scaled effects the directions that change no η of its rows.</summary>
    private static Matrix Projector(TermGroup group, int[] entering, Matrix block, Matrix factor)
    {
        double[] sizes = Sizes(group);
        var toEffects = Matrix.Of(group.Width, entering.Length, (i, j) =>
            entering.Contains(i) ? sizes[i] * group.Basis.ToUser[i, entering[j]] : 0
        );
        var nullVectors = (
            toEffects * (Matrix.Identity(entering.Length) - (factor.TriangularInverse().Gram() * block))
        ).Transposed();
        double[][] dropped = Indices(entering.Length)
            .Filter(i => factor[i, i] == 0)
            .Map(i => nullVectors.Row(i).ToArray());
        var projector = Matrix.Identity(group.Width);
        foreach (double[]? direction in Basis.Orthonormal(dropped, group.Width, aliasing: false).Columns)
            projector.Add(-1.0 / group.Width, Matrix.Outer(direction, direction));
        return projector;
    }
}
