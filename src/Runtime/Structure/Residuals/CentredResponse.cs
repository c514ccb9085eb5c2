using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <param name="FirstTerm">The group's first row of its cluster's Λ.</param>
internal sealed record ClusterTerms(TermGroup Group, int FirstTerm);

/// <summary>
/// A Gaussian response less its offset and its least squares fit, so that a large mean costs no digits. It joins the
/// order of the data to the sorted one of the columns.
/// </summary>
internal sealed class CentredResponse
{
    public CentredResponse(ImmutableArray<ResponseRows> responses, int index)
    {
        var rows = responses[index];
        Fixed = rows.Fixed.Basis;
        FirstFixed = responses.AsSpan()[..index].Sum(earlier => earlier.Fixed.Width);
        Random = rows.Clusters.Map(group => new ClusterTerms(
            group,
            responses.AsSpan()[..index].Sum(earlier => earlier.On(group.Cluster)?.Width ?? 0)
        ));

        Places = Indices(rows.Count);
        if (rows.Clusters is [var leading, ..])
        {
            int[] levels = rows.Design.Random.First(terms => terms.Cluster == leading.Cluster).Levels;
            int[] sorted = new RowOrder(levels, leading.RowsOfLevel).Apply(Indices(rows.Count));
            for (int place = 0; place < sorted.Length; place++)
                Places[sorted[place]] = place;
        }

        Y = rows.Offset is { } offset ? Simd.Subtract(rows.Y, offset) : [.. rows.Y];
        (Centre, Size) = new Regression(rows).Of(Y);
        for (int c = 0; c < Centre.Length; c += Fixed.TermWidth(c))
        {
            double[]? values = Fixed.Values(c);
            for (int place = 0; place < Y.Length; place++)
                Y[place] -= Centre[c + Fixed.Place(c, place)] * (values?[place] ?? 1);
        }
    }

    public Basis Fixed { get; }

    /// <summary>Where its coefficients start among those of all responses.</summary>
    public int FirstFixed { get; }

    public ClusterTerms[] Random { get; }

    /// <summary>For each observation of the data, its place in the columns and in <see cref="Y"/>.</summary>
    public int[] Places { get; }

    public double[] Y { get; }

    /// <summary>The least squares β, in our basis.</summary>
    public double[] Centre { get; }

    /// <summary>The root mean square of <see cref="Y"/>.</summary>
    public double Size { get; }

    /// <summary>Writes an observation's row of the stacked X into zeros, and y after it.</summary>
    public void Write(int row, Span<double> line)
    {
        int place = Places[row];
        for (int c = 0; c < Centre.Length; c += Fixed.TermWidth(c))
            line[FirstFixed + c + Fixed.Place(c, place)] = Fixed.Values(c)?[place] ?? 1;
        line[^1] = Y[place];
    }
}
