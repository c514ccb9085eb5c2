using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>What the pieces with one correlation matrix share.</summary>
/// <param name="Correlation">Its number in the design, or -1 for a lone residual that correlates with none.</param>
/// <param name="Given">One if the first member is the last of the piece before, and else zero.</param>
internal sealed record Pattern(int Correlation, double[] Positions, int Given)
{
    public int Size => Positions.Length;
}

/// <param name="First">Where its members start.</param>
internal readonly record struct Piece(int Pattern, int First);

/// <summary>
/// Cuts all observations into small pieces whose densities multiply. A piece is a block, or a stretch of a long Markov
/// series given the residual before it. So the cost is linear in the length of a series.
/// </summary>
internal sealed class ResidualPieces
{
    public const int LongestStretch = 12;

    private readonly List<Pattern> patterns = [];
    private readonly List<Piece> pieces = [];
    private readonly Dictionary<double[], int> numbers = new(new SameNumbers());
    private readonly int correlations;
    private readonly Member[] members;

    public ResidualPieces(ModelDesign design)
    {
        correlations = design.Correlations.Length;
        Member[] lone = design
            .Responses.Map(
                (response, r) =>
                    response.Ir.Correlation is null ? Indices(response.Y.Length).Map(row => new Member(r, row, 0)) : []
            )
            .Flatten();
        members = [.. design.Correlations.Map(correlation => correlation.Members).Flatten(), .. lone];

        int first = 0;
        for (int k = 0; k < correlations; k++)
        {
            var correlation = design.Correlations[k];
            for (int block = 0; block < correlation.Blocks; block++)
                Cut(
                    k,
                    first + correlation.Starts[block],
                    first + correlation.Starts[block + 1],
                    correlation.Ir.IsMarkov
                );
            first += correlation.Members.Length;
        }
        for (; first < members.Length; first++)
            Cut(-1, first, first + 1, isMarkov: false);
        (Patterns, All) = ([.. patterns], [.. pieces]);
    }

    public Pattern[] Patterns { get; }

    public Piece[] All { get; }

    public ReadOnlySpan<Member> MembersOf(Piece piece) => members.AsSpan(piece.First, Patterns[piece.Pattern].Size);

    /// <summary>The patterns of one correlation, by number.</summary>
    public int[] Of(int correlation) => Indices(Patterns.Length).Filter(k => Patterns[k].Correlation == correlation);

    /// <summary>The correlations of each pattern.</summary>
    /// <param name="ofCorrelation">Gives those of one correlation, for some sets of positions.</param>
    public Matrix[] Matrices(Func<int, double[][], Matrix[]> ofCorrelation)
    {
        var matrices = new Matrix[Patterns.Length];
        Array.Fill(matrices, Matrix.Identity(1));
        for (int k = 0; k < correlations; k++)
        {
            int[] own = Of(k);
            var found = ofCorrelation(k, own.Map(pattern => Patterns[pattern].Positions));
            for (int i = 0; i < own.Length; i++)
                matrices[own[i]] = found[i];
        }
        return matrices;
    }

    /// <summary>Independent standard values, by response and observation, made to have some correlations.</summary>
    public double[][] Correlate(Matrix[] matrices, double[][] independent) =>
        Transform(matrices, independent, forward: true);

    /// <summary>The inverse: each value given the earlier ones of its block, over its standard deviation.</summary>
    public double[][] Decorrelate(Matrix[] matrices, double[][] correlated) =>
        Transform(matrices, correlated, forward: false);

    /// <summary>With C = U'U, the correlated values are U' times the independent ones.</summary>
    private double[][] Transform(Matrix[] matrices, double[][] from, bool forward)
    {
        Matrix[] roots = matrices.Map(matrix => matrix.Cholesky());
        double[][] to = from.Map(values => new double[values.Length]);
        double[][] correlated = forward ? to : from;
        var innovations = new double[Patterns.Max(pattern => pattern.Size)];
        foreach (var piece in All)
        {
            var own = MembersOf(piece);
            var root = roots[piece.Pattern];
            innovations[0] = correlated[own[0].Response][own[0].Row];
            for (int i = Patterns[piece.Pattern].Given; i < own.Length; i++)
            {
                double expected = 0;
                for (int j = 0; j < i; j++)
                    expected += root[j, i] * innovations[j];
                double value = from[own[i].Response][own[i].Row];
                innovations[i] = forward ? value : (value - expected) / root[i, i];
                to[own[i].Response][own[i].Row] = forward ? expected + (root[i, i] * value) : innovations[i];
            }
        }
        return to;
    }

    private void Cut(int correlation, int first, int end, bool isMarkov)
    {
        for (int given = 0; first + given < end; given = 1)
        {
            int size = isMarkov ? Math.Min(end - first, LongestStretch) : end - first;
            double[] key = new double[size + 2];
            for (int i = 0; i < size; i++)
                key[i] = members[first + i].Position - (isMarkov ? members[first].Position : 0);
            (key[^2], key[^1]) = (correlation, given);
            if (!numbers.TryGetValue(key, out int pattern))
            {
                numbers[key] = pattern = patterns.Count;
                patterns.Add(new Pattern(correlation, key[..size], given));
            }
            pieces.Add(new Piece(pattern, first));
            first += size - 1;
        }
    }
}

/// <summary>Compares lists of numbers by their values.</summary>
internal sealed class SameNumbers : IEqualityComparer<double[]>
{
    public bool Equals(double[]? x, double[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(double[] obj)
    {
        int hash = 0;
        foreach (double value in obj)
            hash = HashCode.Combine(hash, value.GetHashCode());
        return hash;
    }
}
