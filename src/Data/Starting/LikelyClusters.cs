namespace CondInf.Data.Starting;

/// <summary>Guesses which columns group the rows.</summary>
internal static class LikelyClusters
{
    private const int MinLevels = 5;

    private static readonly string[] Words =
    [
        "ID",
        "SUBJECT",
        "SUBJ",
        "PATIENT",
        "PARTICIPANT",
        "PERSON",
        "ANIMAL",
        "BIRD",
        "UNIT",
        "CLUSTER",
        "GROUP",
        "SITE",
        "CENTRE",
        "CENTER",
        "CLINIC",
        "HOSPITAL",
        "SCHOOL",
        "CLASS",
        "BLOCK",
        "PLOT",
        "HERD",
        "FARM",
        "LITTER",
        "NEST",
        "FAMILY",
        "HOUSEHOLD",
        "BATCH",
        "PLATE",
        "ITEM",
        "STUDY",
        "REGION",
        "DISTRICT",
        "COUNTRY",
    ];

    /// <summary>The likeliest first.</summary>
    public static ImmutableArray<ColumnSummary> Of(Table table, ImmutableArray<ColumnSummary> columns) =>
        [
            .. columns
                .Where(column =>
                    CouldBe(table, column) && column.Distinct >= (IsNamedLikeOne(column.Name) ? 3 : MinLevels)
                )
                .Select(column => (Column: column, Evidence: Evidence(table.Columns[column.Name], column)))
                .Where(candidate => candidate.Evidence > 0)
                .OrderByDescending(candidate => candidate.Evidence)
                .ThenByDescending(candidate => candidate.Column.Distinct)
                .Select(candidate => candidate.Column),
        ];

    /// <summary>Labels or whole numbers that repeat.</summary>
    internal static bool CouldBe(Table table, ColumnSummary column) =>
        (column.Kind == ColumnKind.Text || (column.Kind == ColumnKind.Number && column.IsWhole))
        && column.Doubt is null
        && column.Distinct > 1
        && 2 * column.Distinct <= table.RowCount - column.Missing;

    internal static bool IsNamedLikeOne(string name)
    {
        string bare = name.TrimEnd("0123456789_. ".ToCharArray());
        return Words.Contains(ColumnNames.Fold(bare))
            || bare.EndsWith("ID", StringComparison.Ordinal)
            || bare is [.., '_' or '.' or ' ' or (>= 'a' and <= 'z'), 'I', 'd'] or [.., '_' or '.' or ' ', 'i', 'd'];
    }

    private static int Evidence(TableColumn column, ColumnSummary summary)
    {
        int runs = column.Labels is { } labels ? Runs(labels.Codes) : Runs(column.Numbers!);
        return (IsNamedLikeOne(column.Name) ? 2 : 0)
            + (runs == summary.Distinct ? 2 : 0)
            + (summary.Kind == ColumnKind.Text ? 1 : 0);
    }

    /// <summary>As many runs as levels means that each level's rows stand together.</summary>
    private static int Runs<T>(T[] values)
        where T : IEquatable<T> =>
        Enumerable.Range(0, values.Length).Count(row => row == 0 || !values[row].Equals(values[row - 1]));
}
