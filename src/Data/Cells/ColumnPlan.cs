using CondInf.Model.Diagnostics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Data.Cells;

/// <summary>A column to read.</summary>
/// <param name="Keys">The names under which the model asks for it.</param>
/// <param name="Position">Among the columns of the file.</param>
internal sealed record ColumnPlan(List<string> Keys, string Name, int Position, bool AsLabels)
{
    public static List<ColumnPlan> For(ColumnRequest request, ImmutableArray<string> header, string file)
    {
        HashSet<string> repeated = Repeated(header);
        List<ColumnPlan> plans = [];
        for (int at = 0; at < header.Length && request.Everything; at++)
        {
            if (header[at].Length > 0 && !repeated.Contains(header[at]))
                plans.Add(new ColumnPlan([header[at]], header[at], at, false));
        }
        for (int at = 0; at < Math.Min(header.Length, request.Leading.Count); at++)
            plans.Add(new ColumnPlan([ColumnRequest.KeyOf(at)], header[at], at, at < request.Leading.Labels));

        HashSet<string> exact = [];
        foreach (WantedColumn wanted in request.Columns)
            exact.Add(Spellings.Tidy(wanted.Name));
        foreach (WantedColumn wanted in request.Columns)
        {
            // A model that has both `x` and `X` means two columns.
            if (
                ColumnNames.Match(wanted.Name, header) is not [int at]
                || (header[at] != Spellings.Tidy(wanted.Name) && exact.Contains(header[at]))
            )
                continue;
            if (repeated.Contains(header[at]))
                throw new DiagnosticException(
                    DataProblems.RepeatedName.At(
                        null,
                        $"{file}: {BothNamed(header, header[at])}",
                        "rename one of them; if the row is not the header, add `skip` with the number of lines above the header to the `data` statement"
                    )
                );
            int known = plans.FindIndex(plan => plan.Position == at);
            if (known < 0)
                plans.Add(new ColumnPlan([wanted.Name], header[at], at, wanted.AsLabels));
            else
                plans[known] = new ColumnPlan(
                    [.. plans[known].Keys, wanted.Name],
                    header[at],
                    at,
                    plans[known].AsLabels || wanted.AsLabels
                );
        }
        return plans;
    }

    /// <summary>Names the columns that a request for all of them goes without.</summary>
    public static ImmutableArray<Diagnostic> RepeatedNames(
        ColumnRequest request,
        ImmutableArray<string> header,
        string file
    ) =>
        request.Everything
            ?
            [
                .. Repeated(header)
                    .Select(name =>
                        DataProblems.ColumnLeftOut.At(
                            null,
                            $"{file}: {BothNamed(header, name)}, and were left out",
                            "to use one of them, rename it"
                        )
                    ),
            ]
            : [];

    public static Table Assemble(
        List<ColumnPlan> plans,
        TableColumn[] columns,
        RowPlaces places,
        int rows,
        ImmutableArray<string> header,
        ImmutableArray<Diagnostic> warnings
    )
    {
        Dictionary<string, TableColumn> byKey = [];
        for (int i = 0; i < plans.Count; i++)
        {
            foreach (string key in plans[i].Keys)
                byKey[key] = columns[i];
        }
        return new Table(places, rows, header.RemoveAll(name => name.Length == 0), byKey, warnings);
    }

    private static HashSet<string> Repeated(ImmutableArray<string> header)
    {
        HashSet<string> seen = [];
        HashSet<string> repeated = [];
        foreach (string name in header)
        {
            if (name.Length > 0 && !seen.Add(name))
                repeated.Add(name);
        }
        return repeated;
    }

    private static string BothNamed(ImmutableArray<string> header, string name)
    {
        int first = header.IndexOf(name);
        return $"columns {Count(first + 1)} and {Count(header.IndexOf(name, first + 1) + 1)} are both named {Quote(name)}";
    }
}
