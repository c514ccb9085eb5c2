using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>One entry of a level's components.</summary>
/// <param name="Index">Its place among the terms of <paramref name="Group"/>.</param>
internal sealed record RandomTerm(int Response, ResponseIr Ir, TermGroup Group, int Index)
{
    public DesignColumn Column => Group.Terms[Index];

    /// <summary>The earlier terms of its group determine its column.</summary>
    public bool IsAliased => Group.Basis.Empty.AsSpan().Contains(Index);
}

/// <summary>
/// The law of one cluster's components as a function of parameters: b = Λu, where u has the covariance I.
/// The parameters are those of Σ, block by block, and then those of the mixture.
/// </summary>
internal sealed class ClusterModel
{
    private readonly Block[] blocks;

    /// <summary>From the basis in which the structure holds, to ours and to the user's.</summary>
    private readonly Matrix toOurs,
        toUser;

    /// <param name="offset">Where this cluster's parameters start among the model's.</param>
    /// <param name="given">The structure of Σ for the user's columns, if it is not one that the IR can name.</param>
    public ClusterModel(
        int index,
        ClusterDesign design,
        ImmutableArray<ResponseRows> responses,
        Mixture? mixture,
        int offset,
        CovarianceStructure? given = null
    )
    {
        Index = index;
        Design = design;
        Mixture = mixture;
        Offset = offset;
        if (design.Relationship is { } related)
            Prior = new RelatedLevels(related.Root, related.Precision);
        Terms =
        [
            .. responses
                .Map(
                    (rows, r) =>
                        rows.On(index) is { } group
                            ? group.Terms.Map((_, t) => new RandomTerm(r, rows.Ir, group, t))
                            : []
                )
                .Flatten(),
        ];

        string[] names = Terms.Filter(term => term.Index == 0).Map(term => term.Ir.Name);
        GraphNode[] nodes = Ir.Covariance.Edges.Map(edge => new[] { edge.First, edge.Second }).Flatten();
        if (Array.Find(nodes, node => !names.Contains(node.Response)) is { } stray)
            throw new DiagnosticException(
                AnswerProblems.UnknownName($"component on `{Ir.Name}` of a response", stray.Response, names, stray.Span)
            );

        List<Block> found = [];
        foreach (int[] members in Partition(t => Terms[t].Column.Group))
        {
            found.Add(new Block(members, given ?? StructureOf(members), offset + CovarianceParameters, Unknowns));
            CovarianceParameters += found[^1].Structure.Parameters;
            Unknowns += found[^1].Structure.Columns;
        }
        blocks = [.. found];

        // An unstructured Σ or a graph stays one in any basis of a response's terms, so it gets the best one. Others
        // allow only a rescaling.
        var ours = Matrix.BlockDiagonal(Terms.Filter(term => term.Index == 0).Map(term => term.Group.Basis.Triangle));
        (toOurs, toUser) = (new Matrix(Terms.Length, Terms.Length), new Matrix(Terms.Length, Terms.Length));
        if (IsSmooth)
        {
            // Its columns are orthogonal already. Together they have a mean square of one for each term.
            double[] sizes = ours.Diagonal().Map((size, t) => Terms[t].IsAliased ? 0 : size);
            double common = Math.Sqrt(sizes.Length / Simd.Dot(sizes, sizes));
            for (int t = 0; t < sizes.Length; t++)
                (toOurs[t, t], toUser[t, t]) = (common * sizes[t], common);
            return;
        }
        bool anyBasis = Ir.Covariance.Kind is CovarianceKind.Unstructured or CovarianceKind.Graph;
        foreach (
            int[] mixed in Partition(t => ((long)Terms[t].Response << 32) + (anyBasis ? Terms[t].Column.Group : t))
        )
            Orthonormalise(ours.Transposed(), mixed);
        if (Ir.Covariance.SharesVariance)
            Array.ForEach(Blocks, ScaleAlike);
        if (given is not null)
            (toOurs, toUser) = (ours, Matrix.Identity(Terms.Length));
    }

    public int Index { get; }

    public ClusterDesign Design { get; }

    public ClusterIr Ir => Design.Ir;

    public bool IsSmooth => Design.Smooth is not null;

    public Mixture? Mixture { get; }

    public ILevelPrior Prior { get; init; } = new IndependentLevels();

    public ImmutableArray<RandomTerm> Terms { get; }

    /// <summary>The sets of terms that may correlate with each other, and with no other.</summary>
    public int[][] Blocks => blocks.Map(block => block.Terms);

    public bool HasAliasedTerms => Terms.Filter(term => term.IsAliased).Length > 0;

    public int Levels => Design.Levels.Count;

    /// <summary>The levels that have rows in some response.</summary>
    public int ObservedLevels => Levels - Design.WithoutRows;

    public bool IsRelated => Design.Relationship is not null;

    /// <summary>The length of u.</summary>
    public int Unknowns { get; }

    public int Offset { get; }

    public int CovarianceParameters { get; }

    public int MixtureOffset => Offset + CovarianceParameters;

