namespace CondInf.Data.Parquet;

internal enum PhysicalType
{
    Boolean,
    Int32,
    Int64,
    Int96,
    Float,
    Double,
    ByteArray,
    FixedByteArray,
}

/// <summary>What the stored values stand for.</summary>
internal enum Annotation
{
    None,
    Text,
    Unsigned,
    Decimal,
    Date,
    Time,
    Timestamp,
    Half,
    Uuid,
    Other,
}

/// <summary>A column at the top of a Parquet file's schema. The field numbers are those of parquet.thrift.</summary>
/// <param name="Leaf">Its first chunk's place in each row group.</param>
internal sealed record ParquetField(string Name, int Leaf)
{
    private const int Optional = 1,
        Repeated = 2,
        MaxScale = 1000;

    public PhysicalType Physical { get; private init; }

    /// <summary>The bytes of a value; zero for logicals, and where they vary.</summary>
    public int Width { get; private init; }

    public bool IsOptional { get; private init; }

    public bool IsNested { get; private init; }

    public Annotation Annotation { get; init; }

    /// <summary>The decimals of a decimal, or of the seconds that a time counts in.</summary>
    public int Scale { get; init; }

    /// <summary>Its dictionary holds the levels of a factor, in their order.</summary>
    public bool IsFactor { get; init; }

    /// <summary>Impala and Hive do not mark their text as such, so only its values tell it from other bytes.</summary>
    public bool MayBeText => Physical == PhysicalType.ByteArray && Annotation == Annotation.None;

    /// <summary>What it holds, if a model cannot use that.</summary>
    public string? Obstacle =>
        (Physical, Annotation) switch
        {
            _ when IsNested => "lists or nested records",
            _ when MayBeText => null,
            (PhysicalType.ByteArray or PhysicalType.FixedByteArray, Annotation.Text or Annotation.Decimal) => null,
            (PhysicalType.FixedByteArray, Annotation.Half) when Width == 2 => null,
            (PhysicalType.FixedByteArray, Annotation.Uuid) when Width == 16 => null,
            (PhysicalType.ByteArray or PhysicalType.FixedByteArray, _) => "binary values",
            (
                PhysicalType.Int32
                    or PhysicalType.Int64,
                not (Annotation.Text or Annotation.Half or Annotation.Uuid or Annotation.Other)
            ) => null,
            (_, Annotation.None) => null,
            _ => "values of an unknown type",
        };

    /// <param name="schema">The tree of fields, depth first from its root.</param>
    public static List<ParquetField> TopLevel(List<ThriftStruct> schema)
    {
        if (schema.Count == 0)
            throw new InvalidDataException("its schema is empty");
        List<ParquetField> fields = [];
        int leaves = 0;
        long descendantsLeft = 0;
        foreach (ThriftStruct element in schema.Skip(1))
        {
            int children = element.Has(5) ? element.Size(5) : 0;
            bool isLeaf = children == 0 && element.Has(1);
            if (descendantsLeft > 0)
                descendantsLeft--;
            else if (isLeaf && element.Integer(3) != Repeated)
                fields.Add(Flat(element, leaves));
            else
                fields.Add(new ParquetField(element.Text(4) ?? "", leaves) { IsNested = true });
            descendantsLeft += children;
            leaves += isLeaf ? 1 : 0;
        }
        return descendantsLeft == 0 && fields.Count == (schema[0].Integer(5) ?? 0)
            ? fields
            : throw new InvalidDataException("its schema is not a tree");
    }

    private static ParquetField Flat(ThriftStruct element, int leaf)
    {
        var physical = (PhysicalType)element.Size(1);
        (Annotation annotation, int scale) = element.Struct(10) is { } logical
            ? OfLogicalType(logical)
            : OfConvertedType(element);
        if (scale > MaxScale)
            throw new InvalidDataException("a decimal's scale is out of range");
        return new ParquetField(element.Text(4) ?? "", leaf)
        {
            Physical = physical,
            Width = physical switch
            {
                PhysicalType.Boolean or PhysicalType.ByteArray => 0,
                PhysicalType.Int32 or PhysicalType.Float => 4,
                PhysicalType.Int64 or PhysicalType.Double => 8,
                PhysicalType.Int96 => 12,
                PhysicalType.FixedByteArray when element.Size(2) > 0 => element.Size(2),
                _ => throw new InvalidDataException("a column has no known type"),
            },
            IsOptional = element.Integer(3) == Optional,
            Annotation = annotation,
            Scale = scale,
        };
    }

    private static (Annotation, int Scale) OfLogicalType(ThriftStruct logical)
    {
        ThriftStruct details = logical.RequiredStruct(logical.Choice);

        // The units are numbered from 1: milliseconds, microseconds, nanoseconds.
        int unit = details.Struct(2)?.Choice ?? 0;
        return logical.Choice switch
        {
            1 or 4 or 12 => (Annotation.Text, 0), // string, enum, JSON
            5 => (Annotation.Decimal, details.Size(1)),
            6 => (Annotation.Date, 0),
            7 when unit is >= 1 and <= 3 => (Annotation.Time, 3 * unit),
            8 when unit is >= 1 and <= 3 => (Annotation.Timestamp, 3 * unit),
            10 => (details.Required(2) == 1 ? Annotation.None : Annotation.Unsigned, 0),
            11 => (Annotation.None, 0), // always null
            14 => (Annotation.Uuid, 0),
            15 => (Annotation.Half, 0),
            _ => (Annotation.Other, 0),
        };
    }

    /// <summary>The annotations of files from before logical types.</summary>
    private static (Annotation, int Scale) OfConvertedType(ThriftStruct element) =>
        element.Integer(6) switch
        {
            null or (>= 15 and <= 18) => (Annotation.None, 0),
            0 or 4 or 19 => (Annotation.Text, 0),
            5 => (Annotation.Decimal, element.Has(7) ? element.Size(7) : 0),
            6 => (Annotation.Date, 0),
            7 => (Annotation.Time, 3),
            8 => (Annotation.Time, 6),
            9 => (Annotation.Timestamp, 3),
            10 => (Annotation.Timestamp, 6),
            >= 11 and <= 14 => (Annotation.Unsigned, 0),
            _ => (Annotation.Other, 0),
        };
}
