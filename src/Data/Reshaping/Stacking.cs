using CondInf.Model.Diagnostics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Data.Reshaping;

/// <summary>Makes one column of several, each of which was typed on its own.</summary>
internal static class Stacking
{
    /// <summary>The first row of each, then the second of each, and so on.</summary>
    /// <exception cref="DiagnosticException">They do not hold the same kind of values.</exception>
    public static TableColumn Interleave(TableColumn[] parts, SourceSpan statement)
    {
        // A visit that nobody has had yet is of no kind.
        TableColumn[] filled = Array.FindAll(parts, HasValues) is [_, ..] some ? some : [parts[0]];
        TableColumn first = Array.Find(filled, part => part.Kind == ColumnKind.Text) ?? filled[0];
        if (Array.Find(filled, part => !Agree(first, part)) is { } odd)
            throw new DiagnosticException(
                (first.Doubt ?? odd.Doubt) is { IsError: true } cause
                    ? cause
                    : Unlike(first, odd, "hold different kinds of values", statement)
            );

        int rows = first.Numbers?.Length ?? first.Labels!.Codes.Length;
        var stacked = first with
        {
            HasMissing = Array.Exists(parts, part => part.HasMissing),
            Doubt = Gravest(filled, part => part.Doubt),
            Placeholder = Gravest(filled, part => part.Placeholder),
            LabelWarning = Gravest(filled, part => part.LabelWarning),
        };
        if (Array.TrueForAll(filled, part => part.Labels is not null))
            return stacked with { Labels = StackLabels(parts, filled, rows, statement) };
        var numbers = new double[rows * parts.Length];
        for (int row = 0; row < numbers.Length; row++)
            numbers[row] = NumberAt(parts[row % parts.Length], row / parts.Length);
        return stacked with { Numbers = numbers, Labels = null };
    }

    private static double NumberAt(TableColumn part, int row) =>
        part.Numbers?[row] ?? (part.Labels!.Codes[row] is >= 0 and var code ? part.Labels.Values[code] : double.NaN);

    private static bool HasValues(TableColumn part) =>
        part.Numbers is { } numbers
            ? !Array.TrueForAll(numbers, double.IsNaN)
            : Array.Exists(part.Labels!.Codes, code => code >= 0);

    /// <summary>Numbers that were read as labels can stand among text, as 1 and 2 do beside <c>3+</c>.</summary>
    private static bool Agree(TableColumn first, TableColumn other) =>
        first.IsFactor == other.IsFactor
        && (
            first.CellKind == other.CellKind
            || (first.Kind == ColumnKind.Text && other is { CellKind: CellKind.Number, Labels: not null })
        );

    private static Diagnostic? Gravest(TableColumn[] parts, Func<TableColumn, Diagnostic?> remark) =>
        parts.Select(remark).OfType<Diagnostic>().OrderBy(found => !found.IsError).FirstOrDefault();

    private static Labels StackLabels(TableColumn[] parts, TableColumn[] filled, int rows, SourceSpan statement)
    {
        TableColumn fullest = filled.MaxBy(part => part.Labels!.Levels.Length)!;
        Dictionary<string, int> places = [];
        List<string> levels = [];
        List<double> values = [];
        int[] Places(TableColumn part) => [.. part.Labels!.Levels.Zip(part.Labels.Values, (level, value) =>
                {
                    if (places.TryAdd(level, levels.Count))
                    {
                        levels.Add(level);
                        values.Add(value);
                    }
                    return values[places[level]].Equals(value)
                        ? places[level]
                        : throw new DiagnosticException(
                            Unlike(
                                Array.Find(filled, other => other != part && other.Labels!.Levels.Contains(level))!,
                                part,
                                $"give {Quote(level)} different values",
                                statement
                            )
                        );
                })];
        Places(fullest);

        var codes = new int[rows * parts.Length];
        Array.Fill(codes, Labels.Missing);
        for (int p = 0; p < parts.Length; p++)
        {
            if (!filled.Contains(parts[p]))
                continue;
            int[] map = Places(parts[p]);
            int[] own = parts[p].Labels!.Codes;
            for (int row = 0; row < rows; row++)
                codes[(row * parts.Length) + p] = own[row] < 0 ? own[row] : map[own[row]];
        }

        // An order that the file declares holds if one column has all the levels.
        return levels.Count == fullest.Labels!.Levels.Length
            ? new Labels(codes, [.. levels], [.. values])
            : Labels.Sorted(codes, [.. levels], [.. values]);
    }

    private static Diagnostic Unlike(TableColumn first, TableColumn second, string how, SourceSpan statement) =>
        PreparationProblems.CannotReshape.At(
            statement,
            $"the columns {Quote(first.Name)} and {Quote(second.Name)} {how}, so they cannot be stacked",
            "code them alike; if their numbers are categories, declare the new column a `factor`"
        );
}
