using System.Globalization;
using System.IO.Compression;
using System.Security;

namespace CondInf.Data.Tests;

/// <summary>Writes small workbooks, cell by cell.</summary>
internal static class Workbooks
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    /// <summary>Styles 1 to 4 are h:mm, mm:ss, [h]:mm:ss, and a date with a time.</summary>
    private const string Styles =
        """<cellXfs><xf numFmtId="0"/><xf numFmtId="20"/><xf numFmtId="45"/><xf numFmtId="46"/><xf numFmtId="22"/></cellXfs>""";

    /// <param name="Rows">Apart by line ends, with cells apart by bars. A cell with a &gt; is the XML that follows its place.</param>
    /// <param name="Merges">Ranges apart by spaces.</param>
    internal sealed record Sheet(string Rows, string Name = "Data", string State = "visible", string Merges = "");

    public static byte[] Workbook(string rows, string merges = "") => Workbook([new Sheet(rows, Merges: merges)]);

    /// <param name="options">Elements for the workbook's own part.</param>
    public static byte[] Workbook(Sheet[] sheets, string options = "")
    {
        var file = new MemoryStream();
        using (var archive = new ZipArchive(file, ZipArchiveMode.Create))
        {
            void Add(string path, string xml)
            {
                using var writer = new StreamWriter(archive.CreateEntry(path).Open());
                writer.Write(xml);
            }
            string Link(string id, string type, string target) =>
                $"<Relationship Id='{id}' Type='{Links}/{type}' Target='{target}'/>";
            string AllLinks(string links) =>
                $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{links}</Relationships>";

            string tabs = string.Concat(
                sheets.Select(
                    (sheet, i) => $"<sheet name='{sheet.Name}' sheetId='{i + 1}' state='{sheet.State}' r:id='s{i}'/>"
                )
            );
            Add("_rels/.rels", AllLinks(Link("w", "officeDocument", "xl/workbook.xml")));
            Add(
                "xl/workbook.xml",
                $"<workbook xmlns='{Main}' xmlns:r='{Links}'>{options}<sheets>{tabs}</sheets></workbook>"
            );
            Add(
                "xl/_rels/workbook.xml.rels",
                AllLinks(
                    Link("t", "styles", "styles.xml")
                        + string.Concat(sheets.Select((_, i) => Link($"s{i}", "worksheet", $"worksheets/sheet{i}.xml")))
                )
            );
            Add("xl/styles.xml", $"<styleSheet xmlns='{Main}'>{Styles}</styleSheet>");
            for (int i = 0; i < sheets.Length; i++)
                Add($"xl/worksheets/sheet{i}.xml", Xml(sheets[i]));
        }
        return file.ToArray();
    }

    private static string Xml(Sheet sheet)
    {
        IEnumerable<string> rows = sheet
            .Rows.Split('\n')
            .Select(
                (row, i) =>
                    $"<row r='{i + 1}'>{string.Concat(row.Split('|').Select((cell, j) => Cell($"{(char)('A' + j)}{i + 1}", cell)))}</row>"
            );
        IEnumerable<string> merges = sheet
            .Merges.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(range => $"<mergeCell ref='{range}'/>");
        return $"<worksheet xmlns='{Main}'><sheetData>{string.Concat(rows)}</sheetData><mergeCells>{string.Concat(merges)}</mergeCells></worksheet>";
    }

    private static string Cell(string place, string cell) =>
        cell switch
        {
            "" => "",
            _ when cell.Contains('>') => $"<c r='{place}' {cell}</c>",
            _ when double.TryParse(cell, CultureInfo.InvariantCulture, out _) => $"<c r='{place}'><v>{cell}</v></c>",
            _ => $"<c r='{place}' t='inlineStr'><is><t>{SecurityElement.Escape(cell)}</t></is></c>",
        };
}
