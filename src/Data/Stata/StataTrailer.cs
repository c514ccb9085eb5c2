using CondInf.Data.Files;

namespace CondInf.Data.Stata;

/// <summary>What follows the rows of a .dta file: its long texts and its value labels.</summary>
internal sealed class StataTrailer
{
    private readonly ByteReader reader;
    private readonly StataHeader header;
    private readonly Dictionary<(ulong Variable, ulong Row), (long Start, int Length)> longTexts = [];

    public StataTrailer(ByteReader reader, StataHeader header)
    {
        this.reader = reader;
        this.header = header;
        reader.Section = "its long texts";
        header.Tag("</data><strls>");
        while (header.IsTagged && header.Accept("GSO"))
        {
            (ulong, ulong) key = (reader.Unsigned(4), reader.Unsigned(header.Release == 117 ? 4 : 8));
            reader.Skip(1);
            int length = reader.Int32();
            longTexts[key] = (reader.Position, length);
            reader.Skip(length);
        }
        reader.Section = "its value labels";
        header.Tag("</strls><value_labels>");
        while (header.IsTagged ? header.Accept("<lbl>") : reader.Remaining > 0)
        {
            ReadLabelSet();
            header.Tag("</lbl>");
        }
        header.Tag("</value_labels></stata_dta>");
    }

    public Dictionary<string, Dictionary<double, string>> LabelSets { get; } = [];

    /// <param name="cells">Each holds, in eight bytes, the variable and the row that first had its text.</param>
    public string[] LongTexts(ulong[] cells)
    {
        int variableBits = header.Release == 117 ? 32 : 16;

        // The wide formats give the variable three bytes, but ReadStat, and so haven, keeps to two.
        if (header.IsWide && Array.TrueForAll(cells, cell => cell == 0 || longTexts.ContainsKey(KeyOf(cell, 24))))
            variableBits = 24;
        return Array.ConvertAll(cells, cell => cell == 0 ? "" : LongText(KeyOf(cell, variableBits)));
    }

    private (ulong Variable, ulong Row) KeyOf(ulong cell, int variableBits) =>
        reader.IsBigEndian
            ? (cell >> (64 - variableBits), cell & (ulong.MaxValue >> variableBits))
            : (cell & ((1UL << variableBits) - 1), cell >> variableBits);

    private string LongText((ulong Variable, ulong Row) key)
    {
        if (!longTexts.TryGetValue(key, out (long Start, int Length) place))
            throw reader.Damaged("a row refers to a long text that is absent");
        reader.Seek(place.Start);
        return header.Text(reader.Bytes(place.Length));
    }

    private void ReadLabelSet()
    {
        reader.Skip(4);
        string name = header.Text(reader.Bytes(header.NameBytes));
        reader.Skip(3);
        int count = reader.Int32();
        int textBytes = reader.Int32();
        var offsets = new int[reader.Count(count, 8)];
        var values = new int[count];
        for (int i = 0; i < count; i++)
            offsets[i] = reader.Int32();
        for (int i = 0; i < count; i++)
            values[i] = reader.Int32();
        byte[] text = reader.Bytes(textBytes);
        Dictionary<double, string> labels = [];
        for (int i = 0; i < count; i++)
        {
            if (offsets[i] < 0 || offsets[i] > text.Length)
                throw reader.Damaged("a label lies outside its table");
            labels[values[i]] = header.Text(text.AsSpan(offsets[i]));
        }
        LabelSets[name] = labels;
    }
}
