using CondInf.Data.Values;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Data.Related;

/// <summary>Reads a pedigree from a table in any format, with or without a header.</summary>
internal sealed class PedigreeFile
{
    /// <summary>What other programs and people write for a parent that is not known.</summary>
    private static readonly string[] UnknownWords =
    [
        "",
        "na",
        "<na>",
        "n/a",
        "nan",
        "null",
        "none",
        "unk",
        "unknown",
        "missing",
        "*",
        ".",
        "?",
        "-",
    ];

    private readonly RowPlaces places;
    private readonly bool isHeaderARow;
    private readonly LabelIndex animals = new();
    private readonly List<(int First, int Second)> parents = [];

    /// <summary>The row that lists each animal, or else first names it as a parent. The header's is -1.</summary>
    private readonly List<int> rows = [];
    private readonly List<Diagnostic> warnings;

    private PedigreeFile(Table table, TableColumn[] columns, bool isHeaderARow)
    {
        places = table.Places;
        this.isHeaderARow = isHeaderARow;
        warnings = [.. table.Warnings, .. columns.Select(column => column.LabelWarning).OfType<Diagnostic>()];
        string Cell(int column, int row) =>
            row < 0 ? columns[column].Name
            : columns[column].Labels!.Codes[row] is >= 0 and var code ? columns[column].Labels!.Levels[code]
            : "";
        for (int row = isHeaderARow ? -1 : 0; row < table.RowCount; row++)
        {
            if (Cell(0, row) + Cell(1, row) + Cell(2, row) != "")
                AddAnimal(Cell(0, row), row);
        }
        int listed = animals.Count;
        for (int animal = 0; animal < listed; animal++)
        {
            int row = rows[animal];
            var both = (Parent(Cell(1, row), row), Parent(Cell(2, row), row));
            parents[animal] = both;
        }
        if (animals.Count > listed && parents.IndexOf((Pedigree.Unknown, Pedigree.Unknown)) < listed)
            warnings.Add(Unlisted(listed));
    }

    /// <exception cref="DiagnosticException">The file is no table, or no pedigree.</exception>
    public static Pedigree Read(string path)
    {
        var (table, columns) = ReadColumns(path, new DataSettings());
        if (!IsRow(columns))
            return new PedigreeFile(table, columns, isHeaderARow: false).Sorted();

        // In the search for a header, founders' rows may have passed for titles.
        try
        {
            if (ReadColumns(path, new DataSettings { Skip = 0 }) is var whole && IsRow(whole.Columns))
                (table, columns) = whole;
        }
        catch (DiagnosticException)
        {
            // They were titles indeed.
        }
        return new PedigreeFile(table, columns, isHeaderARow: true).Sorted();
    }

    private static (Table Table, TableColumn[] Columns) ReadColumns(string path, DataSettings settings)
    {
        var table = TableReader.Read(path, settings, ColumnRequest.ByPosition(4, labels: 4), 1);
        TableColumn[] columns = ColumnRequest.InOrder(table);

        // A first row of only a founder's label does not look like the start of a table.
        if (settings.Separator is null && columns is [{ Name: [.., ',' or ';'] name }])
            return ReadColumns(path, settings with { Separator = name[^1], Skip = 0 });

        // R and pandas put the rows' numbers in a first column without a name.
        if (columns is [{ Name: "" }, _, _, { Name: not "" }])
            columns = columns[1..];
        if (columns.Length < 3)
            throw Fault(
                $"{table.Places.File} has only {Count(columns.Length, "column")}",
                "give three: the animal and its two parents"
            );
        if (Array.Find(columns[..3], column => column.LabelWarning is { IsError: true }) is { } spoilt)
            throw new DiagnosticException(spoilt.LabelWarning!);
        return (table, columns[..3]);
    }

    /// <summary>Whether the names of the columns are rather an animal and its parents.</summary>
    private static bool IsRow(TableColumn[] columns)
    {
        string[] names = Array.ConvertAll(columns, column => column.Name);
        if (names is ["0", "1", "2"] or ["", ..])
            return false;
        return Array.Exists(names, name =>
            MeansUnknown(name)
            || !double.IsNaN(ColumnTyping.LabelValue(name))
            || Array.Exists(columns, column => column.Labels!.Levels.AsSpan().Contains(name))
        );
    }

