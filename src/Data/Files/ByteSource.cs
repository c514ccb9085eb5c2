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

    /// <summary>So many bytes as UTF-8, in which a byte-order mark is a character like any other.</summary>
    public TextReader TextAt(long offset, long length) =>
        new StreamReader(
            new Stretch(OpenAt(offset), length),
            new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
            detectEncodingFromByteOrderMarks: false,
            (int)Math.Clamp(length, 1, 1 << 15)
        );

    public byte[] Head(int most)
    {
        using Stream stream = Open();
        var head = new byte[most];
        return head[..stream.ReadAtLeast(head, most, throwOnEndOfStream: false)];
    }

    public ByteSource AsUtf8(Encoding from) =>
        new(Name, () => Encoding.CreateTranscodingStream(Open(), from, Encoding.UTF8), false);
}
