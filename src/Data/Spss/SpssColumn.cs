using CondInf.Data.Files;
using CondInf.Data.Stored;
using CondInf.Data.Values;

namespace CondInf.Data.Spss;

/// <summary>Collects one variable from the cases, without the values that the file declares missing.</summary>
internal sealed class SpssColumn(
    SpssVariable variable,
    SpssDictionary dictionary,
    ByteReader reader,
    StoredEncoding decoder
)
{
    /// <summary>SPSS counts seconds from 1582-10-14.</summary>
    private const double SecondsTo1970 = 12_219_379_200;

    private readonly List<double> numbers = [];
    private readonly List<int> codes = [];
    private readonly TextCodes texts = new();
    private readonly double[] missingNumbers =
    [
        .. variable.MissingValues.Where(_ => variable.Width == 0).Select(value => reader.Double(value)),
    ];

    public void Add(ReadOnlySpan<byte> values)
    {
        if (variable.Width == 0)
        {
            numbers.Add(Number(reader.Double(values[(8 * variable.Slot)..])));
            return;
        }
        ReadOnlySpan<byte> text = values.Slice(8 * variable.Slot, variable.Width);
        foreach (SpssVariable segment in variable.Continuations)
            text = (byte[])[.. text, .. values.Slice(8 * segment.Slot, segment.Width)];
        codes.Add(texts.CodeOf(Text(text)));
    }

    public StoredColumn ToColumn()
    {
        IEnumerable<(byte[] Value, byte[] Label)> labels = variable.ValueLabels.SelectMany(set => set);
        if (variable.Width == 0)
        {
            Dictionary<double, string> byNumber = [];
            foreach ((byte[] value, byte[] label) in labels)
                byNumber[reader.Double(value)] = Text(label);
            return new StoredNumbers([.. numbers], variable.Meaning) { ValueLabels = byNumber };
        }
        Dictionary<string, string> byText = [];
        foreach ((byte[] value, byte[] label) in labels)
            byText[Text(value)] = Text(label);
        StoredText column = texts.ToColumn([.. codes], TextMeaning.Text);
        HashSet<string?> missing = [.. variable.MissingValues.Select(value => Text(value))];
        return column with
        {
            Texts = Array.ConvertAll(column.Texts, text => missing.Contains(text) ? null : text),
            ValueLabels = byText,
        };
    }

    private double Number(double value)
    {
        bool isInRange = variable.MissingRange is var (low, high) && value >= low && value <= high;
        if (value == dictionary.SystemMissing || isInRange || missingNumbers.AsSpan().Contains(value))
            return double.NaN;
        return variable.Meaning switch
        {
            NumberMeaning.Date => DateText.FromSeconds(value - SecondsTo1970),
            NumberMeaning.Time => value / TimeText.SecondsInADay,
            _ => value,
        };
    }

    private string Text(ReadOnlySpan<byte> bytes) => decoder.Decode(bytes.TrimEnd(" \0"u8), dictionary.Encoding);
}
