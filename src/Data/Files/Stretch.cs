namespace CondInf.Data.Files;

/// <summary>So many bytes of a stream, all of which must be there.</summary>
internal sealed class Stretch(Stream stream, long length) : ForwardStream(stream)
{
    private long unread = length;

    public override int Read(Span<byte> buffer)
    {
        int count = (int)Math.Min(unread, buffer.Length);
        Inner.ReadExactly(buffer[..count]);
        unread -= count;
        return count;
    }
}
