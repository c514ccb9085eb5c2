using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// The changes of every Σ, within its structure, and of every free λ that leave V = Σ_c Z_c Σ_c Z_c' + λ W⁻¹ as it is.
/// They are the null space of the Jacobian of V at a generic point. The coordinates are the lower triangle of each Σ
/// for our orthonormal columns, which have no units, and then each λ.
/// </summary>
/// <remarks>Derived in docs/mathematics.md#identification.</remarks>
internal sealed class FlatDirections
{
    /// <summary>Shares of an equation's size. Rounding leaves less than the last of one that is solved.</summary>
    private const double Clear = 1e-2,
        Solved = 1e-8;

    private const int FirstRows = 64,
        Growth = 16;

    private readonly ImmutableArray<ClusterModel> clusters;
    private readonly ImmutableArray<ResponseRows> responses;
    private readonly RandomSource random = new(seed: 1);
    private readonly NullSpace space;
    private readonly SparseVector equation;

    /// <summary>The harmonic means, which are the units of the dispersions.</summary>
    private readonly double[] meanWeights;

    /// <summary>Where each cluster's coordinates start, and last where the dispersions' do.</summary>
    private readonly int[] starts;

    private FlatDirections(ImmutableArray<ClusterModel> clusters, ImmutableArray<ResponseRows> responses)
    {
        this.clusters = clusters;
        this.responses = responses;
        meanWeights = responses.Map(rows =>
            rows.Weights is { } weights ? rows.Count / weights.AsSpan().Sum(weight => 1 / weight) : 1
        );
        starts = new int[clusters.Length + 1];
        for (int c = 0; c < clusters.Length; c++)
            starts[c + 1] = starts[c] + Place(clusters[c].Terms.Length, 0);

        int length = starts[^1] + responses.Length;
        double[] Embedded(double[] part, int start)
        {
            var vector = new double[length];
            part.CopyTo(vector, start);
            return vector;
        }
        double[][] ofClusters = clusters
            .Map((cluster, c) => Tangents(cluster).Map(tangent => Embedded(tangent, starts[c])))
            .Flatten();

        // The latent error of a binary outcome has no scale of its own, so it counts as a free dispersion.
        double[][] ofDispersions = Indices(responses.Length)
            .Filter(r => responses[r].HasOwnError)
            .Map(r => Embedded([1], starts[^1] + r));
        space = new NullSpace([.. ofClusters, .. ofDispersions], length, random);
        equation = new SparseVector(1 + (2 * starts[^1]));
    }

    public bool Exist => space.Dimension > 0;

    /// <summary>Most designs lose every direction to their first rows, and the rest are never read.</summary>
    public static FlatDirections Of(ImmutableArray<ClusterModel> clusters, ImmutableArray<ResponseRows> responses)
    {
        var flat = new FlatDirections(clusters, responses);
        int most = 0;
        foreach (var rows in responses)
            most = Math.Max(most, rows.Count);
        long limit = FirstRows;

        // As in pivoting, the clearest equations come first: a faint one would tilt the space by its rounding.
        double least = Clear;
        while (flat.Exist)
        {
            int before = flat.space.Dimension;
            double largestLeft = flat.Probe((int)Math.Min(limit, most), least);
            if (flat.space.Dimension < before)
                continue;
            if (limit < most)
                limit *= Growth;
            else if (largestLeft > Solved)
                least = Math.Max(Solved, largestLeft / 10);
            else
                break;
        }
        return flat;
    }

    /// <summary>
    /// Whether a cluster's structure makes up for its aliased columns, so that Σ would follow from ZΣZ' alone.
    /// </summary>
    public static bool IsResolved(ClusterModel cluster)
    {
        var flat = new FlatDirections([cluster], []);
        int[] seen = Indices(cluster.Terms.Length).Filter(t => !cluster.Terms[t].IsAliased);
        int[] places = seen.Map(i => seen.Filter(j => j <= i).Map(j => Place(i, j))).Flatten();
        while (flat.Exist)
        {
            double[] generic = flat.space.Generic;
            int largest = -1;
            foreach (int place in places)
                largest =
                    Math.Abs(generic[place]) > (largest < 0 ? Solved : Math.Abs(generic[largest])) ? place : largest;
            if (largest < 0)
                return false;
            flat.equation.Clear();
            flat.equation.Add(largest, 1);
            flat.space.Impose(flat.equation);
        }
        return true;
    }

    /// <summary>The change of a cluster's Σ, for our columns, along a generic flat direction.</summary>
    public Matrix OfCovariance(int cluster) =>
        Matrix.Of(clusters[cluster].Terms.Length, clusters[cluster].Terms.Length, (i, j) =>
            space.Generic[starts[cluster] + Place(i, j)]
        );

