using System.Text;
using CondInf.Data.Files;

namespace CondInf.Data.Parquet;

/// <summary>A struct in Thrift's compact protocol, in which Parquet writes its footer and its page headers.</summary>
internal sealed class ThriftStruct
{
    private const int MaxDepth = 32;

    private readonly Dictionary<int, object> fields = [];

    private enum Wire
    {
        Stop,
        True,
        False,
        Byte,
        Int16,
        Int32,
        Int64,
        Double,
        Binary,
        List,
        Set,
        Map,
        Struct,
        Uuid,
    }

    /// <summary>Which member a union holds.</summary>
    public int Choice => fields.Keys.FirstOrDefault();

    /// <exception cref="InvalidDataException">The bytes are no struct.</exception>
    public static ThriftStruct Read(ByteReader reader) => ReadStruct(reader, 0);

    public bool Has(int id) => fields.ContainsKey(id);

    /// <summary>Also a logical, as 0 or 1.</summary>
    public long? Integer(int id) => fields.GetValueOrDefault(id) as long?;

    public long Required(int id) => Integer(id) ?? throw Lacking();

    /// <summary>A size or a count.</summary>
    public int Size(int id) =>
        Required(id) is >= 0 and < int.MaxValue and long size
            ? (int)size
            : throw new InvalidDataException("a size is out of range");

    public string? Text(int id) => fields.GetValueOrDefault(id) is byte[] bytes ? Encoding.UTF8.GetString(bytes) : null;

    public ThriftStruct? Struct(int id) => fields.GetValueOrDefault(id) as ThriftStruct;

    public ThriftStruct RequiredStruct(int id) => Struct(id) ?? throw Lacking();

    public List<ThriftStruct> Structs(int id) =>
        fields.GetValueOrDefault(id) is List<object> items
            ? items.ConvertAll(item => item as ThriftStruct ?? throw Lacking())
            : [];

    /// <summary>An item of a list that <see cref="Structs"/> has shown to be long enough.</summary>
    public ThriftStruct StructAt(int id, int index) => (ThriftStruct)((List<object>)fields[id])[index];

    private static InvalidDataException Lacking() => new("a required field is absent");

    private static ThriftStruct ReadStruct(ByteReader reader, int depth)
    {
        var result = new ThriftStruct();
        int id = 0;
        while (true)
        {
            byte header = reader.Byte();
            var wire = (Wire)(header & 15);
            if (wire == Wire.Stop)
                return result;
            id = header >> 4 == 0 ? (int)PageBytes.Unzigzag(Varint(reader)) : id + (header >> 4);
            result.fields[id] = wire switch
            {
                Wire.True => 1L,
                Wire.False => 0L,
                _ => ReadValue(reader, wire, depth + 1),
            };
        }
    }

    private static object ReadValue(ByteReader reader, Wire wire, int depth)
    {
        if (depth > MaxDepth)
            throw new InvalidDataException("its fields are nested too deeply");
        return wire switch
        {
            Wire.True or Wire.False or Wire.Byte => (long)(sbyte)reader.Byte(),
            Wire.Int16 or Wire.Int32 or Wire.Int64 => PageBytes.Unzigzag(Varint(reader)),
            Wire.Double => reader.Bytes(8),
            Wire.Uuid => reader.Bytes(16),
            Wire.Binary => reader.Bytes((long)Varint(reader)),
            Wire.List or Wire.Set => ReadList(reader, depth),
            Wire.Map => ReadMap(reader, depth),
            Wire.Struct => ReadStruct(reader, depth),
            _ => throw new InvalidDataException("a field has an unknown type"),
        };
    }

    private static List<object> ReadList(ByteReader reader, int depth)
    {
        byte header = reader.Byte();
        int count = reader.Count(header >> 4 == 15 ? (long)Varint(reader) : header >> 4, 1);
        List<object> items = [];
        for (int i = 0; i < count; i++)
            items.Add(ReadValue(reader, (Wire)(header & 15), depth + 1));
        return items;
    }

    /// <summary>Keys and values in turn.</summary>
    private static List<object> ReadMap(ByteReader reader, int depth)
    {
        int count = reader.Count((long)Varint(reader), 2);
        int wires = count == 0 ? 0 : reader.Byte();
        List<object> items = [];
        for (int i = 0; i < count; i++)
        {
            items.Add(ReadValue(reader, (Wire)(wires >> 4), depth + 1));
            items.Add(ReadValue(reader, (Wire)(wires & 15), depth + 1));
        }
        return items;
    }

    private static ulong Varint(ByteReader reader)
    {
        ulong value = 0;
        for (int shift = 0; shift < 64; shift += 7)
        {
            byte next = reader.Byte();
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
                return value;
        }
        throw new InvalidDataException("a number is too long");
    }
}
