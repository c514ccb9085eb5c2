using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CondInf.Data.Text;

/// <summary>
/// Finds the line ends and separators that are not between quotation marks. It looks at 64 characters at a time,
/// as masks with a bit for each, so that a row costs a few branches whatever its cells hold.
/// </summary>
/// <param name="separator">An ASCII character.</param>
internal sealed class RowSplitter(TextReader text, char separator, bool quotes) : IDisposable
{
    private const int Window = 64,
        FirstChars = 1 << 12,
        UsualChars = 1 << 15;

    // A window of zeros follows the text. Cell i lies between edges[i] and edges[i + 1], both excluded.
    private char[] buffer = new char[FirstChars + Window];
    private int[] edges = new int[2 * Window];
    private int next,
        end;
    private bool isLast;

    public int Count { get; private set; }

    /// <summary>The row has a line end between quotation marks.</summary>
    public bool SpansLines { get; private set; }

    public ReadOnlySpan<char> Row => buffer.AsSpan((edges[0] + 1)..edges[Count]);

    public ReadOnlySpan<char> this[int cell]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => buffer.AsSpan(edges[cell] + 1, edges[cell + 1] - edges[cell] - 1);
    }

    public bool MoveNext()
    {
        // A carriage return at the very end may be half of a line end.
        int stop = Split();
        while (stop + 1 >= end && !isLast)
        {
            Refill();
            stop = Split();
        }
        if (next >= end)
            return false;
        next = stop + (buffer[stop] == '\r' && buffer[stop + 1] == '\n' ? 2 : 1);
        return true;
    }

    public void Dispose() => text.Dispose();

    /// <summary>
    /// Notes the cells of the next row, and gives the place of its line end, or else that of the text's end.
    /// </summary>
    private int Split()
    {
        int count = 0;
        int stop = end;
        ulong inQuotes = 0,
            quotedEnds = 0;
        edges[0] = next - 1;
        for (int at = next; at < stop; at += Window)
        {
            var (separators, lineEnds, marks) = Find(buffer.AsSpan(at, Window));
            // All ones if the last window ended between quotation marks.
            ulong carried = (ulong)((long)inQuotes >> 63);
            inQuotes = (quotes ? OddSoFar(marks) : 0) ^ carried;
            ulong openEnds = lineEnds & ~inQuotes;
            ulong inRow = (openEnds - 1) & ~openEnds;
            quotedEnds |= lineEnds & inRow;
            if (openEnds != 0)
                stop = at + BitOperations.TrailingZeroCount(openEnds);
            if (count + Window + 2 > edges.Length)
                Array.Resize(ref edges, 2 * edges.Length);
            for (separators &= inRow & ~inQuotes; separators != 0; separators &= separators - 1)
                edges[++count] = at + BitOperations.TrailingZeroCount(separators);
        }
        Count = count + 1;
        SpansLines = quotedEnds != 0;
        edges[Count] = stop;
        return stop;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (ulong Separators, ulong LineEnds, ulong QuotationMarks) Find(ReadOnlySpan<char> window)
    {
        var units = MemoryMarshal.Cast<char, Vector128<ushort>>(window);
        ulong separators = 0,
            lineEnds = 0,
            marks = 0;
        for (int part = 0; part < Window / 16; part++)
        {
            var bytes = Vector128.NarrowWithSaturation(units[2 * part], units[(2 * part) + 1]);
            separators |=
                (ulong)Vector128.Equals(bytes, Vector128.Create((byte)separator)).ExtractMostSignificantBits()
                << (16 * part);
            lineEnds |=
                (ulong)
                    (
                        Vector128.Equals(bytes, Vector128.Create((byte)'\n'))
                        | Vector128.Equals(bytes, Vector128.Create((byte)'\r'))
                    ).ExtractMostSignificantBits() << (16 * part);
            marks |=
                (ulong)Vector128.Equals(bytes, Vector128.Create((byte)'"')).ExtractMostSignificantBits() << (16 * part);
        }
        return (separators, lineEnds, marks);
    }

    /// <summary>Each bit says whether an odd number of bits are set up to its place.</summary>
    private static ulong OddSoFar(ulong bits)
    {
        for (int shift = 1; shift < 64 && bits != 0; shift *= 2)
            bits ^= bits << shift;
        return bits;
    }

    /// <summary>
    /// Keeps the unfinished row. The buffer starts small for the sake of small files, and grows to hold any row.
    /// </summary>
    private void Refill()
    {
        var kept = buffer.AsSpan(next..end);
        int room = buffer.Length - Window;
        if (end > 0 && (room < UsualChars || 2 * kept.Length > room))
        {
            room *= 2;
            buffer = new char[room + Window];
        }
        kept.CopyTo(buffer);
        next = 0;
        end = kept.Length + text.ReadBlock(buffer.AsSpan(kept.Length..room));
        isLast = end < room;
        buffer.AsSpan(end, Window).Clear();
    }
}
