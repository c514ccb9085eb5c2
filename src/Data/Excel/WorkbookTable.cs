using System.Globalization;
using System.IO.Compression;
using System.Text;
using CondInf.Data.Cells;
using CondInf.Data.Files;
using CondInf.Data.Values;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using ExcelDataReader;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Data.Excel;

/// <summary>Reads a sheet of an Excel workbook.</summary>
internal sealed class WorkbookTable(
    ByteSource source,
    IExcelDataReader reader,
    DataSettings settings,
    ColumnRequest request
)
{
    private readonly char mark = settings.DecimalMark ?? '.';

    public static Table Read(ByteSource source, DataSettings settings, ColumnRequest request)
    {
        try
        {
            if (IsArchive(source))
                CheckArchive(source);
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            using Stream stream = source.Open();
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(stream);
            return new WorkbookTable(source, reader, settings, request).Read();
        }
        catch (Exception exception) when (exception is not (DiagnosticException or OutOfMemoryException))
        {
            // The library throws exceptions of any type at a damaged file.
            throw new DiagnosticException(
                DataProblems.Damaged.At(
                    null,
                    $"{source.Name} begins like an Excel workbook, but is damaged, encrypted or of a kind that is not read ({Printable(exception.Message.TrimEnd('.'))})",
                    "save it again without a password, or export it as CSV"
                )
            );
        }
    }

    private Table Read()
    {
        List<Sheet> sheets = [];
        do
        {
            bool isHidden = reader.VisibleState?.Contains("hidden", StringComparison.OrdinalIgnoreCase) == true;
            sheets.Add(new Sheet(sheets.Count, reader.Name ?? "", reader.RowCount, reader.FieldCount, isHidden));
        } while (reader.NextResult());

        Sheet chosen = settings.Sheet is { } wanted ? Named(sheets, wanted) : WithTheTable(sheets);
        string name = sheets.Count > 1 ? $"{source.Name}, sheet {Quote(chosen.Name)}" : source.Name;
        Dictionary<(int, int), string> flaws = IsArchive(source) ? SheetFlaws.Find(source, chosen.Name) : [];
        TableLayout layout = LayoutOf(chosen, flaws)
            ?? throw new DiagnosticException(
                DataProblems.NoRows.At(
                    null,
                    $"{name} is empty",
                    "give a table with a row of column names and rows of values"
                )
            );
        var part = new Part(Math.Max(0, chosen.Rows - layout.Header.Line), () =>
            new SheetCells(reader, chosen.Index, layout.Header.NextLine, mark, flaws)
        );
        var scan = new TableScan(
            [part],
            layout,
            new Conventions(settings, PointTrust.Certain, []),
            new RowPlaces(name, "sheet row")
        );
        return scan.Read(request) with { Sheet = chosen.Name };
    }

    private TableLayout? LayoutOf(Sheet sheet, Dictionary<(int, int), string> flaws)
    {
        if ((double)sheet.Rows * sheet.Columns > DataLimits.MaxSheetCells)
        {
            throw DataLimits.TooLarge(
                $"{source.Name}: sheet {Quote(sheet.Name)} spans {Count(sheet.Rows, "row")} of {Count(sheet.Columns, "column")}, and the limit is {Count(DataLimits.MaxSheetCells, "cell")}",
                "delete the cells outside the table, or export the sheet as CSV"
            );
        }
        using var cells = new SheetCells(reader, sheet.Index, 1 + (settings.Skip ?? 0), mark, flaws);
        List<SampleRow> rows = cells.Sample();
        TableLayout? layout = TableLayout.Find(rows, request, settings.Skip is not null);
        return layout is null ? null : MergedHeader.Join(layout, rows, reader.MergeCells ?? [], request);
    }

    private Sheet Named(List<Sheet> sheets, string wanted)
    {
        Sheet? named = sheets.Find(sheet =>
            Spellings.Tidy(sheet.Name).Equals(Spellings.Tidy(wanted), StringComparison.OrdinalIgnoreCase)
        );
        Sheet? numbered = sheets.Find(sheet => (sheet.Index + 1).ToString(CultureInfo.InvariantCulture) == wanted);

        // Whoever counts the tabs on the screen does not count a hidden sheet.
        if (named is null && numbered is { IsHidden: true })
            throw WhichSheet(
                $"sheet {wanted} of {source.Name} is the hidden sheet {Quote(numbered.Name)}",
                ChooseByName(sheets.Find(sheet => !sheet.IsHidden) ?? numbered)
            );
        return named
            ?? numbered
            ?? throw WhichSheet(
                $"{source.Name} has no sheet {Quote(wanted)}",
                $"its sheets are {List(sheets.ConvertAll(sheet => sheet.Name))}"
            );
    }

    /// <summary>The one visible sheet that has the most of the model's columns, and looks most like a table.</summary>
    private Sheet WithTheTable(List<Sheet> sheets)
    {
        List<Sheet> visible = sheets.FindAll(sheet => !sheet.IsHidden);
        if (visible.Count == 0)
            throw WhichSheet($"{source.Name} has only hidden sheets", ChooseByName(sheets[0]));
        if (visible.Count == 1)
            return visible[0];
        IGrouping<int, Sheet> best = visible.GroupBy(Score).MaxBy(group => group.Key)!;
        if (best.Count() == 1 || best.Key < 0)
            return best.First();
        throw WhichSheet(
            $"{source.Name} has several sheets that could hold the data: {List([.. best.Select(sheet => sheet.Name)])}",
            ChooseByName(best.First())
        );
    }

    private int Score(Sheet sheet) =>
        LayoutOf(sheet, []) is { } layout ? (2 * layout.Matches) + (layout.IsRegular ? 1 : 0) : -1;

    private static string ChooseByName(Sheet sheet) =>
        $"choose one in the `data` statement, as in `sheet = \"{Printable(sheet.Name)}\"`";

    private static DiagnosticException WhichSheet(string message, string cure) =>
        new(DataProblems.WhichSheet.At(null, message, cure));

    private static bool IsArchive(ByteSource source) => source.Head(1) is [(byte)'P'];

    /// <summary>An entry is never inflated past the length that the archive declares for it.</summary>
    private static void CheckArchive(ByteSource source)
    {
        using var archive = new ZipArchive(source.Open());
        if (!archive.Entries.Any(entry => entry.Name.StartsWith("workbook", StringComparison.OrdinalIgnoreCase)))
            throw new DiagnosticException(
                DataProblems.ForeignFormat.At(
                    null,
                    $"{source.Name} is a zip archive, but not an Excel workbook",
                    "unzip it and give the table inside, or export the table as CSV"
                )
            );
        double bytes = archive.Entries.Sum(entry => (double)entry.Length);
        if (bytes > DataLimits.MaxWorkbookBytes)
            throw DataLimits.TooLarge(
                $"{source.Name} unzips to {DataLimits.Megabytes(bytes)}, and the limit is {DataLimits.Megabytes(DataLimits.MaxWorkbookBytes)}",
                "export the sheet as CSV"
            );
    }

    private sealed record Sheet(int Index, string Name, int Rows, int Columns, bool IsHidden);
}
