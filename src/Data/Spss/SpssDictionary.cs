using System.Globalization;
using System.Text;
using CondInf.Data.Files;
using CondInf.Data.Stored;

namespace CondInf.Data.Spss;

internal enum SpssCompression
{
    None,
    Bytecode,
    Zlib,
}

/// <summary>All that stands before the cases of a .sav file, as GNU PSPP's developers' guide describes it.</summary>
internal sealed class SpssDictionary
{
    private const int VariableRecord = 2,
        LabelRecord = 3,
        LabelledVariablesRecord = 4,
        DocumentRecord = 6,
        ExtensionRecord = 7,
        EndRecord = 999;

    private const int MachineIntegers = 3,
        MachineFloats = 4,
        LongNames = 13,
        VeryLongStrings = 14,
        EncodingName = 20,
        LongStringLabels = 21,
        LongStringMissingValues = 22;

    private readonly ByteReader reader;

    /// <summary>Null where text goes on from the slot before.</summary>
    private readonly List<SpssVariable?> slots = [];

    public SpssDictionary(ByteReader reader)
    {
        this.reader = reader;
        reader.Skip(64);
        reader.IsBigEndian = reader.Int32() is not (2 or 3);
        reader.Skip(4);
        Compression = (SpssCompression)reader.Int32();
        int weightSlot = reader.Int32();
        int cases = reader.Int32();
        Cases = cases < 0 ? null : cases;
        Bias = reader.Double();
        reader.Skip(84);
        if (!Enum.IsDefined(Compression))
            throw reader.Damaged("it names no known compression");

        reader.Section = "its list of variables";
        List<(int Subtype, long Start, long End)> extensions = ReadRecords();
        if (
            Variables.Count == 0
            || Variables.Exists(variable => (8L * variable.Slot) + variable.Width > 8L * slots.Count)
        )
            throw reader.Damaged("its variables do not fill a case");
        DataStart = reader.Position;
        Weight = slots.ElementAtOrDefault(weightSlot - 1);

        // In the order of their numbers, each has the names that it refers to.
        foreach ((int subtype, long start, long end) in extensions.OrderBy(extension => extension.Subtype))
        {
            reader.Seek(start);
            ReadExtension(subtype, end);
        }
    }

    public List<SpssVariable> Variables { get; } = [];

    public SpssCompression Compression { get; }

    /// <summary>Null if the writer did not know.</summary>
    public int? Cases { get; }

    /// <summary>What a compressed small integer has had added.</summary>
    public double Bias { get; }

    public double SystemMissing { get; private set; } = double.MinValue;

    public Encoding? Encoding { get; private set; }

    public SpssVariable? Weight { get; }

    public long DataStart { get; }

    public int CaseBytes => 8 * slots.Count;

    private List<(int Subtype, long Start, long End)> ReadRecords()
    {
        List<(int, long, long)> extensions = [];
        while (true)
        {
            switch (reader.Int32())
            {
                case VariableRecord:
                    ReadVariable();
                    break;
                case LabelRecord:
                    ReadValueLabels();
                    break;
                case DocumentRecord:
                    reader.Skip(80L * reader.Int32());
                    break;
                case ExtensionRecord:
                    int subtype = reader.Int32();
                    long length = (long)reader.Int32() * reader.Int32();
                    extensions.Add((subtype, reader.Position, reader.Position + length));
                    reader.Skip(length);
                    break;
                case EndRecord:
                    reader.Skip(4);
                    return extensions;
                default:
                    throw reader.Damaged("a record is of no known type");
            }
        }
    }

    private void ReadVariable()
    {
        int width = reader.Int32();
        bool hasLabel = reader.Int32() != 0;
        int missing = reader.Int32();
        int format = (reader.Int32() >> 16) & 0xFF;
        reader.Skip(4);
        var variable = new SpssVariable([.. reader.Bytes(8).AsSpan().TrimEnd((byte)' ')], slots.Count, width, format);
        if (width is < -1 or > 255 || missing is < -3 or -1 or > 3)
            throw reader.Damaged("a variable's description is not sound");
        if (hasLabel)
            reader.Skip((reader.Int32() + 3L) / 4 * 4);

        // A negative count means that the first two values are the ends of a range.
        if (missing < 0)
            variable.MissingRange = (reader.Double(), reader.Double());
        for (int i = missing < 0 ? 2 : 0; i < Math.Abs(missing); i++)
            variable.MissingValues.Add(reader.Bytes(8));
        slots.Add(width < 0 ? null : variable);
        if (width >= 0)
            Variables.Add(variable);
    }

