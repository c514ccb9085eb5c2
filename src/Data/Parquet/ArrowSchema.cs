using System.Buffers.Binary;

namespace CondInf.Data.Parquet;

/// <summary>
/// Parquet has no durations and no factors. Arrow, and so R and pandas, note them in a schema of their own: a
/// FlatBuffers message, whose slots are numbered as in Arrow's Message.fbs and Schema.fbs.
/// </summary>
internal sealed class ArrowSchema(byte[] message)
{
    public const string Key = "ARROW:schema";

    private const int DurationType = 18,
        Milliseconds = 1;

    public static List<ParquetField> Annotate(List<ParquetField> fields, string base64)
    {
        var bytes = new byte[base64.Length];
        return Convert.TryFromBase64String(base64, bytes, out int length)
            ? new ArrowSchema(bytes[..length]).Annotate(fields)
            : throw Unsound();
    }

    private List<ParquetField> Annotate(List<ParquetField> fields)
    {
        // The message follows its length, and in later versions a marker before that.
        long root = Follow(Int32(0) == -1 ? 8 : 4);
        long schema = Follow(Slot(root, 2) ?? throw Unsound());
        if (Slot(schema, 1) is not { } slot)
            return fields;
        long vector = Follow(slot);
        if (Int32(vector) != fields.Count)
            return fields;
        return [.. fields.Select((field, i) => Annotate(field, Follow(vector + 4 + (4L * i))))];
    }

    private ParquetField Annotate(ParquetField field, long table)
    {
        bool isDuration = Slot(table, 2) is { } type && Bytes(type, 1)[0] == DurationType;
        if (!isDuration || field is not { Physical: PhysicalType.Int64, Annotation: Annotation.None })
            return field with { IsFactor = Slot(table, 4) is not null };

        // The units are numbered from 0: seconds, milliseconds, microseconds, nanoseconds.
        long duration = Follow(Slot(table, 3) ?? throw Unsound());
        int unit = Slot(duration, 0) is { } place ? UInt16(place) : Milliseconds;
        return unit <= 3 ? field with { Annotation = Annotation.Time, Scale = 3 * unit } : throw Unsound();
    }

    /// <summary>Where a table has a field; null if it leaves that at its default.</summary>
    private long? Slot(long table, int index)
    {
        long directory = table - Int32(table);
        int entry = 4 + (2 * index);
        int offset = entry < UInt16(directory) ? UInt16(directory + entry) : 0;
        return offset == 0 ? null : table + offset;
    }

    private long Follow(long place) => place + Int32(place);

    private int Int32(long place) => BinaryPrimitives.ReadInt32LittleEndian(Bytes(place, 4));

    private int UInt16(long place) => BinaryPrimitives.ReadUInt16LittleEndian(Bytes(place, 2));

    private ReadOnlySpan<byte> Bytes(long place, int count) =>
        place >= 0 && place + count <= message.Length ? message.AsSpan((int)place, count) : throw Unsound();

    private static InvalidDataException Unsound() => new("its Arrow schema is not sound");
}
