using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// The dense square at the end of the factor. A small one is a single panel, and a larger one is left to
/// <see cref="BlockedSquare"/>.
/// </summary>
internal sealed class DenseTail(double[] storage, int offset, int size, Workers workers)
{
    // Below the first size strips are mostly padding. Below the second, compiling the wide tile takes longer than it
    // saves.
    public const int MinBlocked = 32,
        MinWide = 400;

    private readonly BlockedSquare? blocked =
        size < MinBlocked
            ? null
            : new(storage, offset, size, new DenseProduct(size >= MinWide && WideTile.IsFast()), workers);

    private PanelRows Whole => new(storage.AsSpan(offset), size, size, size);

    /// <summary>
    /// Replaces the upper triangle by its factor, as <see cref="PanelAlgebra.Factor"/> does. The lower one is scratch
    /// space.
    /// </summary>
    public bool Factor(Span<bool> dropped, ReadOnlySpan<double> thresholds) =>
        blocked?.Factor(dropped, thresholds) ?? PanelAlgebra.Factor(Whole, dropped, thresholds);

    /// <summary>Solves U'x = b in place.</summary>
    public void SolveLower(Span<double> x)
    {
        for (int i = 0; i < size; i++)
        {
            var row = Row(i);
            x[i] = row[0] > 0 ? x[i] / row[0] : 0;
            Simd.AddScaled(x[(i + 1)..], -x[i], row[1..]);
        }
    }

    /// <summary>Solves U'U x = b in place.</summary>
    public void Solve(Span<double> x)
    {
        SolveLower(x);
        for (int i = size - 1; i >= 0; i--)
        {
            var row = Row(i);
            x[i] = row[0] > 0 ? (x[i] - Simd.Dot(row[1..], x[(i + 1)..])) / row[0] : 0;
        }
    }

    /// <summary>Replaces the factor by the full symmetric inverse.</summary>
    public void Invert()
    {
        if (blocked is not null)
        {
            blocked.Invert();
            return;
        }
        var inverse = new double[size * size];
        PanelAlgebra.Divide(Whole, inverse);
        PanelAlgebra.Complete(Whole, inverse, []);
    }

    /// <summary>A row from its diagonal onwards.</summary>
    public Span<double> Row(int i) => storage.AsSpan(offset + (i * size) + i, size - i);
}