    /// <summary>The change of λ along the same direction.</summary>
    public double OfDispersion(int response) => space.Generic[starts[^1] + response];

    private static int Place(int i, int j) => i < j ? Place(j, i) : (i * (i + 1) / 2) + j;

    /// <summary>An orthonormal basis of the changes that a cluster's structure allows.</summary>
    private static double[][] Tangents(ClusterModel cluster)
    {
        int terms = cluster.Terms.Length;
        int entries = Place(terms, 0);
        if (cluster.CovarianceParameters == entries)
            return Indices(entries).Map(entry => Indices(entries).Map(other => other == entry ? 1.0 : 0));
        double[][] triangles = cluster
            .GenericTangents()
            .Map(change => Indices(terms).Map(i => change.Row(i)[..(i + 1)].ToArray()).Flatten());
        return Basis
            .Orthonormal(triangles, entries, aliasing: false)
            .Columns.Map(column => Simd.Scaled(1 / Math.Sqrt(entries), column));
    }

    /// <summary>
    /// Imposes dV r = 0 for a random vector r on the first rows of each response. That is one equation for each row and
    /// slot, where dV = 0 has one for each pair of rows.
    /// </summary>
    /// <param name="least">Equations that are broken by a smaller share are passed over.</param>
    /// <returns>The largest share among those.</returns>
    private double Probe(int limit, double least)
    {
        double[][][] probes = responses.Map(rows => rows.Slots.Map(_ => Draw(Math.Min(limit, rows.Count))));
        Matrix[] sums = clusters.Map(cluster => LevelSums(cluster, probes));
        double largestLeft = 0;
        for (int r = 0; r < responses.Length; r++)
        {
            int[] firstTerms = clusters.Map(cluster => cluster.Terms.Filter(term => term.Response < r).Length);
            TermGroup[] groups = responses[r].Groupings();
            double[]? weights = responses[r].Weights;
            for (int at = 0; at < probes[r].Length * probes[r][0].Length && Exist; at++)
            {
                var (row, slot) = Math.DivRem(at, probes[r].Length);
                double relativeVariance = weights is null ? 1 : meanWeights[r] / weights[row];
                double squares = relativeVariance * relativeVariance;
                equation.Clear();
                equation.Add(starts[^1] + r, slot == 0 ? relativeVariance * probes[r][0][row] : 0);
                foreach (var group in groups)
                    squares += AddTerms(group, row, slot, firstTerms[group.Cluster], sums[group.Cluster]);
                double share = Math.Abs(equation.Dot(space.Generic)) / Math.Sqrt(squares);
                if (share > least)
                    space.Impose(equation);
                else
                    largestLeft = Math.Max(largestLeft, share);
            }
        }
        return largestLeft;
    }

    private double[] Draw(int count)
    {
        var values = new double[count];
        for (int i = 0; i < count; i++)
            values[i] = (2 * random.NextDouble()) - 1;
        return values;
    }

    /// <summary>A Z'r, with a row for each level.</summary>
    private static Matrix LevelSums(ClusterModel cluster, double[][][] probes)
    {
        var sums = new Matrix(cluster.Levels, cluster.Terms.Length);
        for (int t = 0; t < cluster.Terms.Length; t++)
        {
            var (response, _, group, index) = cluster.Terms[t];
            double[] probe = probes[response][group.Basis.SlotOf(index)];
            double[]? column = group.Basis.Columns[index];
            int[] levels = group.LevelOfRow!;
            for (int row = 0; row < probe.Length; row++)
                sums[levels[row], t] += probe[row] * (column?[row] ?? 1);
        }
        return cluster.Prior.CovarianceTimes(sums);
    }

    /// <summary>
    /// Adds z' dΣ (Z'r) to the equation, and returns its squared size if nothing in Z'r had cancelled.
    /// </summary>
    private double AddTerms(TermGroup group, int row, int slot, int firstTerm, Matrix sums)
    {
        var sum = sums.Row(group.LevelOfRow![row]);
        int start = starts[group.Cluster];
        double squares = 0;
        var (from, end) = group.Basis.ColumnsOf(slot);
        for (int i = from; i < end; i++)
        {
            double z = group.Basis.Columns[i]?[row] ?? 1;
            for (int j = 0; j < sum.Length && z != 0; j++)
            {
                equation.Add(start + Place(firstTerm + i, j), z * sum[j]);
                squares += z * z * ((sum[j] * sum[j]) + (z * z));
            }
        }
        return squares;
    }
}
