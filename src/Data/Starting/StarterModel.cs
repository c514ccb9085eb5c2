namespace CondInf.Data.Starting;

/// <summary>
/// A first model for a table: a guess at its response, cluster and covariates, for the user to correct.
/// </summary>
/// <param name="Cluster">Null if no column repeats.</param>
internal sealed record StarterModel(string Response, string Family, string? Cluster, ImmutableArray<string> Covariates)
{
    private const int MaxCovariates = 3,
        MaxCovariateLevels = 6,
        RowsForAColumn = 10;

    private static readonly string[] ResponseWords =
    [
        "Y",
        "Y1",
        "RESPONSE",
        "OUTCOME",
        "SCORE",
        "YIELD",
        "COUNT",
        "REACTION",
        "RT",
        "VALUE",
        "RESULT",
        "DEATHS",
        "CASES",
        "INCIDENCE",
    ];

    /// <summary>Null if no column could be a response.</summary>
    public static StarterModel? For(
        Table table,
        ImmutableArray<ColumnSummary> columns,
        ImmutableArray<ColumnSummary> clusters
    )
    {
        List<ColumnSummary> usable =
        [
            .. columns.Where(column =>
                column.Doubt is null && column.Distinct > 1 && NameQuoting.CanWrite(column.Name)
            ),
        ];
        List<ColumnSummary> others = usable.FindAll(column =>
            !clusters.Contains(column) && !IsIdentifier(column, table)
        );
        ColumnSummary? cluster = clusters.FirstOrDefault(usable.Contains);
        ColumnSummary? response = (others.Exists(IsOutcome) ? others : usable)
            .Where(column => IsOutcome(column) && column != cluster)
            .OrderBy(column => ResponseWords.Contains(ColumnNames.Fold(column.Name)))
            .ThenBy(column => cluster is null || VariesWithin(table.Columns[column.Name], table.Columns[cluster.Name]))
            .ThenBy(column => 2 * column.Missing < table.RowCount)
            .ThenBy(column => column.Distinct > 10)
            .LastOrDefault();
        if (response is null)
            return null;
        cluster ??= usable
            .Where(column => column != response && LikelyClusters.CouldBe(table, column))
            .MaxBy(column => column.Distinct);

        int room = (table.RowCount - response.Missing - (cluster?.Distinct ?? 0)) / RowsForAColumn;
        IEnumerable<ColumnSummary> candidates = others
            .Where(column =>
                column != response
                && column != cluster
                && 10 * column.Missing <= table.RowCount
                && (column.Kind != ColumnKind.Text || column.Distinct <= MaxCovariateLevels)
            )
            .Take(MaxCovariates);
        List<string> covariates = [];
        foreach (ColumnSummary column in candidates)
        {
            room -= column.Kind == ColumnKind.Text ? column.Distinct - 1 : 1;
            if (room < 0)
                break;
            covariates.Add(column.Name);
        }
        return new StarterModel(response.Name, FamilyOf(response), cluster?.Name, [.. covariates]);
    }

    /// <param name="dataStatement">The whole <c>data</c> statement.</param>
    public string Write(string dataStatement)
    {
        List<string> terms = [.. Covariates.Select(NameQuoting.Write).DefaultIfEmpty("1")];
        if (Cluster is not null)
            terms.Add($"(1 | {NameQuoting.Write(Cluster)})");
        return $$"""
            # A starter model. Its response, family, covariates and cluster are guesses: change them to suit your question.
            {{dataStatement}}

            response {{NameQuoting.Write(Response)}} ~ {{string.Join(" + ", terms)}} {
              family {{Family}}
            }

            """;
    }

    private static bool IsOutcome(ColumnSummary column) =>
        column.Kind == ColumnKind.Number || (column.Kind != ColumnKind.Date && column.Distinct == 2);

    /// <summary>Named so, or numbering the rows.</summary>
    private static bool IsIdentifier(ColumnSummary column, Table table) =>
        column.Kind == ColumnKind.Number
        && column.IsWhole
        && (
            LikelyClusters.IsNamedLikeOne(column.Name)
            || (column.Distinct == table.RowCount && column.Maximum - column.Minimum + 1 == column.Distinct)
        );

    private static string FamilyOf(ColumnSummary response) =>
        response switch
        {
            { Kind: not ColumnKind.Number } or { IsWhole: true, Minimum: 0, Maximum: 1 } => "binomial",
            { IsWhole: true, Minimum: 0 } => "poisson",
            _ => "gaussian",
        };

    private static bool VariesWithin(TableColumn column, TableColumn cluster)
    {
        static double At(TableColumn column, int row) =>
            column.Numbers?[row] ?? (column.Labels!.Codes[row] is >= 0 and var code ? code : double.NaN);
        Dictionary<double, double> firsts = [];
        int rows = column.Numbers?.Length ?? column.Labels!.Codes.Length;
        for (int row = 0; row < rows; row++)
        {
            double value = At(column, row);
            if (double.IsNaN(value))
                continue;
            double level = At(cluster, row);
            firsts.TryAdd(level, value);
            if (firsts[level] != value)
                return true;
        }
        return false;
    }
}