    private void ReadValueLabels()
    {
        List<(byte[], byte[])> labels = [];
        for (int left = reader.Count(reader.Int32(), 16); left > 0; left--)
        {
            byte[] value = reader.Bytes(8);
            int length = reader.Byte();
            labels.Add((value, reader.Bytes(length)));
            reader.Skip(7 - (length % 8));
        }
        if (reader.Int32() != LabelledVariablesRecord)
            throw reader.Damaged("value labels belong to no variable");
        for (int left = reader.Count(reader.Int32(), 4); left > 0; left--)
        {
            SpssVariable variable = slots.ElementAtOrDefault(reader.Int32() - 1)
                ?? throw reader.Damaged("value labels belong to no variable");
            variable.ValueLabels.Add(labels);
        }
    }

    private void ReadExtension(int subtype, long end)
    {
        long length = end - reader.Position;
        switch (subtype)
        {
            case MachineIntegers when length == 32:
                reader.Skip(16);
                if (reader.Int32() is 2 or 3)
                    throw reader.Unsupported("with the numbers of an IBM mainframe or a VAX", "save it again in SPSS");
                reader.Skip(8);
                int codePage = reader.Int32();
                Encoding = codePage == 65001 ? Encoding.UTF8 : null;

                // Old versions put 2 or 3 whatever their code page.
                if (codePage is > 4 and < 65001)
                    Encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage);
                break;
            case MachineFloats when length == 24:
                SystemMissing = reader.Double();
                break;
            case LongNames:
                foreach ((SpssVariable variable, string name) in Pairs(length))
                    variable.LongName = Encoding.Latin1.GetBytes(name);
                break;
            case VeryLongStrings:
                foreach ((SpssVariable variable, string width) in Pairs(length))
                    JoinSegments(variable, width);
                break;
            case EncodingName:
                Encoding = StoredEncoding.Find(Encoding.Latin1.GetString(reader.Bytes(length))) ?? Encoding;
                break;
            case LongStringLabels:
                while (reader.Position < end)
                    ReadLongStringLabels();
                break;
            case LongStringMissingValues:
                while (reader.Position < end)
                    ReadLongStringMissingValues();
                break;
        }
    }

    /// <summary>Entries <c>SHORT=value</c> between tabs. Latin-1 stands for the bytes, whatever they encode.</summary>
    private List<(SpssVariable, string)> Pairs(long length)
    {
        Dictionary<string, SpssVariable> byName = new(StringComparer.Ordinal);
        foreach (SpssVariable variable in Variables)
            byName.TryAdd(Encoding.Latin1.GetString(variable.ShortName), variable);
        List<(SpssVariable, string)> pairs = [];
        foreach (string entry in Encoding.Latin1.GetString(reader.Bytes(length)).Split('\t'))
        {
            if (
                entry.Trim('\0').Split('=', 2) is [string name, string value]
                && byName.Remove(name, out SpssVariable? variable)
            )
                pairs.Add((variable, value));
        }
        return pairs;
    }

    private void JoinSegments(SpssVariable first, string statedWidth)
    {
        const int BytesForASegment = 252;
        int next = Variables.FindIndex(variable => ReferenceEquals(variable, first)) + 1;
        bool isNumber = ushort.TryParse(statedWidth, CultureInfo.InvariantCulture, out ushort width);
        int further = (width - 1) / BytesForASegment;
        if (!isNumber || next == 0 || next + further > Variables.Count)
            throw reader.Damaged("a long text lacks its segments");
        first.Continuations.AddRange(Variables.GetRange(next, further));
        Variables.RemoveRange(next, further);
    }

    private void ReadLongStringLabels()
    {
        SpssVariable? variable = Named(Sized());
        reader.Skip(4);
        List<(byte[], byte[])> labels = [];
        for (int left = reader.Count(reader.Int32(), 8); left > 0; left--)
            labels.Add((Sized(), Sized()));
        variable?.ValueLabels.Add(labels);
    }

    private void ReadLongStringMissingValues()
    {
        SpssVariable? variable = Named(Sized());
        int count = reader.Byte();
        int length = reader.Int32();
        for (int i = 0; i < count; i++)
        {
            // Older versions of PSPP and ReadStat repeat the length before each value.
            long start = reader.Position;
            if (i > 0 && reader.Int32() != length)
                reader.Seek(start);
            byte[] value = reader.Bytes(length);
            variable?.MissingValues.Add(value);
        }
    }

    private byte[] Sized() => reader.Bytes(reader.Int32());

    /// <summary>A variable of text.</summary>
    private SpssVariable? Named(byte[] name) =>
        Variables.Find(variable =>
            variable.Width > 0
            && (name.AsSpan().SequenceEqual(variable.LongName) || name.AsSpan().SequenceEqual(variable.ShortName))
        );
}
