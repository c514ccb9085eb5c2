using CondInf.Data.Cells;
using CondInf.Data.Values;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Data.Stored;

/// <summary>
/// Makes a table's column of a stored one. Its type stays; only the model's <c>missing</c> codes are applied.
/// </summary>
internal sealed class StoredTyping(DataSettings settings, RowPlaces places)
{
    private readonly Conventions conventions = new(settings with { DecimalMark = '.' }, PointTrust.Certain, []);
    private readonly HashSet<string> missingTexts = ["", .. settings.Missing.Select(Spellings.Tidy)];

    public TableColumn Type(ColumnPlan plan, StoredColumn column) =>
        column is StoredText text ? OfText(plan.Name, text) : OfNumbers(plan, (StoredNumbers)column);

    private TableColumn OfText(string name, StoredText text)
    {
        int[] counts = RawColumn.Tally(text.Codes, text.Texts.Length);
        var cells = new string?[counts.Length];
        for (int code = 0; code < cells.Length; code++)
        {
            // A factor keeps its empty levels, so that the second of two is the success even if no row has the first.
            if (text.Texts[code] is { } cell && (counts[code] > 0 || text.Meaning == TextMeaning.Levels))
                cells[code] = UnlessMissing(cell);
        }
        var raw = new RawColumn(name, text.Codes, cells, counts, places);
        if (text.Meaning == TextMeaning.Digits)
            return ColumnTyping.Type(raw, conventions);
        if (text.Meaning == TextMeaning.Levels)
            return InOrder(raw);
        TableColumn column = ColumnTyping.AsText(raw);
        return text.ValueLabels is { Count: > 0 } labels ? Relabelled(column, labels) : column;
    }

    private string? UnlessMissing(string text)
    {
        string tidy = Spellings.Tidy(text);
        bool isMissing =
            missingTexts.Contains(tidy)
            || (!settings.Missing.IsEmpty && conventions.IsMissing(ColumnTyping.LabelValue(tidy)));
        return isMissing ? null : tidy;
    }

    private static TableColumn InOrder(RawColumn raw)
    {
        OrderedDictionary<string, int> levels = [];
        int[] map = Array.ConvertAll(raw.Cells, cell =>
        {
            if (cell is null)
                return Labels.Missing;
            levels.TryAdd(cell, levels.Count);
            return levels[cell];
        });
        Labels.Renumber(raw.Codes, map, raw.Codes);
        string[] names = [.. levels.Keys];
        return Labelled(
            raw.Name,
            ColumnKind.Text,
            new Labels(raw.Codes, names, Array.ConvertAll(names, ColumnTyping.LabelValue))
        );
    }

    /// <summary>Text such as "m" with the label "male". The levels stay in the order of the codes.</summary>
    private TableColumn Relabelled(TableColumn column, Dictionary<string, string> valueLabels)
    {
        Dictionary<string, string> tidy = [];
        foreach ((string code, string label) in valueLabels)
            tidy[Spellings.Tidy(code)] = label;
        Labels codes = column.Labels!;
        string?[] names = LevelNames(codes.Levels, Array.ConvertAll(codes.Levels, tidy.GetValueOrDefault));
        return InOrder(
            new RawColumn(column.Name, [.. codes.Codes.Select(code => code + 1)], [null, .. names], [], places)
        );
    }

    private TableColumn OfNumbers(ColumnPlan plan, StoredNumbers numbers)
    {
        double[] values = numbers.Values;
        bool isPlain = numbers.Meaning == NumberMeaning.Number;
        bool needsLabels = plan.AsLabels || numbers.Meaning == NumberMeaning.Logical;
        bool hasMissing = false;
        for (int row = 0; row < values.Length; row++)
        {
            double value = values[row];
            bool isMissing =
                double.IsNaN(value) || (!settings.Missing.IsEmpty && IsDeclaredMissing(value, numbers.Meaning));

            // The bits of a NaN carry meaning later on, so those of the file must go.
            values[row] = isMissing ? double.NaN : value + 0.0;
            hasMissing |= isMissing;
            needsLabels |=
                !isMissing
                && (double.IsInfinity(value) || (isPlain && numbers.ValueLabels?.ContainsKey(value) == true));
        }
        ColumnKind kind = numbers.Meaning switch
        {
            NumberMeaning.Logical => ColumnKind.Logical,
            NumberMeaning.Date => ColumnKind.Date,
            _ => ColumnKind.Number,
        };
        TableColumn column = needsLabels
            ? AsLabels(plan.Name, kind, numbers)
            : new TableColumn(plan.Name, kind, values, null, hasMissing);
        return column with { IsTime = numbers.Meaning == NumberMeaning.Time };
    }