    private static bool MeansUnknown(string label) =>
        ColumnTyping.LabelValue(label) <= 0 || UnknownWords.Contains(label, StringComparer.OrdinalIgnoreCase);

    private static DiagnosticException Fault(string message, string cure) =>
        new(RelationProblems.BadPedigree.At(null, message, cure));

    private string Row(int row) =>
        row < 0 ? "the first row"
        : isHeaderARow ? places.WithinFile(row, rowsAbove: 1)
        : places.WithinFile(row);

    private string Place(int row) => $"{places.File}, {Row(row)}";

    private void AddAnimal(string label, int row)
    {
        if (label == "" || ColumnTyping.LabelValue(label) == 0)
            throw Fault(
                $"{Place(row)}: {(label == "" ? "the animal has no label" : $"an animal is called {Quote(label)}, which means an unknown parent")}",
                "give it a label of its own, in the first column"
            );
        if (Add(label, row) is not LabelIndex.Absent and var earlier)
            throw Fault(
                $"{Place(row)}: the animal {Quote(label)} is also in {Row(rows[earlier])}",
                "keep one row for each animal, and give different animals different labels"
            );
    }

    private int Add(string label, int row)
    {
        rows.Add(row);
        parents.Add((Pedigree.Unknown, Pedigree.Unknown));
        return animals.Add(label);
    }

    private int Parent(string label, int row)
    {
        if (animals.Find(label) is not LabelIndex.Absent and var known)
            return known;
        if (MeansUnknown(label))
            return Pedigree.Unknown;
        Add(label, row);
        return animals.Count - 1;
    }

    private Diagnostic Unlisted(int first)
    {
        int others = animals.Count - first - 1;
        return RelationProblems.UnlistedParents.At(
            null,
            $"{Place(rows[first])}: the parent {Quote(animals[first])} has no row of its own, and counts as a founder"
                + (others > 0 ? $", as {(others == 1 ? "does" : "do")} {Count(others, "other")}" : ""),
            "correct the label, write `0` for an unknown parent, or give each founder a row"
        );
    }

    /// <summary>Depth first through the ancestors, so that a file in a sound order keeps it.</summary>
    private Pedigree Sorted()
    {
        const int Unseen = -2,
            Open = -3;
        int[] numbers = new int[animals.Count];
        Array.Fill(numbers, Unseen);
        int Number(int animal) => animal == Pedigree.Unknown ? animal : numbers[animal];
        List<int> order = [];
        List<int> line = [];
        for (int start = 0; start < numbers.Length; start++)
        {
            if (numbers[start] == Unseen)
                line.Add(start);
            while (line is [.., var animal])
            {
                numbers[animal] = Open;
                var (first, second) = parents[animal];
                int waiting = Number(first) is Unseen or Open ? first : second;
                if (Number(waiting) == Open)
                    throw Loop(line[line.IndexOf(waiting)..]);
                if (Number(waiting) == Unseen)
                {
                    line.Add(waiting);
                    continue;
                }
                numbers[animal] = order.Count;
                order.Add(animal);
                line.RemoveAt(line.Count - 1);
            }
        }
        return new Pedigree(
            [.. order.ConvertAll(animal => animals[animal])],
            [.. order.ConvertAll(animal => (Number(parents[animal].First), Number(parents[animal].Second)))],
            [.. warnings]
        );
    }

    /// <param name="line">Each is a parent of the one before, and the first of the last.</param>
    private DiagnosticException Loop(List<int> line)
    {
        string[] steps = [.. line.Skip(1).Select(animal => $"{Quote(animals[animal])} in {Row(rows[animal])}")];
        return Fault(
            $"{Place(rows[line[0]])}: the animal {Quote(animals[line[0]])} is its own "
                + (steps.Length == 0 ? "parent" : $"ancestor, through {Join(steps)}"),
            "correct the parents, or the label if two animals share it"
        );
    }
}
