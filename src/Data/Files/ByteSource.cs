using System.Text;

namespace CondInf.Data.Files;

/// <summary>Bytes that can be read any number of times.</summary>
/// <param name="Name">As messages name the file, with its quotes.</param>
/// <param name="CanSeek">Reading from the middle costs nothing.</param>
internal sealed record ByteSource(string Name, Func<Stream> Open, bool CanSeek)
{
    public Stream OpenAt(long offset)
    {
        Stream stream = Open();
        if (CanSeek)
            stream.Position = offset;
        else
            stream.ReadExactly(new byte[offset]);
        return stream;
    }

    public byte[] Head(int most)
    {
        using Stream stream = Open();
        var head = new byte[most];
        return head[..stream.ReadAtLeast(head, most, throwOnEndOfStream: false)];
    }

    public ByteSource AsUtf8(Encoding from) => new(Name, () => Encoding.CreateTranscodingStream(Open(), from, Encoding.UTF8), false);
}
