using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CondInf.Runtime.Structure;

/// <summary>
/// A copy of a few rows of a dense matrix, cut into narrow strips of columns. Each strip is contiguous, fits the first
/// cache, and is padded with zeros, so <see cref="DenseProduct"/> meets no edges. It serves as either factor of a
/// product.
/// </summary>
internal sealed class Strips : IDisposable
{
    public const int Width = 24,
        Height = 4 * Width;

    private const int Length = Width * Height,
        LineBytes = 64;

    private readonly double[] values;
    private readonly int start;

    /// <summary>The strips start on a cache line. Should the array move, they only become slower.</summary>
    public unsafe Strips(int columns)
    {
        values = ArrayPool<double>.Shared.Rent((CountFor(columns) * Length) + (LineBytes / sizeof(double)));
        start = (int)(-(nint)Unsafe.AsPointer(ref values[0]) & (LineBytes - 1)) / sizeof(double);
    }

    public Span<double> this[int strip] => values.AsSpan(start + (strip * Length), Length);

    public static int CountFor(int columns) => (columns + Width - 1) / Width;

    public void Pack(int strip, Span<double> source, int stride, int rows, int columns)
    {
        var target = this[strip];
        if (columns < Width || rows < Height)
            target.Clear();
        Copy(source, stride, target, Width, rows, columns);
    }

    public void Unpack(int strip, Span<double> target, int stride, int rows, int columns) =>
        Copy(this[strip], Width, target, stride, rows, columns);

    public void Dispose() => ArrayPool<double>.Shared.Return(values);

    private static void Copy(
        Span<double> source,
        int sourceStride,
        Span<double> target,
        int targetStride,
        int rows,
        int columns
    )
    {
        for (int row = 0; row < rows; row++)
        {
            Span<double> from = source.Slice(row * sourceStride, columns);
            Span<double> to = target.Slice(row * targetStride, columns);
            if (columns < Width)
            {
                from.CopyTo(to);
                continue;
            }
            for (nuint at = 0; at < Width; at += (nuint)Vector<double>.Count)
                Vector
                    .LoadUnsafe(ref MemoryMarshal.GetReference(from), at)
                    .StoreUnsafe(ref MemoryMarshal.GetReference(to), at);
        }
    }
}