    public int Parameters => CovarianceParameters + (Mixture?.Free.Length ?? 0);

    /// <summary>Λ for our orthonormal columns of Z.</summary>
    public Matrix Lambda(double[] x) => toOurs * Factor(x);

    public Matrix UserLambda(double[] x) => toUser * Factor(x);

    public ScaleRule Rule(double[] x) =>
        Mixture?.Rule(x.AsSpan(MixtureOffset, Mixture.Free.Length)) ?? ScaleRule.Normal;

    /// <summary>u'Qu - log |Q|, for this cluster's part of the unknowns.</summary>
    public double Penalty(double[] unknowns, UnknownLayout layout)
    {
        double[] product = Prior.Multiply(unknowns, layout, Index);
        return layout.Dot(unknowns, product, Index) - (Unknowns * Prior.LogDeterminant);
    }

    /// <summary>∂Λ/∂θ for each parameter of Σ.</summary>
    public Matrix[] Derivatives(double[] x) =>
        blocks
            .Map(block =>
                Indices(block.Structure.Parameters)
                    .Map(p =>
                        toOurs
                        * block.Place(block.Structure.Derivative(block.Of(x), p), new Matrix(Terms.Length, Unknowns))
                    )
            )
            .Flatten();

    /// <summary>
    /// ∂Σ/∂θ for our columns, at a point that is well inside every structure and has no special symmetry.
    /// </summary>
    public Matrix[] GenericTangents()
    {
        var x = new double[MixtureOffset];
        foreach (var block in blocks)
        {
            int size = block.Terms.Length;
            var decaying = Matrix.Of(size, size, (i, j) => Math.Pow(0.8, Math.Abs(i - j)));
            block
                .Structure.Start(decaying)
                .Map((value, p) => value + (0.05 * Math.Sin((p + 1) * (p + 1))))
                .CopyTo(x, block.Offset);
        }
        var transposed = Lambda(x).Transposed();
        return Derivatives(x).Map(derivative => 2 * (derivative * transposed).Symmetrised());
    }

    /// <summary>
    /// The rank of Σ, given the mean square of the predictions of u: the directions along which that exceeds a share.
    /// No row sees the direction in which an aliased term cancels the others, so each set of terms that is
    /// uncorrelated with the rest is then counted alone.
    /// </summary>
    public int Rank(Matrix meanSquare, double share)
    {
        int Filled(int[] unknowns, int terms) =>
            Math.Min(terms, meanSquare.Select(unknowns, unknowns).Eigen().Values.Filter(value => value > share).Length);
        return !HasAliasedTerms ? Filled(Indices(Unknowns), Terms.Length)
            : Ir.Covariance.Kind == CovarianceKind.Diagonal ? Indices(Unknowns).Sum(u => Filled([u], 1))
            : blocks.Sum(block =>
                Filled(Indices(block.Structure.Columns).Map(u => block.FirstColumn + u), block.Terms.Length)
            );
    }

    /// <summary>The chain rule, from a derivative in Λ to the gradient in the parameters.</summary>
    public void AddGradient(double[] x, Matrix byLambda, double[] gradient)
    {
        var byFactor = toOurs.Transposed() * byLambda;
        foreach (var block in blocks)
        {
            var own = Matrix.Of(block.Terms.Length, block.Structure.Columns, (i, j) =>
                byFactor[block.Terms[i], block.FirstColumn + j]
            );
            for (int p = 0; p < block.Structure.Parameters; p++)
                gradient[block.Offset + p] += Simd.Dot(block.Structure.Derivative(block.Of(x), p).Values, own.Values);
        }
    }

    /// <summary>Sets the parameters of Σ near a covariance of our columns' coefficients.</summary>
    public void Start(Matrix covariance, double[] x)
    {
        // Where uncorrelated terms are nearly collinear, as in (1 + year || g), the inverse basis would blow a guess
        // up.
        var own = IsSmooth
            ? covariance
            : (Design.IsOfRows ? toOurs.TriangularInverse() : toOurs.Transposed()).Sandwich(covariance);
        foreach (var block in blocks)
            block.Structure.Start(own.Select(block.Terms, block.Terms)).CopyTo(x, block.Offset);
    }

    /// <summary>Whether the inverse of Σ may be other than zero between two terms.</summary>
    public bool AreJoined(int first, int second) =>
        first != second
        && Terms[first].Column.Group == Terms[second].Column.Group
        && Ir.Covariance.Kind switch
        {
            CovarianceKind.Diagonal => false,
            CovarianceKind.Ar1 => !Terms
                .Take(Math.Max(first, second))
                .Skip(Math.Min(first, second) + 1)
                .Any(term => term.Column.Group == Terms[first].Column.Group),
            CovarianceKind.Graph => Terms[first].Response == Terms[second].Response
                || Ir.Covariance.Joins(Terms[first].Ir.Name, Terms[second].Ir.Name),
            _ => true,
        };

