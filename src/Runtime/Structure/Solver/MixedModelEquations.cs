using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// The mixed model equations of some responses, in the unknowns u and β, where each level has b = Λu.
/// It maps vectors and cross products between each response's own layout and the factor's.
/// </summary>
internal sealed class MixedModelEquations
{
    private readonly GroupPlacement[][] groups;
    private readonly PairPlacement[][] pairs;
    private readonly int[] widths;

    /// <param name="clusters">The model's clusters that take part, in the order of the loadings.</param>
    /// <param name="unknowns">
    /// The columns of each cluster's Λ; null if the coefficients themselves are the unknowns.
    /// </param>
    private MixedModelEquations(ImmutableArray<ResponseRows> responses, int[] clusters, int[]? unknowns, bool withFixed)
    {
        Responses = responses;
        int[] slots = withFixed ? [.. clusters, TermGroup.Fixed] : clusters;
        int TermsBefore(int response, int cluster) =>
            responses.AsSpan()[..response].Sum(rows => rows.On(cluster)?.Width ?? 0);
        widths = unknowns ?? Array.ConvertAll(clusters, cluster => TermsBefore(responses.Length, cluster));

        int[] levels = Array.ConvertAll(clusters, cluster =>
            responses.First(rows => rows.On(cluster) is not null).On(cluster)!.Levels
        );
        var links = responses
            .Map(rows => rows.Pairs.ToArray())
            .Flatten()
            .Map(pair => new LevelLinks(
                Array.IndexOf(clusters, pair.First.Cluster),
                pair.FirstLevels,
                Array.IndexOf(clusters, pair.Second.Cluster),
                pair.SecondLevels
            ))
            .Filter(link =>
                link.FirstCluster >= 0 && link.SecondCluster >= 0 && link.FirstCluster != link.SecondCluster
            );
        var pattern = new FactorPattern(
            levels,
            widths,
            withFixed ? TermsBefore(responses.Length, TermGroup.Fixed) : 0,
            links
        );
        Factor = new BlockCholesky(pattern, responses[0].Workers);

        GroupPlacement Place(int response, TermGroup group)
        {
            int slot = Array.IndexOf(slots, group.Cluster);
            int[] starts = group.IsFixed ? [pattern.FixedStart] : pattern.Starts[slot];
            return new GroupPlacement(
                group,
                slot,
                TermsBefore(response, group.Cluster),
                starts,
                group.IsFixed ? 0 : unknowns?[slot] ?? 0
            );
        }
        groups = responses.Map(
            (rows, r) => rows.Groups.Filter(group => slots.Contains(group.Cluster)).Map(group => Place(r, group))
        );
        pairs = responses.Map(
            (rows, r) =>
                rows
                    .Pairs.Filter(pair => slots.Contains(pair.First.Cluster) && slots.Contains(pair.Second.Cluster))
                    .Map(pair => new PairPlacement(pair, Placement(r, pair.First), Placement(r, pair.Second), pattern))
        );
    }

    public ImmutableArray<ResponseRows> Responses { get; }

    public BlockCholesky Factor { get; }

    public FactorPattern Pattern => Factor.Pattern;

    /// <summary>One response with its levels as fixed effects, or without them.</summary>
    public static MixedModelEquations OfResponse(ResponseRows rows, bool withClusters) =>
        new([rows], withClusters ? rows.Clusters.Map(group => group.Cluster) : [], null, withFixed: true);

    /// <summary>All responses on all the model's clusters.</summary>
    public static MixedModelEquations Joint(ImmutableArray<ResponseRows> responses, int[] unknowns, bool withFixed) =>
        new(responses, Indices(unknowns.Length), unknowns, withFixed);

    public GroupPlacement Placement(int response, TermGroup group) =>
        Array.Find(groups[response], place => place.Group.Cluster == group.Cluster)!;

    public int Width(int slot) => widths[slot];

    public Span<double> Level(double[] vector, int slot, int level) =>
        vector.AsSpan(Pattern.Starts[slot][level], widths[slot]);

    /// <summary>Sets H to the sum over the responses of scale · Λ'CΛ.</summary>
    public void Assemble(double[][] products, Matrix[] lambdas, double[]? scales = null)
    {
        Factor.Clear();
        for (int r = 0; r < pairs.Length; r++)
        {
            foreach (var pair in pairs[r])
                pair.Assemble(products[r], lambdas, scales?[r] ?? 1, Factor.Storage);
        }
    }

    /// <summary>
    /// Adds to each level's block the precision of its u: the given ones, level by level, or else the identity.
    /// </summary>
    public void AddPrecisions(int slot, double[]? precisions = null)
    {
        int width = widths[slot];
        int at = 0;
        foreach (int start in Pattern.Starts[slot])
        {
            var (offset, stride) = Pattern.Locate(start, start);
            for (int i = 0; i < width; i++, at += width)
            {
                if (precisions is null)
                    Factor.Storage[offset + (i * stride) + i] += 1;
                else
                    Simd.AddScaled(Factor.Storage.AsSpan(offset + (i * stride), width), 1, precisions.AsSpan(at));
            }
        }
    }

