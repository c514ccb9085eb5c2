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

namespace CondInf.Data.Binary;

/// <summary>Reads a sheet of an Excel workbook.</summary>
internal static class WorkbookTable
{
    public static Table Read(ByteSource source, DataSettings settings, ColumnRequest request) =>
        FormatLibrary.Guard(source, "an Excel workbook", () =>
        {
            if (source.Head(1)[0] == 'P')
                CheckArchive(source);
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            using Stream stream = source.Open();
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(stream);
            char mark = settings.DecimalMark ?? '.';
            List<Sheet> sheets = [];
            do sheets.Add(new Sheet(sheets.Count, reader.Name ?? "", reader.RowCount, reader.FieldCount));
            while (reader.NextResult());

            TableLayout? LayoutOf(Sheet sheet)
            {
                if ((double)sheet.Rows * sheet.Columns > DataLimits.MaxSheetCells)
                {
                    throw DataLimits.TooLarge(
                        $"{source.Name}: sheet {Quote(sheet.Name)} spans {Count(sheet.Rows, "row")} of {Count(sheet.Columns, "column")}, and the limit is {Count(DataLimits.MaxSheetCells, "cell")}",
                        "delete the cells outside the table, or export the sheet as CSV"
                    );
                }
                using var cells = new SheetCells(reader, sheet.Index, 1 + (settings.Skip ?? 0), mark);
                return TableLayout.Find(cells.Sample(), request, settings.Skip is not null);
            }

            Sheet chosen = settings.Sheet is { } wanted
                ? Named(source, sheets, wanted)
                : WithTheTable(source, sheets, LayoutOf);
            string name = sheets.Count > 1 ? $"{source.Name}, sheet {Quote(chosen.Name)}" : source.Name;
            TableLayout layout = LayoutOf(chosen)
                ?? throw new DiagnosticException(
                    DataProblems.NoRows.At(
                        null,
                        $"{name} is empty",
                        "give a table with a row of column names and rows of values"
                    )
                );
            var part = new Part(chosen.Rows - layout.Header.Line, () =>
                new SheetCells(reader, chosen.Index, layout.Header.NextLine, mark)
            );
            return new TableScan(
                [part],
                layout,
                new Conventions(settings, PointTrust.Certain, []),
                new RowPlaces(name, "sheet row")
            ).Read(request);
        });

    private static Sheet Named(ByteSource source, List<Sheet> sheets, string wanted) =>
        sheets.Find(sheet =>
            Spellings.Tidy(sheet.Name).Equals(Spellings.Tidy(wanted), StringComparison.OrdinalIgnoreCase)
        )
        ?? sheets.Find(sheet => (sheet.Index + 1).ToString(CultureInfo.InvariantCulture) == wanted)
        ?? throw new DiagnosticException(
            DataProblems.WhichSheet.At(
                null,
                $"{source.Name} has no sheet {Quote(wanted)}",
                $"its sheets are {List(sheets.ConvertAll(sheet => sheet.Name))}"
            )
        );

    /// <summary>The one sheet that has the most of the model's columns, and looks most like a table.</summary>
    private static Sheet WithTheTable(ByteSource source, List<Sheet> sheets, Func<Sheet, TableLayout?> layoutOf)
    {
        if (sheets.Count == 1)
            return sheets[0];
        var best = sheets
            .GroupBy(sheet => layoutOf(sheet) is { } layout ? (2 * layout.Matches) + (layout.IsRegular ? 1 : 0) : -1)
            .MaxBy(group => group.Key)!;
        if (best.Count() == 1 || best.Key < 0)
            return best.First();
        throw new DiagnosticException(
            DataProblems.WhichSheet.At(
                null,
                $"{source.Name} has several sheets that could hold the data: {List([.. best.Select(sheet => sheet.Name)])}",
                $"choose one in the `data` statement, as in `sheet = \"{Printable(best.First().Name)}\"`"
            )
        );
    }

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

    private sealed record Sheet(int Index, string Name, int Rows, int Columns);
}