    /// <summary>Whether a path of joined terms leads from one to the other.</summary>
    public bool MayCorrelate(int first, int second)
    {
        List<int> reached = [first];
        for (int i = 0; i < reached.Count && !reached.Contains(second); i++)
            reached.AddRange(
                Indices(Terms.Length).Filter(term => !reached.Contains(term) && AreJoined(reached[i], term)).AsSpan()
            );
        return first != second && reached.Contains(second);
    }

    public string TermName(int term) =>
        Terms.All(other => other.Response == Terms[term].Response)
            ? Terms[term].Column.Name
            : $"{Terms[term].Ir.Name} {Terms[term].Column.Name}";

    public string ParameterName(int parameter)
    {
        if (IsSmooth)
            return $"the smoothness of `{Ir.Name}`";
        if (parameter >= MixtureOffset)
            return $"`{Mixture!.Free[parameter - MixtureOffset].Parameter.Name}` of cluster `{Ir.Name}`";
        if (Design.IsOfRows)
            return $"`{Ir.Name}`";
        var block = blocks.Last(block => block.Offset <= parameter);
        return block.Structure.TermOf(parameter - block.Offset) is { } term
            ? $"the variance or correlations of `{TermName(block.Terms[term])}` in cluster `{Ir.Name}`"
            : $"the correlation in cluster `{Ir.Name}`";
    }

    /// <summary>The terms with equal keys, by ascending key.</summary>
    private int[][] Partition(Func<int, long> key)
    {
        int[] all = Indices(Terms.Length);
        long[] keys = all.Map(key);
        long[] distinct = all.Filter(t => Array.IndexOf(keys, keys[t]) == t).Map(key);
        Array.Sort(distinct);
        return distinct.Map(own => all.Filter(t => keys[t] == own));
    }

    private CovarianceStructure StructureOf(int[] members) =>
        Ir.Covariance.Kind == CovarianceKind.Graph && members.Any(a => members.Any(b => a != b && !AreJoined(a, b)))
            ? new SparsePrecision(members.Length, (a, b) => AreJoined(members[a], members[b]))
            : StructureOf(members.Length);

    private CovarianceStructure StructureOf(int terms) =>
        Ir.Covariance.Kind switch
        {
            CovarianceKind.Diagonal when IsSmooth => new OneVariance(terms),
            CovarianceKind.Diagonal => FreeEntries.Diagonal(terms),
            CovarianceKind.Exchangeable when terms > 1 => new Exchangeable(terms, Ir.Covariance.SharesVariance),
            CovarianceKind.Ar1 when terms > 1 => new Autoregressive(terms, Ir.Covariance.SharesVariance),
            CovarianceKind.Factors when terms > 1 && Ir.Covariance.Factors is var factors => factors
            <= MaxFactors(terms)
                ? FreeEntries.Factors(terms, factors)
                : throw new DiagnosticException(FitErrors.TooManyFactors(Ir, terms, MaxFactors(terms))),
            _ => FreeEntries.Unstructured(terms),
        };

    /// <summary>Ledermann's bound: beyond it the factors have more parameters than Σ has entries.</summary>
    private static int MaxFactors(int terms) => Indices(terms).Last(m => (terms - m) * (terms - m) >= terms + m);

    private void Orthonormalise(Matrix userColumns, int[] terms)
    {
        // A basis has columns of unit mean square, and these need a unit norm.
        double root = Math.Sqrt(Terms.Length);
        var basis = Basis.Orthonormal(
            terms.Map(term => Simd.Scaled(root, userColumns.Row(term))),
            Terms.Length,
            aliasing: false
        );
        for (int a = 0; a < terms.Length; a++)
        {
            for (int i = 0; i < Terms.Length; i++)
                toOurs[i, terms[a]] = basis.Columns[a]![i] / root;
            for (int b = 0; b < terms.Length; b++)
                toUser[terms[b], terms[a]] = basis.ToUser[b, a];
        }
    }

    /// <summary>Variances that are equal for the user's columns stay so only under a common rescaling.</summary>
    private void ScaleAlike(int[] terms)
    {
        double common = Math.Exp(terms.Sum(term => Math.Log(toUser[term, term])) / terms.Length);
        foreach (int term in terms)
        {
            for (int i = 0; i < Terms.Length; i++)
                toOurs[i, term] *= common / toUser[term, term];
            toUser[term, term] = common;
        }
    }

    private Matrix Factor(double[] x)
    {
        var factor = new Matrix(Terms.Length, Unknowns);
        foreach (var block in blocks)
            block.Place(block.Structure.Factor(block.Of(x)), factor);
        return factor;
    }

    /// <summary>Terms that may correlate with each other, and with no other.</summary>
    private sealed record Block(int[] Terms, CovarianceStructure Structure, int Offset, int FirstColumn)
    {
        public ReadOnlySpan<double> Of(double[] x) => x.AsSpan(Offset, Structure.Parameters);

        public Matrix Place(Matrix part, Matrix whole)
        {
            for (int i = 0; i < Terms.Length; i++)
                part.Row(i).CopyTo(whole.Row(Terms[i])[FirstColumn..]);
            return whole;
        }
    }
}
