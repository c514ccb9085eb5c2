using CondInf.Model.Diagnostics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Data.Cells;

/// <summary>Which suspect rows are summaries. A word alone is seldom enough, since "average" is also a rating.</summary>
/// <param name="Doubtful">Rows that are kept, though their label stands out.</param>
internal sealed record SummaryVerdict(List<SuspectRow> LeftOut, List<SuspectRow> Doubtful)
{
    private const int MaxNamed = 12;

    /// <param name="isAlwaysFilled">For each column, whether all observations fill it.</param>
    /// <param name="holdsText">For each column, whether it holds labels or dates.</param>
    public static SummaryVerdict On(List<SuspectRow> suspects, bool[] isAlwaysFilled, bool[] holdsText, int rows)
    {
        if (suspects.Count == 0)
            return new([], []);
        bool LacksALabel(SuspectRow row) =>
            Enumerable.Range(0, holdsText.Length).Any(at => row.IsBlank[at] && isAlwaysFilled[at] && holdsText[at]);
        int tailStart = rows;
        for (int i = suspects.Count - 1; i >= 0 && suspects[i].Row == tailStart - 1; i--)
            tailStart--;

        HashSet<int> leftOut = [.. suspects.Where(row => row.Label is null).Select(row => row.Row)];
        List<List<SuspectRow>> undecided = [];
        foreach (List<SuspectRow> alike in GroupsOfLikeLabels(suspects))
        {
            SummaryLabel label = alike[0].Label!;
            bool mostAddUp = 2 * alike.Count(row => row.AddsUp) > alike.Count;
            bool closesTheTable =
                label.Subject == ""
                && alike.TrueForAll(row => row.LabelIsFirst && row.Row >= tailStart)
                && alike.DistinctBy(row => row.Text).Count() == alike.Count;
            bool isSummary = label.IsTelling
                ? mostAddUp
                    || closesTheTable
                    || alike.TrueForAll(row => row.NamesRowAbove || (row.LabelIsFirst && LacksALabel(row)))
                : mostAddUp && (closesTheTable || alike.TrueForAll(LacksALabel));
            leftOut.UnionWith(
                alike
                    .Where(row => isSummary || (label.IsTelling && row.AddsUp && LacksALabel(row)))
                    .Select(row => row.Row)
            );
            if (!isSummary)
                undecided.Add(alike);
        }

        // "SD" and "n" are summaries where they only ever stand beside another.
        HashSet<int> beside = BesideSummaries(suspects, leftOut);
        foreach (List<SuspectRow> alike in undecided)
        {
            bool standsOut = alike.TrueForAll(row =>
                row.AddsUp || LacksALabel(row) || (row.LabelIsFirst && row.Row >= tailStart)
            );
            if (standsOut && alike.TrueForAll(row => beside.Contains(row.Row)) && alike.Count <= leftOut.Count)
                leftOut.UnionWith(alike.Select(row => row.Row));
        }
        if (leftOut.Count == rows)
            return new([], []);

        IEnumerable<SuspectRow> doubtful = undecided
            .Where(alike => alike is [{ LabelIsFirst: true, Label: { IsTelling: true, Subject: "" } }])
            .Select(alike => alike[0])
            .Where(row => !leftOut.Contains(row.Row));
        return new(suspects.FindAll(row => leftOut.Contains(row.Row)), [.. doubtful]);
    }

    /// <param name="places">Of all the rows, before any was left out.</param>
    public ImmutableArray<Diagnostic> Warnings(RowPlaces places)
    {
        List<Diagnostic> warnings = [];
        if (LeftOut.Count > 0)
            warnings.Add(
                DataProblems.SummaryRow.At(
                    null,
                    LeftOut.Count == 1
                        ? $"{places.File}: {Name(LeftOut, places)} looks like a total or another summary, and was left out"
                        : $"{places.File}: {Count(LeftOut.Count, "row")} look like totals or other summaries, and were left out: {Name(LeftOut, places)}",
                    "delete summaries from the file; give an observation another label, and fill its empty cells"
                )
            );
        if (Doubtful.Count > 0)
            warnings.Add(
                DataProblems.KeptSummaryRow.At(
                    null,
                    $"{places.File}: {Name(Doubtful, places)} may be a summary, but was kept, as the other rows do not add up to it",
                    "if it is a summary, delete it from the file; if not, give it another label"
                )
            );
        return [.. warnings];
    }

    private static string Name(List<SuspectRow> rows, RowPlaces places) =>
        Join(rows.ConvertAll(row => $"{Quote(row.Text)} in {places.WithinFile(row.Row)}"), MaxNamed);

    /// <summary>All of <c>A01 Total</c>, <c>A02 Total</c> and so on are judged together.</summary>
    private static IEnumerable<List<SuspectRow>> GroupsOfLikeLabels(List<SuspectRow> suspects) =>
        suspects
            .Where(row => row.Label is not null)
            .GroupBy(row => (row.LabelColumn, row.Label!.Statistic, row.Label.Subject == ""))
            .Select(alike => alike.ToList());

    /// <summary>The suspects in an unbroken run of them that has a summary.</summary>
    private static HashSet<int> BesideSummaries(List<SuspectRow> suspects, HashSet<int> summaries)
    {
        HashSet<int> beside = [];
        int start = 0;
        for (int end = 1; end <= suspects.Count; end++)
        {
            if (end < suspects.Count && suspects[end].Row == suspects[end - 1].Row + 1)
                continue;
            List<int> run = suspects[start..end].ConvertAll(row => row.Row);
            if (run.Exists(summaries.Contains))
                beside.UnionWith(run);
            start = end;
        }
        return beside;
    }
}
