using CondInf.Data.Cells;
using CondInf.Data.Files;
using CondInf.Data.Stored;
using CondInf.Model.Diagnostics;

namespace CondInf.Data.Parquet;

/// <summary>Reads the flat columns of a Parquet file. The field numbers are those of parquet.thrift.</summary>
internal sealed class ParquetFile(
    ByteReader reader,
    StoredEncoding decoder,
    List<ParquetField> fields,
    List<ThriftStruct> groups
) : IStoredFile
{
    private const string Rewrite = "write it again with Arrow's default settings, or export it as CSV";

    public IReadOnlyList<string> Names { get; } = fields.ConvertAll(column => column.Name);

    /// <summary>The footer's own count is wrong in the files of some writers.</summary>
    public long? StatedRows { get; } = groups.Sum(group => (long)group.Size(3));

    public static ParquetFile Open(ByteReader reader, StoredEncoding decoder)
    {
        try
        {
            ThriftStruct footer = ReadFooter(reader);
            List<ParquetField> fields = ParquetField.TopLevel(footer.Structs(2));
            if (footer.Structs(5).Find(pair => pair.Text(1) == ArrowSchema.Key)?.Text(2) is { } arrow)
                fields = ArrowSchema.Annotate(fields, arrow);
            var file = new ParquetFile(reader, decoder, fields, footer.Structs(4).FindAll(group => group.Size(3) > 0));
            file.CheckRowCounts();
            return file;
        }
        catch (InvalidDataException fault)
        {
            throw reader.Damaged(fault.Message);
        }
    }

    public string? Obstacle(int position)
    {
        ParquetField field = fields[position];
        if (field.Obstacle is not null)
            return field.Obstacle;
        if (groups.Exists(group => Chunk(group, field).Has(8)))
            return "encrypted values";
        if (groups.Exists(group => Chunk(group, field).Text(1) is [_, ..]))
            return "references to other files";
        if (!field.MayBeText)
            return null;
        var converter = new ValueConverter(field, asLabels: true, decoder);
        ReadValues(converter);
        return converter.HasBinary ? "binary values" : null;
    }

    public StoredRows Read(List<ColumnPlan> plans) => new((int)StatedRows!, [.. plans.Select(Read)], []);

    private StoredColumn Read(ColumnPlan plan)
    {
        var converter = new ValueConverter(fields[plan.Position], plan.AsLabels, decoder);
        return converter.ToColumn(ReadValues(converter));
    }

    private double[] ReadValues(ValueConverter converter)
    {
        ParquetField field = converter.Field;
        DataLimits.CheckColumns(reader.File, StatedRows!.Value, 1);
        double[] values = LargeArray.Of<double>((int)StatedRows!);
        int first = 0;
        foreach (ThriftStruct group in groups)
        {
            int rows = group.Size(3);
            reader.Section =
                $"column {Phrases.Quote(field.Name)}, rows {Phrases.Count(first + 1)} to {Phrases.Count(first + rows)}";
            try
            {
                new ColumnChunk(reader, Chunk(group, field).RequiredStruct(3), converter).Read(
                    values.AsSpan(first, rows)
                );
            }
            catch (InvalidDataException fault)
            {
                throw reader.Damaged(fault.Message);
            }
            catch (NotSupportedException feature)
            {
                throw reader.Unsupported($"with {feature.Message} in column {Phrases.Quote(field.Name)}", Rewrite);
            }
            first += rows;
        }
        return values;
    }

    /// <summary>The file ends in its footer, the footer's length, and the four letters that it begins with.</summary>
    private static ThriftStruct ReadFooter(ByteReader reader)
    {
        if (reader.Bytes(4).AsSpan().SequenceEqual("PARE"u8))
            throw reader.Unsupported("that is encrypted", "write it again without encryption");
        reader.Section = "its data, before the footer that describes it";
        reader.Seek(reader.Length - 8);
        int length = reader.Int32();
        if (!reader.Bytes(4).AsSpan().SequenceEqual("PAR1"u8))
            throw reader.CutShort();
        reader.Section = "its footer";
        reader.Seek(reader.Length - 8 - length);
        return ThriftStruct.Read(reader);
    }

    /// <summary>Before anything is allocated for them.</summary>
    private void CheckRowCounts()
    {
        foreach (ThriftStruct group in groups)
        {
            List<ThriftStruct> chunks = group.Structs(1);
            foreach (ParquetField field in fields.Where(field => !field.IsNested))
            {
                if (field.Leaf >= chunks.Count)
                    throw new InvalidDataException("a row group lacks a column");
                if (chunks[field.Leaf].Struct(3) is { } metadata && metadata.Required(5) != group.Size(3))
                    throw new InvalidDataException("its columns differ in length");
            }
        }
    }

    private static ThriftStruct Chunk(ThriftStruct group, ParquetField field) => group.StructAt(1, field.Leaf);
}