    private bool IsDeclaredMissing(double value, NumberMeaning meaning) =>
        meaning == NumberMeaning.Number && double.IsFinite(value)
            ? conventions.IsMissing(value)
            : missingTexts.Contains(Spell(value, meaning));

    private TableColumn AsLabels(string name, ColumnKind kind, StoredNumbers numbers)
    {
        OrderedDictionary<double, int> distinct = [];
        int[] codes = Array.ConvertAll(numbers.Values, value =>
        {
            if (double.IsNaN(value))
                return Labels.Missing;
            distinct.TryAdd(value, distinct.Count);
            return distinct[value];
        });
        double[] values = [.. distinct.Keys];
        string?[] labels = Array.ConvertAll(values, value =>
            numbers.Meaning == NumberMeaning.Number ? numbers.ValueLabels?.GetValueOrDefault(value) : null
        );
        string?[] names = LevelNames(Array.ConvertAll(values, value => Spell(value, numbers.Meaning)), labels);

        int[] kept = [.. Enumerable.Range(0, values.Length).Where(level => names[level] is not null)];
        int[] labelled = Array.FindAll(kept, level => !string.IsNullOrWhiteSpace(labels[level]));
        int infinite = Array.FindIndex(values, double.IsInfinity);
        string Place(int level) => places.Of(Array.IndexOf(codes, level), name);
        Diagnostic? doubt = null;
        if (infinite >= 0)
            doubt = StrayText.Infinite(Place(infinite), Spell(values[infinite], numbers.Meaning));
        else if (labelled.Length > 0 && labelled.Length < kept.Length)
            doubt = DataProblems.PartlyLabelled.At(
                null,
                $"{Place(labelled[0])}: {Number(values[labelled[0]])} has the label {Quote(labels[labelled[0]]!)}, but {Number(values[kept.Except(labelled).First()])} has none, so the column is used as numbers",
                $"if it stands for no answer, add `missing = ({Number(values[labelled[0]])})` to the `data` statement; if the values are categories, declare {Quote(name)} a `factor`"
            );
        return Labelled(name, kind, Labels.Sorted(codes, names, values)) with
        {
            Doubt = doubt,
            IsFactor = labelled.Length > 0 && labelled.Length == kept.Length,
        };
    }

    /// <summary>
    /// Each code's label, or else the code; null where the label is declared missing. Codes that share a label stay
    /// apart, as "other (8)" and "other (9)".
    /// </summary>
    private string?[] LevelNames(string[] codes, string?[] labels)
    {
        var names = new string?[codes.Length];
        Dictionary<string, int> uses = [];
        for (int level = 0; level < names.Length; level++)
        {
            names[level] = string.IsNullOrWhiteSpace(labels[level]) ? codes[level] : UnlessMissing(labels[level]!);
            if (names[level] is { } name)
                uses[name] = uses.GetValueOrDefault(name) + 1;
        }
        for (int level = 0; level < names.Length; level++)
        {
            if (names[level] is { } name && uses[name] > 1 && name != codes[level])
                names[level] = $"{name} ({codes[level]})";
        }
        return names;
    }

    private static string Spell(double value, NumberMeaning meaning) =>
        meaning switch
        {
            _ when double.IsInfinity(value) => value > 0 ? "Inf" : "-Inf",
            NumberMeaning.Logical => value == 0 ? "FALSE" : "TRUE",
            NumberMeaning.Date => DateText.Format(value),
            NumberMeaning.Time => TimeText.Format(value),
            _ => Number(value),
        };

    private static TableColumn Labelled(string name, ColumnKind kind, Labels labels) =>
        new(name, kind, null, labels, labels.Codes.AsSpan().Contains(Labels.Missing));
}
