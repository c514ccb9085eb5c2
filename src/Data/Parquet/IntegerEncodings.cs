using System.Buffers.Binary;

namespace CondInf.Data.Parquet;

/// <summary>Parquet's packings of integers. Each fills the whole of its destination, or throws.</summary>
internal static class IntegerEncodings
{
    /// <summary>Values of so many bits each, the lowest bit first.</summary>
    public static void Unpack(ReadOnlySpan<byte> bytes, int width, Span<long> values)
    {
        if (width > 64 || (long)values.Length * width > 8L * bytes.Length)
            throw new InvalidDataException("a page has fewer values than it states");
        ulong mask = width == 64 ? ulong.MaxValue : (1UL << width) - 1;
        Span<byte> tail = stackalloc byte[sizeof(long)];
        for (int i = 0; i < values.Length; i++)
        {
            long bit = (long)i * width;
            int shift = (int)(bit & 7);
            scoped ReadOnlySpan<byte> window = bytes[(int)(bit >> 3)..];
            if (window.Length < sizeof(long))
            {
                window.CopyTo(tail);
                window = tail;
            }
            ulong value = BinaryPrimitives.ReadUInt64LittleEndian(window) >> shift;
            if (shift + width > 64)
                value |= (ulong)window[sizeof(long)] << (64 - shift);
            values[i] = (long)(value & mask);
        }
    }

    /// <summary>RLE: runs of one value, mixed with packed groups of eight.</summary>
    public static void Hybrid(PageBytes page, int width, Span<long> values)
    {
        if (width > 32)
            throw new InvalidDataException("a bit width is out of range");
        while (!values.IsEmpty)
        {
            ulong header = page.Varint();
            long length = (long)Math.Min(header >> 1, int.MaxValue);
            int count;
            if ((header & 1) == 1)
            {
                // Some writers leave out the padding of the last group.
                count = (int)Math.Min(8 * length, values.Length);
                Unpack(page.Take(Math.Min(length * width, page.Remaining)).Span, width, values[..count]);
            }
            else
            {
                count = (int)Math.Min(length, values.Length);
                long value = 0;
                for (int shift = 0; shift < width; shift += 8)
                    value |= (long)page.Byte() << shift;
                values[..count].Fill(value);
            }
            values = values[count..];
        }
    }

    /// <summary>BIT_PACKED, which early writers used for definition levels: single bits, the highest first.</summary>
    public static void HighBitsFirst(PageBytes page, Span<long> values)
    {
        ReadOnlySpan<byte> bytes = page.Take((values.Length + 7L) / 8).Span;
        for (int i = 0; i < values.Length; i++)
            values[i] = (bytes[i / 8] >> (7 - (i % 8))) & 1;
    }

    /// <summary>DELTA_BINARY_PACKED: a first value, then blocks of differences. Sums wrap around.</summary>
    public static void Delta(PageBytes page, Span<long> values)
    {
        ulong blockSize = page.Varint();
        ulong miniblocks = page.Varint();
        ulong total = page.Varint();
        long last = PageBytes.Unzigzag(page.Varint());
        if (blockSize > int.MaxValue || miniblocks == 0 || miniblocks > blockSize || total != (ulong)values.Length)
            throw new InvalidDataException("the header of its differences is not sound");
        if (values.IsEmpty)
            return;
        int miniblockSize = (int)(blockSize / miniblocks);
        values[0] = last;
        values = values[1..];
        while (!values.IsEmpty)
        {
            long least = PageBytes.Unzigzag(page.Varint());
            ReadOnlySpan<byte> widths = page.Take((long)miniblocks).Span;
            for (int miniblock = 0; miniblock < widths.Length && !values.IsEmpty; miniblock++)
            {
                Span<long> part = values[..Math.Min(miniblockSize, values.Length)];
                long length = (long)miniblockSize * widths[miniblock] / 8;
                Unpack(page.Take(Math.Min(length, page.Remaining)).Span, widths[miniblock], part);
                foreach (ref long value in part)
                {
                    last += least + value;
                    value = last;
                }
                values = values[part.Length..];
            }
        }
    }
}
