using System.Globalization;
using System.Text;
using CondInf.Data.Files;
using CondInf.Data.Stored;

namespace CondInf.Data.Stata;

/// <summary>
/// All that stands before the rows of a .dta file, as Stata's <c>help dta</c> describes it. From format 117 on, the
/// same sections stand between tags.
/// </summary>
internal sealed class StataHeader
{
    private const int FirstRelease = 110,
        LastRelease = 121;

    private readonly ByteReader reader;
    private readonly StoredEncoding decoder;

    public StataHeader(ByteReader reader, StoredEncoding decoder)
    {
        this.reader = reader;
        this.decoder = decoder;
        Release = reader.Byte();
        if (Release == '<')
        {
            Expect("stata_dta><header><release>");
            if (!int.TryParse(reader.Bytes(3), CultureInfo.InvariantCulture, out int release) || release < 117)
                throw reader.Damaged("it names no format");
            Release = release;
        }
        if (Release is < FirstRelease or > LastRelease)
            throw reader.Unsupported(
                $"in format {Release}",
                "save it again in Stata, with `saveold` if that is newer than Stata 19"
            );
        (int count, Rows) = IsTagged ? ReadTaggedSizes() : ReadPlainSizes();
        reader.Section = "its list of variables";
        ReadVariables(reader.Count(count, NameBytes));
        SkipCharacteristics();
        Tag("<data>");
    }

    public int Release { get; }

    public bool IsTagged => Release >= 117;

    public long Rows { get; }

    public int RowBytes { get; private set; }

    public List<StataVariable> Variables { get; } = [];

    public int NameBytes => Release >= 118 ? 129 : 33;

    /// <summary>The formats for more than 32,767 variables.</summary>
    public bool IsWide => Release is 119 or 121;

    /// <summary>Text up to its first zero. Formats before 118 do not say how it is encoded.</summary>
    public string Text(ReadOnlySpan<byte> bytes) =>
        decoder.Decode(StoredEncoding.UpToZero(bytes), Release >= 118 ? Encoding.UTF8 : null);

    /// <summary>Passes a tag, in the formats that have them.</summary>
    public void Tag(string tag)
    {
        if (IsTagged)
            Expect(tag);
    }

    /// <summary>Passes these letters if they come next.</summary>
    public bool Accept(string letters)
    {
        if (Ascii.Equals(reader.Bytes(letters.Length), letters))
            return true;
        reader.Seek(reader.Position - letters.Length);
        return false;
    }

    private void Expect(string letters)
    {
        if (!Accept(letters))
            throw reader.Damaged($"`{letters}` is not where it should be");
    }

    private (int Variables, long Rows) ReadPlainSizes()
    {
        reader.IsBigEndian = reader.Byte() == 1;
        reader.Skip(2);
        (int, long) sizes = (reader.UInt16(), reader.Int32());
        reader.Skip(81 + 18);
        return sizes;
    }

    private (int Variables, long Rows) ReadTaggedSizes()
    {
        Expect("</release><byteorder>");
        reader.IsBigEndian = !Accept("LSF");
        Expect(reader.IsBigEndian ? "MSF</byteorder><K>" : "</byteorder><K>");
        int variables = (int)reader.Unsigned(IsWide ? 4 : 2);
        Expect("</K><N>");
        long rows = (long)reader.Unsigned(Release == 117 ? 4 : 8);
        Expect("</N><label>");
        reader.Skip(Release == 117 ? reader.Byte() : reader.UInt16());
        Expect("</label><timestamp>");
        reader.Skip(reader.Byte());
        Expect("</timestamp></header><map>");
        reader.Skip(14 * 8);
        Expect("</map>");
        return (variables, rows);
    }

    private void ReadVariables(int count)
    {
        int formatBytes = Release switch
        {
            >= 118 => 57,
            >= 114 => 49,
            _ => 12,
        };
        byte[][] types = Section("variable_types", count, IsTagged ? 2 : 1);
        byte[][] names = Section("varnames", count, NameBytes);
        Section("sortlist", count + 1, IsWide ? 4 : 2);
        byte[][] formats = Section("formats", count, formatBytes);
        byte[][] labelSets = Section("value_label_names", count, NameBytes);
        Section("variable_labels", count, Release >= 118 ? 321 : 81);
        for (int i = 0; i < count; i++)
        {
            (StataType type, int width) = TypeOf((int)reader.Unsigned(types[i]));
            Variables.Add(
                new StataVariable(Text(names[i]), type, RowBytes, width, Text(formats[i]), Text(labelSets[i]))
            );
            RowBytes += width;
        }
    }

    private byte[][] Section(string name, int count, int bytesEach)
    {
        Tag($"<{name}>");
        var entries = new byte[reader.Count(count, bytesEach)][];
        for (int i = 0; i < entries.Length; i++)
            entries[i] = reader.Bytes(bytesEach);
        Tag($"</{name}>");
        return entries;
    }

    private (StataType, int Width) TypeOf(int code) =>
        (Release, code) switch
        {
            (110, 'b') or (> 110 and < 117, 251) or (_, 65530) => (StataType.Byte, 1),
            (110, 'i') or (> 110 and < 117, 252) or (_, 65529) => (StataType.Int, 2),
            (110, 'l') or (> 110 and < 117, 253) or (_, 65528) => (StataType.Long, 4),
            (110, 'f') or (> 110 and < 117, 254) or (_, 65527) => (StataType.Float, 4),
            (110, 'd') or (> 110 and < 117, 255) or (_, 65526) => (StataType.Double, 8),
            (110, > 127) => (StataType.Text, code - 127),
            (> 110, <= 2045) => (StataType.Text, code),
            (_, 32768) => (StataType.LongText, 8),
            (>= 120, 65525) => (StataType.Alias, 0),
            _ => throw reader.Damaged("a variable has no known type"),
        };

    private void SkipCharacteristics()
    {
        Tag("<characteristics>");
        while (IsTagged ? Accept("<ch>") : reader.Byte() != 0)
        {
            reader.Skip(reader.Int32());
            Tag("</ch>");
        }
        if (IsTagged)
            Expect("</characteristics>");
        else
            reader.Skip(4);
    }
}
