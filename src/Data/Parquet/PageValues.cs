namespace CondInf.Data.Parquet;

internal enum PageEncoding
{
    Plain = 0,
    PlainDictionary = 2,
    RunLength = 3,
    BitPacked = 4,
    DeltaBinaryPacked = 5,
    DeltaLengthByteArray = 6,
    DeltaByteArray = 7,
    RunLengthDictionary = 8,
    ByteStreamSplit = 9,
}

/// <summary>Decodes the values of a page that does not refer to a dictionary.</summary>
internal static class PageValues
{
    /// <exception cref="NotSupportedException">The encoding is newer than this reader.</exception>
    public static void Decode(PageBytes page, PageEncoding encoding, ValueConverter converter, Span<double> values)
    {
        if (!Enum.IsDefined(encoding))
            throw new NotSupportedException($"encoding number {(int)encoding}");
        if (values.IsEmpty)
            return;
        ParquetField field = converter.Field;
        if (encoding == PageEncoding.ByteStreamSplit && field.Width > 0)
        {
            page = Interleave(page, field.Width, values.Length);
            encoding = PageEncoding.Plain;
        }
        if (field.Physical is PhysicalType.Int96 or PhysicalType.ByteArray or PhysicalType.FixedByteArray)
        {
            DecodeBytes(page, encoding, converter, values);
            return;
        }
        var integers = new long[values.Length];
        switch (encoding)
        {
            case PageEncoding.Plain:
                int bits = field.Physical == PhysicalType.Boolean ? 1 : 8 * field.Width;
                IntegerEncodings.Unpack(page.Take(page.Remaining).Span, bits, integers);
                break;
            case PageEncoding.RunLength when field.Physical == PhysicalType.Boolean:
                IntegerEncodings.Hybrid(new PageBytes(page.TakeSized()), 1, integers);
                break;
            case PageEncoding.DeltaBinaryPacked when field.Physical is PhysicalType.Int32 or PhysicalType.Int64:
                IntegerEncodings.Delta(page, integers);
                break;
            default:
                throw Unsuited();
        }
        for (int i = 0; i < values.Length; i++)
            values[i] = converter.FromBits(integers[i]);
    }

    private static void DecodeBytes(
        PageBytes page,
        PageEncoding encoding,
        ValueConverter converter,
        Span<double> values
    )
    {
        int width = converter.Field.Width;
        if (encoding == PageEncoding.Plain)
        {
            for (int i = 0; i < values.Length; i++)
                values[i] = converter.FromBytes((width > 0 ? page.Take(width) : page.TakeSized()).Span);
            return;
        }
        if (encoding is not (PageEncoding.DeltaByteArray or PageEncoding.DeltaLengthByteArray))
            throw Unsuited();

        // Each value is the start of the one before, and then bytes of its own.
        var prefixes = new long[values.Length];
        var suffixes = new long[values.Length];
        if (encoding == PageEncoding.DeltaByteArray)
            IntegerEncodings.Delta(page, prefixes);
        IntegerEncodings.Delta(page, suffixes);
        byte[] value = [];
        for (int i = 0; i < values.Length; i++)
        {
            int prefix = (int)prefixes[i];
            if (prefix < 0 || prefix > value.Length)
                throw new InvalidDataException("a value shares more than the one before it has");
            value = [.. value.AsSpan(0, prefix), .. page.Take((int)suffixes[i]).Span];
            if (width > 0 && value.Length != width)
                throw new InvalidDataException("a value has the wrong length");
            values[i] = converter.FromBytes(value);
        }
    }

    /// <summary>BYTE_STREAM_SPLIT holds all the first bytes, then all the second, and so on.</summary>
    private static PageBytes Interleave(PageBytes page, int width, int count)
    {
        int stride = page.Remaining / width;
        if (stride < count || page.Remaining % width != 0)
            throw new InvalidDataException("a page has fewer values than it states");
        ReadOnlySpan<byte> streams = page.Take(page.Remaining).Span;
        var plain = new byte[count * width];
        for (int place = 0; place < width; place++)
        {
            for (int i = 0; i < count; i++)
                plain[(i * width) + place] = streams[(place * stride) + i];
        }
        return new PageBytes(plain);
    }

    private static InvalidDataException Unsuited() => new("a page's encoding does not suit its type");
}
