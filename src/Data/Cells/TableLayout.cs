using CondInf.Data.Values;

namespace CondInf.Data.Cells;

/// <summary>Where the table stands among the rows of a file.</summary>
/// <param name="Names">One for each cell of a row of values; empty for row names and other unnamed columns.</param>
/// <param name="Body">The sampled rows below the header.</param>
/// <param name="Width">The usual number of cells in a row of values.</param>
/// <param name="Matches">How many of the requested names the header has.</param>
internal sealed record TableLayout(
    SampleRow Header,
    ImmutableArray<string> Names,
    List<string[]> Body,
    int Width,
    int Matches
)
{
    /// <summary>
    /// Whether this looks like a table of several columns, and not like notes or text split at the wrong character.
    /// </summary>
    public bool IsRegular =>
        Header.Filled > 1
        && Body.Count > 0
        && Width > 1
        && Body.FindAll(row => row.Length == Width).Count >= 0.8 * Body.Count;

    /// <summary>Null if there are no rows.</summary>
    /// <param name="headerIsFirst">The user has said which lines to skip.</param>
    public static TableLayout? Find(List<SampleRow> rows, ColumnRequest request, bool headerIsFirst)
    {
        if (rows.Count == 0)
            return null;
        HashSet<string> wanted = [];
        foreach (WantedColumn column in request.Columns)
            wanted.Add(ColumnNames.Fold(column.Name));
        int at = headerIsFirst ? 0 : RowOfNames(rows, wanted) ?? FirstFullRow(rows);
        List<string[]> body = rows.GetRange(at + 1, rows.Count - at - 1).ConvertAll(row => row.Cells);
        string[] names = Array.ConvertAll(rows[at].Cells, cell => TextMarks.WithoutFormulaMark(Spellings.Tidy(cell)));
        int width = body.Count > 0 ? UsualWidth(body) : names.Length;
        if (width == names.Length + 1 && names.Length > 1 && HasRowNames(body, width))
            names = ["", .. names];
        return new TableLayout(rows[at], [.. names], body, width, CountMatches(rows[at], wanted));
    }

    /// <summary>The first row with the most of the model's names, if that is most of them.</summary>
    private static int? RowOfNames(List<SampleRow> rows, HashSet<string> wanted)
    {
        int? best = null;
        for (int at = 0, most = wanted.Count / 2; at < rows.Count && most < wanted.Count; at++)
        {
            int matches = CountMatches(rows[at], wanted);
            if (matches > most && !IsTitle(rows, at))
            {
                best = at;
                most = matches;
            }
        }
        return best;
    }

    /// <summary>
    /// The first row that is neither a title, a comment, nor a sparse row of group names above the real ones.
    /// </summary>
    private static int FirstFullRow(List<SampleRow> rows)
    {
        int fullest = UsualWidth(rows.ConvertAll(row => Array.FindAll(row.Cells, cell => cell.Length > 0)));
        for (int at = 0; at + 1 < rows.Count; at++)
        {
            SampleRow row = rows[at];
            SampleRow next = rows[at + 1];
            bool comment = row.Cells[0].StartsWith('#') && (row.Filled < fullest || next.Cells[0].StartsWith('#'));
            bool groups =
                row.Cells.Length > 1
                && row.Cells.AsSpan(1).Contains("")
                && next.Filled > row.Filled
                && !Array.Exists(next.Cells, IsNumber);
            if (2 * row.Filled > fullest && !comment && !groups)
                return at;
        }
        return 0;
    }

    /// <summary>
    /// A sentence that was split at its spaces may hold the model's names, but is not as wide as the table.
    /// </summary>
    private static bool IsTitle(List<SampleRow> rows, int at) =>
        rows[at].Cells[0] == "#" && at + 1 < rows.Count && rows[at].Cells.Length != rows[^1].Cells.Length;

    private static bool IsNumber(string cell) =>
        NumberText.TryWritten(cell, '.', out _) || NumberText.TryWritten(cell, ',', out _);

    private static int CountMatches(SampleRow row, HashSet<string> wanted)
    {
        HashSet<string> found = [];
        for (int i = 0; i < row.Cells.Length && wanted.Count > 0; i++)
            found.Add(ColumnNames.Fold(TextMarks.WithoutFormulaMark(row.Cells[i])));
        found.IntersectWith(wanted);
        return found.Count;
    }

    private static int UsualWidth(List<string[]> rows)
    {
        Dictionary<int, int> counts = [];
        int usual = rows[0].Length;
        foreach (string[] row in rows)
        {
            counts[row.Length] = counts.GetValueOrDefault(row.Length) + 1;
            if (counts[row.Length] > counts[usual])
                usual = row.Length;
        }
        return usual;
    }

    /// <summary>
    /// R writes distinct row names without a name above them. A separator at the end of each row also adds a cell, but
    /// an empty one.
    /// </summary>
    private static bool HasRowNames(List<string[]> body, int width)
    {
        HashSet<string> seen = [];
        return body.TrueForAll(row => seen.Add(row[0]))
            && body.Exists(row => row.Length == width && row[^1].Length > 0);
    }
}
