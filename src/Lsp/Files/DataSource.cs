using CondInf.Data;
using CondInf.Data.Reshaping;

namespace CondInf.Lsp.Files;

/// <param name="Levels">Its first distinct values, as a model would write them; empty for a measurement.</param>
internal sealed record ColumnFacts(ColumnSummary Summary, ImmutableArray<string> Levels);

/// <summary>One state of a data file under one set of options. Only background threads read it.</summary>
internal sealed class DataSource(FileStamp stamp, DataSettings settings)
{
    private const int MaxLevels = 200;

    private readonly TaskCompletionSource<ImmutableArray<ColumnFacts>> columns = new();
    private readonly Lock reading = new();
    private (ColumnRequest Request, Table Table)? latest;
    private volatile Table? header;

    public FileStamp Stamp => stamp;

    /// <summary>Every column of the file, after <see cref="Survey"/>; empty if it cannot be read.</summary>
    public Task<ImmutableArray<ColumnFacts>> Columns => columns.Task;

    public ImmutableArray<ColumnFacts> KnownColumns => Columns.IsCompletedSuccessfully ? Columns.Result : [];

    public int RowCount => header?.RowCount ?? 0;

    // One core is left to the editor and to the answers.
    public static int Threads => Math.Max(1, Environment.ProcessorCount - 1);

    public bool Is(FileStamp state, DataSettings other) =>
        state == stamp
        && other.Missing.SequenceEqual(settings.Missing)
        && other with { Missing = settings.Missing } == settings;

    public ColumnFacts? Column(string name) =>
        ColumnNames.Match(name, [.. KnownColumns.Select(column => column.Summary.Name)]) is [int at]
            ? KnownColumns[at]
            : null;

    /// <summary>
    /// The table that the request would give, without its values. Null until the header is known, and if it cannot be
    /// reshaped, which the row checks report.
    /// </summary>
    public Table? Outline(ReshapeIr? reshape, ColumnRequest request)
    {
        try
        {
            return header is { } known ? LongTable.Read(reshape, request, wide => WithoutRows(known, wide)) : null;
        }
        catch (DiagnosticException)
        {
            return null;
        }
    }

    /// <summary>Reads the file again only for a column that the last reading lacks.</summary>
    /// <exception cref="DiagnosticException">The file cannot be read as a table.</exception>
    public Table Read(ColumnRequest request)
    {
        lock (reading)
        {
            if (
                latest is var (earlier, table)
                && request.Columns.All(wanted => Serves(earlier, table, wanted, request))
            )
                return table;
            latest = null;
            latest = (request, Load(request));
            return latest.Value.Table;
        }
    }

    /// <summary>Reads every column once, and keeps only its summary.</summary>
    public void Survey()
    {
        try
        {
            if (Columns.IsCompleted)
                return;
            var table = Load(ColumnRequest.All);
            columns.SetResult([
                .. ColumnSummary
                    .Of(table)
                    .Select(summary => new ColumnFacts(summary, LevelsOf(summary, table.Columns[summary.Name]))),
            ]);
        }
        catch (DiagnosticException)
        {
            // The row checks meet the same fault if it concerns the model, and report it.
        }
        finally
        {
            columns.TrySetResult([]);
        }
    }

    private static Table WithoutRows(Table known, ColumnRequest request) =>
        known with
        {
            RowCount = 0,
            Columns = request
                .Columns.Where(wanted => Finds(wanted, request, known.Header))
                .DistinctBy(wanted => wanted.Name)
                .ToDictionary(
                    wanted => wanted.Name,
                    wanted => new TableColumn(wanted.Name, ColumnKind.Number, [], null, HasMissing: false)
                ),
        };

    private static bool Serves(ColumnRequest earlier, Table table, WantedColumn wanted, ColumnRequest request) =>
        Finds(wanted, request, table.Header)
            ? earlier.Columns.Contains(wanted) && table.Columns.ContainsKey(wanted.Name)
            : !table.Columns.ContainsKey(wanted.Name);

    /// <summary>
    /// A name that differs in case finds its column only if the model has no exact name for that column.
    /// </summary>
    private static bool Finds(WantedColumn wanted, ColumnRequest request, ImmutableArray<string> names) =>
        ColumnNames.Match(wanted.Name, names) is [int at]
        && (names[at] == wanted.Name || !request.Columns.Any(other => other.Name == names[at]));

    private Table Load(ColumnRequest request)
    {
        var table = TableReader.Read(Stamp.Path, settings, request, Threads);
        header = table with { Columns = ImmutableDictionary<string, TableColumn>.Empty };
        return table;
    }

    private static ImmutableArray<string> LevelsOf(ColumnSummary summary, TableColumn column) =>
        column.Labels is { } labels && (summary.Kind == ColumnKind.Text || summary.Distinct <= MaxLevels)
            ? [.. labels.Levels.Take(MaxLevels)]
        : summary.Distinct <= MaxLevels
            ? [.. column.Numbers!.Where(double.IsFinite).Distinct().Order().Select(Deparser.Number)]
        : [];
}
