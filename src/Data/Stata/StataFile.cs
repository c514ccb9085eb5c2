using CondInf.Data.Cells;
using CondInf.Data.Files;
using CondInf.Data.Stored;
using CondInf.Model.Diagnostics;

namespace CondInf.Data.Stata;

/// <summary>Reads a Stata data set, .dta.</summary>
internal sealed class StataFile : IStoredFile
{
    private readonly ByteReader reader;
    private readonly StataHeader header;
    private readonly StataTrailer trailer;
    private readonly long dataStart;

    public StataFile(ByteReader reader, StoredEncoding decoder)
    {
        this.reader = reader;
        header = new StataHeader(reader, decoder);
        Names = header.Variables.ConvertAll(variable => variable.Name);
        dataStart = reader.Position;
        reader.Section = "its rows";
        reader.Skip(reader.Fitting(header.Rows, header.RowBytes) * header.RowBytes);
        trailer = new StataTrailer(reader, header);
    }

    public IReadOnlyList<string> Names { get; }

    public long? StatedRows => header.Rows;

    public string? Obstacle(int position) =>
        header.Variables[position].Type == StataType.Alias ? "references to another frame" : null;

    public StoredRows Read(List<ColumnPlan> plans)
    {
        int rows = (int)header.Rows;
        List<Collector> columns = plans.ConvertAll(plan => new Collector(this, header.Variables[plan.Position], rows));
        var values = new byte[header.RowBytes];
        reader.Section = "its rows";
        reader.Seek(dataStart);
        for (int row = 0; row < rows; row++)
        {
            reader.Fill(values);
            foreach (Collector column in columns)
                column.Add(row, values);
        }
        return new StoredRows(rows, [.. columns.Select(column => column.ToColumn())], AbsentLabels(plans));
    }

    /// <summary>The largest values of each type stand for <c>.</c> and, from format 113, <c>.a</c> to <c>.z</c>.</summary>
    private double Number(StataType type, ReadOnlySpan<byte> cell)
    {
        ulong bits = reader.Unsigned(cell);
        int letters = header.Release >= 113 ? 26 : 0;
        (double value, double firstMissing) = type switch
        {
            StataType.Byte => ((sbyte)bits, sbyte.MaxValue - letters),
            StataType.Int => ((short)bits, short.MaxValue - letters),
            StataType.Long => ((int)bits, int.MaxValue - letters),
            StataType.Float => (StoredNumbers.Widen(BitConverter.UInt32BitsToSingle((uint)bits)), Math.ScaleB(1, 127)),
            _ => (BitConverter.UInt64BitsToDouble(bits), Math.ScaleB(1, 1023)),
        };
        return value < firstMissing ? value : double.NaN;
    }

    /// <summary>A file without tags has no mark at its end, so a cut between its sets of labels shows only so.</summary>
    private ImmutableArray<Diagnostic> AbsentLabels(List<ColumnPlan> plans) =>
        [
            .. plans
                .Select(plan => header.Variables[plan.Position])
                .Where(variable =>
                    !header.IsTagged && variable.LabelSet != "" && !trailer.LabelSets.ContainsKey(variable.LabelSet)
                )
                .Select(variable =>
                    DataProblems.AbsentValueLabels.At(
                        null,
                        $"{reader.File} lacks the value labels {Phrases.Quote(variable.LabelSet)} of column {Phrases.Quote(variable.Name)}, and may be cut short",
                        "copy or save it again; if the values are categories, declare the column a `factor`"
                    )
                ),
        ];

    private sealed class Collector(StataFile file, StataVariable variable, int rows)
    {
        private readonly double[] numbers = IsText(variable) ? [] : new double[rows];
        private readonly int[] codes = IsText(variable) ? new int[rows] : [];
        private readonly TextCodes texts = new();
        private readonly OrderedDictionary<ulong, int> keys = [];

        public void Add(int row, ReadOnlySpan<byte> values)
        {
            ReadOnlySpan<byte> cell = values.Slice(variable.Offset, variable.Width);
            switch (variable.Type)
            {
                case StataType.Text:
                    codes[row] = texts.CodeOf(file.header.Text(cell));
                    break;
                case StataType.LongText:
                    ulong key = file.reader.Unsigned(cell);
                    keys.TryAdd(key, keys.Count);
                    codes[row] = keys[key];
                    break;
                default:
                    numbers[row] = file.Number(variable.Type, cell);
                    break;
            }
        }

        public StoredColumn ToColumn() =>
            variable.Type switch
            {
                StataType.Text => texts.ToColumn(codes, TextMeaning.Text),
                StataType.LongText => new StoredText(codes, file.trailer.LongTexts([.. keys.Keys]), TextMeaning.Text),
                _ => StataDates.Interpret(numbers, variable.Format) with
                {
                    ValueLabels =
                        variable.LabelSet == "" ? null : file.trailer.LabelSets.GetValueOrDefault(variable.LabelSet),
                },
            };

        private static bool IsText(StataVariable variable) => variable.Type is StataType.Text or StataType.LongText;
    }
}
