using System.Buffers.Binary;

namespace CondInf.Data.Parquet;

/// <summary>Takes bytes from the front of a page, and never more than it has.</summary>
internal sealed class PageBytes(ReadOnlyMemory<byte> bytes)
{
    private ReadOnlyMemory<byte> rest = bytes;

    public int Remaining => rest.Length;

    public static long Unzigzag(ulong value) => (long)(value >> 1) ^ -(long)(value & 1);

    public ReadOnlyMemory<byte> Take(long count)
    {
        if (count < 0 || count > rest.Length)
            throw new InvalidDataException("a page has fewer values than it states");
        ReadOnlyMemory<byte> taken = rest[..(int)count];
        rest = rest[(int)count..];
        return taken;
    }

    public byte Byte() => Take(1).Span[0];

    /// <summary>As many bytes as the next four say.</summary>
    public ReadOnlyMemory<byte> TakeSized() => Take(BinaryPrimitives.ReadInt32LittleEndian(Take(4).Span));

    public ulong Varint()
    {
        ulong value = 0;
        for (int shift = 0; shift < 64; shift += 7)
        {
            byte next = Byte();
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
                return value;
        }
        throw new InvalidDataException("a number is too long");
    }
}
