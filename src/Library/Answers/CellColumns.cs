using CondInf.Data;
using CondInf.Reports.Tables;

namespace CondInf;

/// <summary>Turns rows of cells into columns. A column holds text if any of its cells does.</summary>
internal sealed class CellColumns
{
    private readonly OrderedDictionary<string, Collector> columns = [];
    private int rows;

    public void Add(string[] header, IEnumerable<IEnumerable<Cell>> table)
    {
        Collector[] own = Array.ConvertAll(header, Named);
        foreach (var row in table)
        {
            int at = 0;
            foreach (var cell in row)
            {
                if (cell is { Keys: { } keys, Items: { } values })
                {
                    own[at].IsSpread = true;
                    foreach (var (key, value) in keys.Zip(values))
                        Named($"{header[at]}.{key}", before: header[at]).Set(rows, value);
                }
                else
                {
                    own[at].Set(rows, cell.Items is { } items ? string.Join(", ", items) : cell);
                }
                at++;
            }
            rows++;
        }
    }

    public IEnumerable<TableColumn> Finish() =>
        columns.Where(column => !column.Value.IsSpread).Select(column => column.Value.Finish(column.Key, rows));

    private Collector Named(string name) => Named(name, null);

    private Collector Named(string name, string? before)
    {
        if (!columns.TryGetValue(name, out var column))
            columns.Insert(before is null ? columns.Count : columns.IndexOf(before), name, column = new());
        return column;
    }

    private sealed class Collector
    {
        private readonly List<double> numbers = [];
        private readonly List<int> codes = [];
        private readonly OrderedDictionary<string, int> levels = [];

        /// <summary>Its values have columns of their own.</summary>
        public bool IsSpread { get; set; }

        public void Set(int row, Cell cell)
        {
            if (cell.Text is { } text)
            {
                levels.TryAdd(text, levels.Count, out int code);
                Padded(codes, row, Labels.Missing).Add(code);
            }
            else if (cell.Number is { } number)
            {
                Padded(numbers, row, double.NaN).Add(number);
            }
        }

        public TableColumn Finish(string name, int rows)
        {
            if (levels.Count == 0)
                return new(name, ColumnKind.Number, [.. Padded(numbers, rows, double.NaN)], null, HasMissing: true);
            double[] values = new double[levels.Count];
            Array.Fill(values, double.NaN);
            var labels = new Labels([.. Padded(codes, rows, Labels.Missing)], [.. levels.Keys], values);
            return new(name, ColumnKind.Text, null, labels, HasMissing: true);
        }

        private static List<T> Padded<T>(List<T> values, int count, T missing)
        {
            while (values.Count < count)
                values.Add(missing);
            return values;
        }
    }
}
