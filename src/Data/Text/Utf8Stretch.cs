using System.Text.Unicode;

namespace CondInf.Data.Text;

/// <summary>Decodes so many bytes of valid UTF-8, straight into the parser's buffer.</summary>
internal sealed class Utf8Stretch(Stream stream, long length) : TextReader
{
    private readonly byte[] block = new byte[1 << 16];
    private long unread = length;
    private int start, end;
    private char secondHalf;

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    /// <summary>Always fills the buffer: after a short read that ends between two carriage returns, the parser misplaces the second.</summary>
    public override int Read(Span<char> buffer)
    {
        int filled = 0;
        while (filled < buffer.Length && Decode(buffer[filled..]) is > 0 and var written)
            filled += written;
        return filled;
    }

    protected override void Dispose(bool disposing)
    {
        stream.Dispose();
        base.Dispose(disposing);
    }

    private int Decode(Span<char> buffer)
    {
        if (secondHalf != 0)
        {
            (buffer[0], secondHalf) = (secondHalf, '\0');
            return 1;
        }
        if (end - start < 4 && unread > 0)
            Refill();
        Utf8.ToUtf16(block.AsSpan(start..end), buffer, out int read, out int written, isFinalBlock: unread == 0);
        if (written == 0 && start < end)
        {
            // There is room for only half of a surrogate pair.
            Span<char> pair = stackalloc char[2];
            Utf8.ToUtf16(block.AsSpan(start..end), pair, out read, out _);
            (buffer[0], secondHalf, written) = (pair[0], pair[1], 1);
        }
        start += read;
        return written;
    }

    private void Refill()
    {
        block.AsSpan(start..end).CopyTo(block);
        (start, end) = (0, end - start);
        int wanted = (int)Math.Min(unread, block.Length - end);
        stream.ReadExactly(block, end, wanted);
        end += wanted;
        unread -= wanted;
    }
}
