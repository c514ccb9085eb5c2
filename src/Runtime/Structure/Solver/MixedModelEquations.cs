using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// The mixed model equations of some responses, in the unknowns u and β, where each level has b = Λu.
/// It maps vectors and cross products between each response's own layout and the factor's.
/// </summary>
/// <remarks>Derived in docs/mathematics.md#notation.</remarks>
internal sealed class MixedModelEquations
{
    private readonly GroupPlacement[][] groups;
    private readonly PairPlacement[][] pairs;

    /// <param name="clusters">The model's clusters that take part, in the order of the solver's.</param>
    /// <param name="spherical">False if the coefficients themselves are the unknowns, with no Λ.</param>
    public MixedModelEquations(ImmutableArray<ResponseRows> responses, int[] clusters, ISolver solver, bool spherical)
    {
        Responses = responses;
        Solver = solver;
        int[] slots = Unknowns.FixedCount > 0 ? [.. clusters, TermGroup.Fixed] : clusters;
        groups = new GroupPlacement[responses.Length][];
        pairs = new PairPlacement[responses.Length][];
        var pattern = solver.WorkingMatrix().Storage.Pattern;
        for (int r = 0; r < responses.Length; r++)
        {
            var ownGroups = responses[r].Groups.Filter(group => slots.Contains(group.Cluster));
            var ownPairs = responses[r]
                .Pairs.Filter(pair => slots.Contains(pair.First.Cluster) && slots.Contains(pair.Second.Cluster));
            groups[r] = ownGroups.Map(group => Place(r, group, Array.IndexOf(slots, group.Cluster), spherical));
            pairs[r] = ownPairs.Map(pair => new PairPlacement(
                pair,
                Placement(r, pair.First),
                Placement(r, pair.Second),
                pattern
            ));
        }
    }

    public ImmutableArray<ResponseRows> Responses { get; }

    public ISolver Solver { get; }

    public UnknownLayout Unknowns => Solver.Unknowns;

    /// <summary>The pairs of levels that share a row, with the clusters numbered by their place in a list.</summary>
    public static LevelLinks[] LinksOf(ImmutableArray<ResponseRows> responses, int[] clusters)
    {
        List<LevelLinks> links = [];
        foreach (var rows in responses)
        {
            foreach (var pair in rows.Pairs)
            {
                int first = Array.IndexOf(clusters, pair.First.Cluster);
                int second = Array.IndexOf(clusters, pair.Second.Cluster);
                if (first >= 0 && second >= 0 && first != second)
                    links.Add(new LevelLinks(first, pair.FirstLevels, second, pair.SecondLevels));
            }
        }
        return [.. links];
    }

    public GroupPlacement Placement(int response, TermGroup group) =>
        Array.Find(groups[response], place => place.Group.Cluster == group.Cluster)!;

    /// <summary>The sum over the responses of scale · Λ'CΛ, in the solver's working memory.</summary>
    public BlockMatrix Assemble(double[][] products, Matrix[] lambdas, double[]? scales = null) =>
        AddProducts(Solver.WorkingMatrix(), products, lambdas, scales);

    /// <summary>Adds that sum to a matrix, and returns it.</summary>
    public BlockMatrix AddProducts(BlockMatrix matrix, double[][] products, Matrix[] lambdas, double[]? scales = null)
    {
        for (int r = 0; r < pairs.Length; r++)
        {
            foreach (var pair in pairs[r])
                pair.Assemble(products[r], lambdas, scales?[r] ?? 1, matrix.Storage.Values);
        }
        return matrix;
    }

    /// <summary>Σ scale · Λ'v over the responses' vectors: from scores of coefficients to scores of unknowns.</summary>
    public double[] Gather(double[][] vectors, Matrix[] lambdas, double[]? scales = null)
    {
        var result = new double[Unknowns.Count];
        for (int r = 0; r < groups.Length; r++)
        {
            foreach (var place in groups[r])
            {
                for (int entry = 0; entry < place.LambdaEntries.Length; entry++)
                {
                    var (term, unknown) = place.LambdaEntries[entry];
                    double lambda = (scales?[r] ?? 1) * place.Lambda(lambdas, entry);
                    int first = place.Group.Offset + term;
                    int width = place.Group.Width;
                    int[] starts = place.Starts;
                    for (int level = 0; level < starts.Length; level++)
                        result[starts[level] + unknown] += lambda * vectors[r][first + (level * width)];
                }
            }
        }
        return result;
    }

    /// <summary>Each response's coefficients Λu. Groups outside the system get zeros.</summary>
    public double[][] Scatter(double[] unknowns, Matrix[] lambdas)
    {
        var result = new double[groups.Length][];
        for (int r = 0; r < groups.Length; r++)
        {
            var vector = new double[Responses[r].CoefficientCount];
            result[r] = vector;
            foreach (var place in groups[r])
            {
                for (int entry = 0; entry < place.LambdaEntries.Length; entry++)
                {
                    var (term, unknown) = place.LambdaEntries[entry];
                    double lambda = place.Lambda(lambdas, entry);
                    int first = place.Group.Offset + term;
                    int width = place.Group.Width;
                    int[] starts = place.Starts;
                    for (int level = 0; level < starts.Length; level++)
                        vector[first + (level * width)] += lambda * unknowns[starts[level] + unknown];
                }
            }
        }
        return result;
    }

    /// <summary>Adds the derivative in each Λ of factor · Σ v'Λu over the responses' vectors.</summary>
    public void AddOuter(Matrix[] gradients, double factor, double[][] vectors, double[] unknowns)
    {
        for (int r = 0; r < groups.Length; r++)
        {
            foreach (var place in groups[r])
            {
                for (int entry = 0; entry < place.LambdaEntries.Length; entry++)
                {
                    var (term, unknown) = place.LambdaEntries[entry];
                    double sum = 0;
                    int first = place.Group.Offset + term;
                    int width = place.Group.Width;
                    int[] starts = place.Starts;
                    for (int level = 0; level < starts.Length; level++)
                        sum += vectors[r][first + (level * width)] * unknowns[starts[level] + unknown];
                    place.AddToLambda(gradients, entry, factor * sum);
                }
            }
        }
    }

    /// <summary>
    /// scale · tr(K Λ'CΛ) for one response and a symmetric K. Its derivative is added to the
    /// gradients.
    /// </summary>
    public double Trace(
        BlockMatrix symmetric,
        int response,
        double[] products,
        Matrix[] lambdas,
        double scale,
        Matrix[] gradients
    )
    {
        double trace = 0;
        foreach (var pair in pairs[response])
            trace += pair.Trace(symmetric.Storage.Values, products, lambdas, scale, gradients);
        return trace;
    }

    /// <summary>
    /// ΛKΛ' for a symmetric K, in the layout of one response's cross products.
    /// </summary>
    public double[] Expand(BlockMatrix symmetric, int response, Matrix[] lambdas)
    {
        var blocks = new double[Responses[response].ProductCount];
        foreach (var pair in pairs[response])
            pair.Expand(symmetric.Storage.Values, lambdas, blocks);
        return blocks;
    }

    private GroupPlacement Place(int response, TermGroup group, int slot, bool spherical)
    {
        int termsBefore = Responses.AsSpan()[..response].Sum(rows => rows.On(group.Cluster)?.Width ?? 0);
        if (group.IsFixed)
            return new GroupPlacement(group, slot, termsBefore, [Unknowns.FixedStart], 0);
        return new GroupPlacement(
            group,
            slot,
            termsBefore,
            Unknowns.Starts[slot],
            spherical ? Unknowns.Widths[slot] : 0
        );
    }
}
