using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>A piece as the likelihood reads it.</summary>
/// <param name="Count">How many pieces it stands for in log |R|.</param>
/// <param name="Lines">Its rows of [X y], if they are not those of its members.</param>
internal readonly record struct Summand(Piece Piece, int Count, double[]? Lines);

/// <summary>
/// The summands of the likelihood. Pieces without a cluster that share their covariance enter only by the sum of vv',
/// where v lists a piece's rows of [X y]. Rotations leave as many of them as the rank of that sum, which for a trial
/// is about the visits plus the covariates, however many subjects there are.
/// </summary>
internal sealed record PieceData(Summand[] Summands)
{
    private const int LongestVector = 2000;

    /// <summary>What rounding leaves of an entry that has cancelled, as a share of its column's size.</summary>
    private const double Rounding = 1e-11;

    public static PieceData Of(
        ResidualPieces pieces,
        CentredResponse[] responses,
        ResidualScale[] scales,
        int fixedCount
    )
    {
        // Rows that have equal variances at one generic γ have them at all.
        double[] generic = Indices(scales[^1].First + scales[^1].Parameters).Map(p => Math.Sin(p + 1));
        List<Summand> summands = [];
        List<List<Piece>> alike = [];
        Dictionary<double[], int> numbers = new(new SameNumbers());
        foreach (var piece in pieces.All)
        {
            var members = pieces.MembersOf(piece);
            if (
                members.Length * (fixedCount + 1L) > LongestVector
                || members.Sum(own => responses[own.Response].Random.Length) > 0
            )
            {
                summands.Add(new Summand(piece, 1, null));
                continue;
            }
            double[] key = new double[members.Length + 2];
            for (int i = 0; i < members.Length; i++)
                key[i] = scales[members[i].Response].LogVariance(generic, members[i].Row);
            (key[^2], key[^1]) = (piece.Pattern, members[0].Response);
            if (numbers.TryAdd(key, alike.Count))
                alike.Add([]);
            alike[numbers[key]].Add(piece);
        }

        foreach (var group in alike)
        {
            if (group.Count == 1)
                summands.Add(new Summand(group[0], 1, null));
            else
                summands.AddRange(
                    Reduce(group, pieces, responses, fixedCount + 1)
                        .Map((lines, k) => new Summand(group[0], k == 0 ? group.Count : 0, lines))
                );
        }
        return new PieceData([.. summands]);
    }

    /// <summary>The rows of the triangle of a QR decomposition that are not zero, by Givens' rotations.</summary>
    private static double[][] Reduce(List<Piece> group, ResidualPieces pieces, CentredResponse[] responses, int width)
    {
        double[] sizes = responses.Map(response => response.Fixed.Sizes).Flatten();
        double[] least = pieces
            .MembersOf(group[0])
            .Map(member => Simd.Scaled(Rounding, [.. sizes, responses[member.Response].Size]))
            .Flatten();
        var triangle = new double[]?[least.Length];
        var vector = new double[least.Length];
        foreach (var piece in group)
        {
            Array.Clear(vector);
            var members = pieces.MembersOf(piece);
            for (int i = 0; i < members.Length; i++)
                responses[members[i].Response].Write(members[i].Row, vector.AsSpan(i * width, width));
            for (int j = 0; j < vector.Length; j++)
            {
                if (Math.Abs(vector[j]) > least[j])
                    Rotate((triangle[j] ??= new double[vector.Length]).AsSpan(j), vector.AsSpan(j));
            }
        }
        double[][] rows = triangle.Filter(row => row is not null)!;
        return rows.Length > 0 ? rows : [vector];
    }

    /// <summary>Makes the first entry of the second vector zero.</summary>
    private static void Rotate(Span<double> kept, Span<double> cleared)
    {
        double length = double.Hypot(kept[0], cleared[0]);
        double cosine = kept[0] / length;
        double sine = cleared[0] / length;
        for (int i = 0; i < kept.Length; i++)
            (kept[i], cleared[i]) = (
                (cosine * kept[i]) + (sine * cleared[i]),
                (cosine * cleared[i]) - (sine * kept[i])
            );
    }
}
