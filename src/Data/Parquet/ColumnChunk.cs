using CondInf.Data.Files;

namespace CondInf.Data.Parquet;

/// <summary>
/// Reads the pages of one flat column in one row group. The field numbers are those of parquet.thrift.
/// </summary>
/// <param name="metadata">Its ColumnMetaData.</param>
internal sealed class ColumnChunk(ByteReader reader, ThriftStruct metadata, ValueConverter converter)
{
    private const int DataPage = 0,
        DictionaryPage = 2,
        DataPageV2 = 3;

    /// <summary>Early writers misstate a chunk's size, so only a large page is held against it.</summary>
    private const int LargePageBytes = 1 << 22;

    private readonly PageCodec codec = (PageCodec)metadata.Size(4);
    private double[]? dictionary;

    /// <param name="rows">Gets NaN for each null.</param>
    public void Read(Span<double> rows)
    {
        // Writers put zero for an offset that they lack.
        long dataStart = metadata.Required(9);
        long dictionaryStart = metadata.Integer(11) ?? 0;
        reader.Seek(
            dictionaryStart > 0 && (dictionaryStart < dataStart || dataStart == 0) ? dictionaryStart : dataStart
        );
        while (!rows.IsEmpty)
        {
            ThriftStruct header = ThriftStruct.Read(reader);
            byte[] packed = reader.Bytes(header.Size(3));
            int length = header.Size(2);
            if (header.Integer(4) is { } sum && (uint)sum != PageCodecs.Crc32(packed))
                throw new InvalidDataException("a page fails its checksum");
            if (length > LargePageBytes && length > metadata.Required(6))
                throw new InvalidDataException("a page is larger than its column");
            switch (header.Required(1))
            {
                case DictionaryPage:
                    ReadDictionary(header.RequiredStruct(7), Inflate(packed, length));
                    break;
                case DataPage:
                    rows = rows[ReadPage(header.RequiredStruct(5), Inflate(packed, length), rows)..];
                    break;
                case DataPageV2:
                    rows = rows[ReadPageV2(header.RequiredStruct(8), new PageBytes(packed), length, rows)..];
                    break;
            }
        }
    }

    private PageBytes Inflate(ReadOnlyMemory<byte> packed, int length) =>
        new(PageCodecs.Inflate(codec, packed, length));

    private void ReadDictionary(ThriftStruct header, PageBytes page)
    {
        if (header.Size(1) > 8L * page.Remaining)
            throw new InvalidDataException("a dictionary has fewer values than it states");
        dictionary = new double[header.Size(1)];
        converter.HasDictionary = true;
        PageValues.Decode(page, PageEncoding.Plain, converter, dictionary);
    }

    /// <returns>The rows of the page.</returns>
    private int ReadPage(ThriftStruct header, PageBytes page, Span<double> rows)
    {
        int count = RowCount(header, rows);
        long[]? defined = converter.Field.IsOptional ? new long[count] : null;
        if (defined is not null && (PageEncoding)header.Size(3) == PageEncoding.BitPacked)
            IntegerEncodings.HighBitsFirst(page, defined);
        else if (defined is not null)
            IntegerEncodings.Hybrid(new PageBytes(page.TakeSized()), 1, defined);
        ReadValues(page, (PageEncoding)header.Size(2), defined, rows[..count]);
        return count;
    }

    /// <summary>In the second version the levels come first, and are never compressed.</summary>
    private int ReadPageV2(ThriftStruct header, PageBytes page, int length, Span<double> rows)
    {
        int count = RowCount(header, rows);
        int repetitionBytes = page.Take(header.Size(6)).Length;
        ReadOnlyMemory<byte> levels = page.Take(header.Size(5));
        long[]? defined = converter.Field.IsOptional ? new long[count] : null;
        if (defined is not null)
            IntegerEncodings.Hybrid(new PageBytes(levels), 1, defined);
        int valueBytes = length - repetitionBytes - levels.Length;
        if (valueBytes < 0)
            throw new InvalidDataException("a page is smaller than its levels");
        if (header.Integer(7) != 0 && page.Remaining > 0)
            page = Inflate(page.Take(page.Remaining), valueBytes);
        ReadValues(page, (PageEncoding)header.Size(4), defined, rows[..count]);
        return count;
    }

    private static int RowCount(ThriftStruct header, Span<double> rows) =>
        header.Size(1) <= rows.Length ? header.Size(1) : throw new InvalidDataException("its pages have too many rows");

    /// <param name="defined">One for each row with a value, and zero for a null. Nulls have no place in the page.</param>
    private void ReadValues(PageBytes page, PageEncoding encoding, long[]? defined, Span<double> rows)
    {
        if (defined.AsSpan().ContainsAnyExcept(0, 1))
            throw new InvalidDataException("a definition level is out of range");
        int count = defined is null ? rows.Length : defined.AsSpan().Count(1);
        if (encoding is PageEncoding.PlainDictionary or PageEncoding.RunLengthDictionary)
            LookUp(page, rows[..count]);
        else
            PageValues.Decode(page, encoding, converter, rows[..count]);

        // From the end, so that no value is overwritten before it has moved.
        for (int row = rows.Length - 1; defined is not null && row >= 0; row--)
        {
            count -= (int)defined[row];
            rows[row] = defined[row] == 1 ? rows[count] : double.NaN;
        }
    }

    private void LookUp(PageBytes page, Span<double> values)
    {
        if (values.IsEmpty)
            return;
        var indices = new long[values.Length];
        IntegerEncodings.Hybrid(page, page.Byte(), indices);
        for (int i = 0; i < values.Length; i++)
        {
            if (dictionary is null || indices[i] >= dictionary.Length)
                throw new InvalidDataException("a value is not in its dictionary");
            values[i] = dictionary[indices[i]];
        }
    }
}
