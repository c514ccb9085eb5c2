using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Data.Related;

/// <summary>A symmetric matrix with a positive diagonal, and a label for each of its rows.</summary>
/// <param name="Values">By rows.</param>
internal sealed record Kinship(string[] Labels, double[] Values, RowPlaces Places, ImmutableArray<Diagnostic> Warnings);

/// <summary>
/// Reads a square table in any format. Its header has the labels, and so may its first column, in any order. One
/// triangle may be empty.
/// </summary>
internal static class KinshipFile
{
    /// <summary>The most levels whose dense factor the solver could hold.</summary>
    private const int MaxLevels = 10_000;

    /// <summary>As a share of the diagonal: what rounding to a few digits can do.</summary>
    private const double Asymmetry = 2e-4;

    private const string Shape = "give a square table with the labels as its header and in its first column";

    /// <exception cref="DiagnosticException">The file is no table, or no symmetric matrix.</exception>
    public static Kinship Read(string path)
    {
        var table = TableReader.Read(path, new DataSettings(), ColumnRequest.ByPosition(MaxLevels + 2, labels: 1), 1);
        TableColumn[] columns = ColumnRequest.InOrder(table);
        while (columns is [_, .., { Name: "" }])
            columns = columns[..^1];
        int count = table.RowCount;
        var places = table.Places;
        if (count > MaxLevels)
            throw Fault(
                $"{places.File} has {Count(count, "row")}, and the limit is {Count(MaxLevels)}",
                "keep only the levels that are needed, or use a pedigree"
            );
        if (columns.Length != count + 1 && (columns.Length != count || !IsNumbers(columns[0])))
            throw Fault($"{places.File} has {Count(count, "row")} and {Count(columns.Length, "column")}", Shape);

        var names = Index(Array.ConvertAll(columns[^count..], column => column.Name), places, "column");
        string[] labels =
            columns.Length > count && HasLabels(columns[0], names) ? RowLabels(columns[0], places) : names.Labels;
        var rows = Index(labels, places, "row");
        var values = new double[count * count];
        var taken = new bool[count];
        for (int c = 0; c < count; c++)
        {
            int row = RowOf(names[c], c, rows);
            if (row == LabelIndex.Absent || taken[row])
                throw Fault($"{places.File}: the column {Quote(names[c])} has no row of its own", Shape);
            taken[row] = true;
            Numbers(columns[^(count - c)], places).CopyTo(values, row * count);
        }
        Symmetrise(values, labels, places);
        return new Kinship(labels, values, places, table.Warnings);
    }

    private static DiagnosticException Fault(string message, string cure) =>
        new(RelationProblems.BadKinship.At(null, message, cure));

    private static bool IsNumbers(TableColumn column) => column.Kind == ColumnKind.Number && column.Name != "";

    /// <summary>False for the rows' numbers, which R and pandas write for a table that has only column names.</summary>
    private static bool HasLabels(TableColumn first, LabelIndex names)
    {
        var (codes, levels, values) = first.Labels!;
        bool counts = true;
        for (int row = 0; row < codes.Length && counts; row++)
            counts = codes[row] >= 0 && values[codes[row]] - values[codes[0]] == row && values[codes[0]] is 0 or 1;
        return !counts || Array.TrueForAll(levels, level => names.Find(level) >= 0 || names.Find($"X{level}") >= 0);
    }

    private static string[] RowLabels(TableColumn first, RowPlaces places)
    {
        var (codes, levels, _) = first.Labels!;
        return Array.IndexOf(codes, Labels.Missing) is >= 0 and var row
            ? throw Fault($"{places.Of(row)}: the row has no label", Shape)
            : Array.ConvertAll(codes, code => levels[code]);
    }

    private static LabelIndex Index(string[] labels, RowPlaces places, string noun)
    {
        var index = new LabelIndex();
        foreach (string label in labels)
        {
            if (index.Add(label) is not LabelIndex.Absent and var earlier)
                throw Fault(
                    $"{places.File}: {noun}s {Count(earlier + 1)} and {Count(index.Count)} are both labelled {Quote(label)}",
                    "give each level one row and one column"
                );
        }
        return index;
    }

    /// <summary>R's data frames turn the name <c>12-a</c> into <c>X12.a</c>, and call columns without one V1, V2.</summary>
    private static int RowOf(string name, int column, LabelIndex rows)
    {
        if (rows.Find(name) is not LabelIndex.Absent and var found)
            return found;
        string plain = string.Concat(rows[column].Select(c => char.IsLetterOrDigit(c) || c == '_' ? c : '.'));
        return name == plain || name == $"X{plain}" || name == $"V{Number(column + 1)}" ? column : LabelIndex.Absent;
    }

    private static double[] Numbers(TableColumn column, RowPlaces places)
    {
        if (column.Doubt is { IsError: true } doubt)
            throw new DiagnosticException(doubt);
        if (column.Labels is not var (codes, levels, values))
            return column.Numbers!;
        return Array.FindIndex(codes, code => code >= 0 && !double.IsFinite(values[code])) is >= 0 and var row
            ? throw Fault($"{places.Of(row, column.Name)}: {Quote(levels[codes[row]])} is no number", "correct it")
            : Array.ConvertAll(codes, code => code < 0 ? double.NaN : values[code]);
    }

    /// <param name="values">By columns.</param>
    private static void Symmetrise(double[] values, string[] labels, RowPlaces places)
    {
        int count = labels.Length;
        for (int i = 0; i < count; i++)
        {
            double own = values[i * (count + 1)];
            if (!(own > 0))
                throw Fault(
                    $"{places.Of(i)}: the diagonal entry of {Quote(labels[i])} is {(double.IsNaN(own) ? "missing" : Number(own))}",
                    "give the levels' covariances, whose diagonal is positive, and not their distances"
                );
            for (int j = 0; j < i; j++)
            {
                ref double below = ref values[(j * count) + i];
                ref double above = ref values[(i * count) + j];
                if (double.IsNaN(below) && double.IsNaN(above))
                    throw Fault(
                        $"{places.Of(i)}: the entry of {Quote(labels[i])} with {Quote(labels[j])} is missing",
                        "fill it in: it is 0 for unrelated levels"
                    );
                if (Math.Abs(below - above) > Asymmetry * Math.Sqrt(own * values[j * (count + 1)]))
                    throw Fault(
                        $"{places.Of(i)}: the matrix is not symmetric, as {Quote(labels[i])} has {Number(below)} with {Quote(labels[j])}, which has {Number(above)} in {places.WithinFile(j)}",
                        "correct one of them; to give only one triangle, leave the other empty"
                    );
                below = above =
                    double.IsNaN(below) ? above
                    : double.IsNaN(above) ? below
                    : (below + above) / 2;
            }
        }
    }
}
