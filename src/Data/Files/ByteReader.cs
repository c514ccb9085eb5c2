using System.Buffers.Binary;
using CondInf.Model.Diagnostics;

namespace CondInf.Data.Files;

/// <summary>
/// Reads the fields of a binary file. No length that the file states is believed before it is held against the bytes
/// that are left, so a damaged file can neither fill the memory nor start a long loop.
/// </summary>
/// <param name="format">As in "an SPSS file".</param>
internal sealed class ByteReader(ByteSource source, string format) : IDisposable
{
    private readonly BufferedStream stream = new(source.Open(), 1 << 16);
    private readonly byte[] field = new byte[sizeof(long)];
    private long? length;

    /// <summary>The file as messages name it, with its quotes.</summary>
    public string File => source.Name;

    public bool IsBigEndian { get; set; }

    /// <summary>What is being read, for messages.</summary>
    public string Section { get; set; } = "its header";

    public long Position { get; private set; }

    public long Length => length ??= stream.Length;

    public long Remaining => Length - Position;

    public void Seek(long position)
    {
        if (position < 0 || position > Length)
            throw CutShort();
        stream.Position = position;
        Position = position;
    }

    public void Skip(long count) => Seek(Position + Fitting(count, 1));

    public void Fill(Span<byte> bytes)
    {
        if (stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
            throw CutShort();
        Position += bytes.Length;
    }

    public byte[] Bytes(long count)
    {
        var bytes = new byte[Count(count, 1)];
        Fill(bytes);
        return bytes;
    }

    public byte Byte() => (byte)Unsigned(1);

    public int UInt16() => (int)Unsigned(2);

    public int Int32() => (int)Unsigned(4);

    public long Int64() => (long)Unsigned(8);

    public double Double() => BitConverter.UInt64BitsToDouble(Unsigned(8));

    /// <summary>An integer of up to eight bytes.</summary>
    public ulong Unsigned(int width)
    {
        Span<byte> bytes = field.AsSpan(0, width);
        Fill(bytes);
        return Unsigned(bytes);
    }

    /// <summary>An integer of up to eight bytes, in the file's byte order.</summary>
    public ulong Unsigned(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length == sizeof(long) && !IsBigEndian)
            return BinaryPrimitives.ReadUInt64LittleEndian(bytes);
        ulong value = 0;
        for (int i = 0; i < bytes.Length; i++)
            value = (value << 8) | bytes[IsBigEndian ? i : bytes.Length - 1 - i];
        return value;
    }

    public double Double(ReadOnlySpan<byte> bytes) => BitConverter.UInt64BitsToDouble(Unsigned(bytes[..8]));

    /// <summary>A stated number of items, if the rest of the file can hold them and an array can too.</summary>
    public int Count(long count, long bytesEach) =>
        Fitting(count, bytesEach) <= Array.MaxLength ? (int)count : throw Damaged("a length is too large");

    /// <summary>A stated number of items, if the rest of the file can hold them.</summary>
    public long Fitting(long count, long bytesEach)
    {
        if (count < 0)
            throw Damaged("a length is negative");
        return count <= Remaining / Math.Max(1, bytesEach) ? count : throw CutShort();
    }

    public DiagnosticException CutShort() =>
        Failure($"is cut short or damaged: it ends after {Phrases.Count(Length, "byte")}, within {Section}");

    public DiagnosticException Damaged(string cause) =>
        Failure($"is damaged: {cause}, in {Section} (near byte {Phrases.Count(Position)})");

    /// <summary>For a sound file that uses what is not read.</summary>
    public DiagnosticException Unsupported(string what, string cure) =>
        new(DataProblems.ForeignFormat.At(null, $"{File} is {format} {what}, which cannot be read", cure));

    public void Dispose() => stream.Dispose();

    private DiagnosticException Failure(string state) =>
        new(DataProblems.Damaged.At(null, $"{File} begins like {format}, but {state}", "copy or save it again"));
}