    /// <summary>A square block on the diagonal of what the storage holds, from one unknown on.</summary>
    public Matrix Block(int start, int width)
    {
        var block = new Matrix(width, width);
        var (offset, stride) = width == 0 ? default : Pattern.Locate(start, start);
        for (int i = 0; i < width; i++)
            Factor.Storage.AsSpan(offset + (i * stride), width).CopyTo(block.Row(i));
        return block;
    }

    public Matrix LevelBlock(int slot, int level) => Block(Pattern.Starts[slot][level], widths[slot]);

    /// <summary>Σ scale · Λ'v over the responses' vectors: from scores of coefficients to scores of unknowns.</summary>
    public double[] Gather(double[][] vectors, Matrix[] lambdas, double[]? scales = null)
    {
        var result = new double[Pattern.Unknowns];
        for (int r = 0; r < groups.Length; r++)
        {
            foreach (var place in groups[r])
            {
                for (int tie = 0; tie < place.LambdaEntries.Length; tie++)
                {
                    var (term, unknown) = place.LambdaEntries[tie];
                    double lambda = (scales?[r] ?? 1) * place.Lambda(lambdas, tie);
                    for (
                        int level = 0, at = place.Group.Offset + term;
                        level < place.Starts.Length;
                        level++, at += place.Group.Width
                    )
                        result[place.Starts[level] + unknown] += lambda * vectors[r][at];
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
            var vector = result[r] = new double[Responses[r].CoefficientCount];
            foreach (var place in groups[r])
            {
                for (int tie = 0; tie < place.LambdaEntries.Length; tie++)
                {
                    var (term, unknown) = place.LambdaEntries[tie];
                    double lambda = place.Lambda(lambdas, tie);
                    for (
                        int level = 0, at = place.Group.Offset + term;
                        level < place.Starts.Length;
                        level++, at += place.Group.Width
                    )
                        vector[at] += lambda * unknowns[place.Starts[level] + unknown];
                }
            }
        }
        return result;
    }

    /// <summary>Adds the derivative in the loadings of factor · Σ v'Λu over the responses' vectors.</summary>
    public void AddOuter(Matrix[] gradients, double factor, double[][] vectors, double[] unknowns)
    {
        for (int r = 0; r < groups.Length; r++)
        {
            foreach (var place in groups[r])
            {
                for (int tie = 0; tie < place.LambdaEntries.Length; tie++)
                {
                    var (term, unknown) = place.LambdaEntries[tie];
                    double sum = 0;
                    for (
                        int level = 0, at = place.Group.Offset + term;
                        level < place.Starts.Length;
                        level++, at += place.Group.Width
                    )
                        sum += vectors[r][at] * unknowns[place.Starts[level] + unknown];
                    place.AddToLambda(gradients, tie, factor * sum);
                }
            }
        }
    }

    /// <summary>
    /// scale · tr(K Λ'CΛ) for one response and a symmetric K laid out as the storage. Its derivative is added to the
    /// gradients.
    /// </summary>
    public double Trace(
        double[] symmetric,
        int response,
        double[] products,
        Matrix[] lambdas,
        double scale,
        Matrix[] gradients
    )
    {
        double trace = 0;
        foreach (var pair in pairs[response])
            trace += pair.Trace(symmetric, products, lambdas, scale, gradients);
        return trace;
    }

    /// <summary>
    /// ΛKΛ' for a symmetric K laid out as the storage, in the layout of one response's cross products.
    /// </summary>
    public double[] Expand(double[] symmetric, int response, Matrix[] lambdas)
    {
        var blocks = new double[Responses[response].ProductCount];
        foreach (var pair in pairs[response])
            pair.Expand(symmetric, lambdas, blocks);
        return blocks;
    }

    /// <summary>
    /// For each unknown, a share of the largest diagonal entry of H in its level; a fixed effect stands alone.
    /// </summary>
    public double[] PivotThresholds(double share)
    {
        var thresholds = new double[Pattern.Unknowns];
        for (int i = 0; i < thresholds.Length; i++)
            thresholds[i] = share * Factor.Storage[Pattern.Locate(i, i).Offset];
        for (int slot = 0; slot < widths.Length; slot++)
        {
            for (int level = 0; level < Pattern.Starts[slot].Length && widths[slot] > 1; level++)
            {
                var own = Level(thresholds, slot, level);
                double largest = 0;
                foreach (double threshold in own)
                    largest = Math.Max(largest, threshold);
                own.Fill(largest);
            }
        }
        return thresholds;
    }
}
