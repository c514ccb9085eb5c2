using System.Text.Unicode;
using CondInf.Data.Files;

namespace CondInf.Data.Text;

/// <summary>The end of a row, as bytes and lines from the start of the survey.</summary>
internal sealed record Boundary(long Offset, long Lines);

/// <summary>
/// A vectorised pass over the bytes, so that columns can be allocated once and the rows shared among threads.
/// </summary>
internal static class Survey
{
    private const int BlockBytes = 1 << 16;

    /// <summary>Some ends of rows, and last the end of the file. Null if the bytes are not UTF-8.</summary>
    public static List<Boundary>? Run(ByteSource source, long start, bool quotes)
    {
        using Stream stream = source.OpenAt(start);
        var block = new byte[BlockBytes];
        List<Boundary> boundaries = [];
        long offset = 0,
            lines = 0,
            lastLineEnd = 0;
        bool inQuotes = false;
        for (int held = 0; ; )
        {
            int length = held + stream.ReadAtLeast(block.AsSpan(held), BlockBytes - held, throwOnEndOfStream: false);
            ReadOnlySpan<byte> bytes = block.AsSpan(0, length < BlockBytes ? length : SafeEnd(block));
            if (!Utf8.IsValid(bytes))
                return null;
            lines += LineEnds(bytes);
            int end = bytes.LastIndexOfAny((byte)'\n', (byte)'\r') + 1;
            inQuotes ^= quotes && bytes[..end].Count((byte)'"') % 2 == 1;
            if (end > 0)
                lastLineEnd = offset + end;
            if (end > 0 && !inQuotes)
                boundaries.Add(new Boundary(lastLineEnd, lines));

            // Past a quotation mark that stays open so long there is no more table. Reading up to here will report its
            // place.
            if (
                end > 0
                && inQuotes
                && offset - (boundaries.Count > 0 ? boundaries[^1].Offset : 0) > DataLimits.MaxRowBytes
            )
                return [.. boundaries, new Boundary(lastLineEnd, lines)];
            inQuotes ^= quotes && bytes[end..].Count((byte)'"') % 2 == 1;
            offset += bytes.Length;
            if (offset - lastLineEnd > DataLimits.MaxRowBytes)
                throw LongRow(source);
            if (length < BlockBytes)
                return [.. boundaries, new Boundary(offset, lines + (offset > lastLineEnd ? 1 : 0))];
            held = length - bytes.Length;
            block.AsSpan(bytes.Length).CopyTo(block);
        }
    }

    public static Exception LongRow(ByteSource source) =>
        DataLimits.TooLarge(
            $"{source.Name} has a row of more than the limit of {DataLimits.Megabytes(DataLimits.MaxRowBytes)}",
            "check that it is a table with a line for each row"
        );

    private static int LineEnds(ReadOnlySpan<byte> bytes)
    {
        int feeds = bytes.Count((byte)'\n');
        int returns = bytes.Count((byte)'\r');
        return feeds + returns - (feeds > 0 && returns > 0 ? bytes.Count("\r\n"u8) : 0);
    }

    /// <summary>A place near the end of a full block that is inside neither a character nor a CRLF.</summary>
    private static int SafeEnd(byte[] block)
    {
        int end = block.Length - 1;
        while (end > block.Length - 4 && (block[end] & 0xC0) == 0x80)
            end--;
        return block[end] == '\n' && block[end - 1] == '\r' ? end - 1 : end;
    }
}
