using System.Globalization;
using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;
using CondInf.Data.Files;
using CondInf.Data.Values;

namespace CondInf.Data.Excel;

/// <summary>
/// Finds the cells of an xlsx sheet that ExcelDataReader gives as empty or as zero: formulas that were never
/// calculated, and errors that it does not know, such as <c>#SPILL!</c>.
/// </summary>
internal static class SheetFlaws
{
    /// <summary>The text to put for each such cell, by its row and column from zero.</summary>
    public static Dictionary<(int Row, int Column), string> Find(ByteSource source, string sheetName)
    {
        using var archive = new ZipArchive(source.Open());
        if (
            Entry(archive, "/workbook.xml") is not { } workbookEntry
            || Entry(archive, "/workbook.xml.rels") is not { } linksEntry
        )
            return [];
        XElement workbook = Load(workbookEntry);
        XElement? sheet = Named(workbook, "sheet").FirstOrDefault(sheet => Value(sheet, "name") == sheetName);
        XElement? link = Named(Load(linksEntry), "Relationship")
            .FirstOrDefault(link => Value(link, "Id") == Value(sheet, "id"));
        if (
            Value(link, "Target") is not { } target
            || Entry(archive, "/" + target.TrimStart('/', '.')) is not { } entry
        )
            return [];
        if (!MayHaveFlaws(entry))
            return [];
        bool awaitsCalculation = Named(workbook, "calcPr")
            .Any(options => Value(options, "fullCalcOnLoad") is "1" or "true");
        return Scan(entry, awaitsCalculation);
    }

    private static Dictionary<(int, int), string> Scan(ZipArchiveEntry sheet, bool awaitsCalculation)
    {
        Dictionary<(int, int), string> flaws = [];
        List<(int, int)> zeros = [];
        bool hasResults = false;
        int row = -1;
        int column = -1;
        using XmlReader xml = Open(sheet);
        while (xml.Read())
        {
            if (xml.NodeType != XmlNodeType.Element)
                continue;
            if (xml.LocalName == "row")
            {
                row = int.TryParse(xml.GetAttribute("r"), CultureInfo.InvariantCulture, out int number)
                    ? number - 1
                    : row + 1;
                column = -1;
            }
            if (xml.LocalName != "c")
                continue;
            column = xml.GetAttribute("r") is { } reference ? ColumnOf(reference) : column + 1;
            string? type = xml.GetAttribute("t");
            (bool hasFormula, string? value) = ReadCell(xml);

            // Empty text is a result; an empty number is none.
            if (hasFormula && (value is null || (value == "" && type is not ("str" or "inlineStr"))))
                flaws[(row, column)] = Placeholders.Uncalculated;
            else if (type == "e" && value is [_, ..])
                flaws[(row, column)] = value;
            else if (hasFormula && value == "0")
                zeros.Add((row, column));
            else
                hasResults |= hasFormula;
        }

        // XlsxWriter and its like put zero for every result, and ask the spreadsheet to calculate on opening.
        if (awaitsCalculation && !hasResults)
            zeros.ForEach(cell => flaws[cell] = Placeholders.Uncalculated);
        return flaws;
    }

    private static (bool HasFormula, string? Value) ReadCell(XmlReader xml)
    {
        bool hasFormula = false;
        string? value = null;
        string child = "";
        int depth = xml.Depth;
        bool isOpen = !xml.IsEmptyElement;
        while (isOpen && xml.Read() && xml.Depth > depth)
        {
            if (xml.NodeType == XmlNodeType.Element && xml.Depth == depth + 1)
            {
                child = xml.LocalName;
                hasFormula |= child == "f";
                value = child is "v" or "is" ? "" : value;
            }
            else if (xml.NodeType == XmlNodeType.Text && child is "v" or "is")
            {
                value += xml.Value;
            }
        }
        return (hasFormula, value);
    }

    /// <summary>Most sheets have no formula and no error, which their bytes show far sooner than a parser.</summary>
    private static bool MayHaveFlaws(ZipArchiveEntry sheet)
    {
        const int Overlap = 3;
        using Stream stream = sheet.Open();
        var block = new byte[1 << 16];
        while (true)
        {
            int read = stream.ReadAtLeast(block.AsSpan(Overlap), block.Length - Overlap, throwOnEndOfStream: false);
            ReadOnlySpan<byte> bytes = block.AsSpan(0, Overlap + read);
            if (
                bytes.IndexOf("<f"u8) >= 0
                || bytes.IndexOf(":f>"u8) >= 0
                || bytes.IndexOf(":f "u8) >= 0
                || bytes.IndexOf(">#"u8) >= 0
            )
                return true;
            if (bytes.Length < block.Length)
                return false;
            bytes[^Overlap..].CopyTo(block);
        }
    }

    private static int ColumnOf(string reference)
    {
        int column = 0;
        foreach (char letter in reference.TakeWhile(char.IsAsciiLetter))
            column = (26 * column) + (char.ToUpperInvariant(letter) - 'A' + 1);
        return column - 1;
    }

    private static ZipArchiveEntry? Entry(ZipArchive archive, string ending) =>
        archive.Entries.FirstOrDefault(entry =>
            ("/" + entry.FullName.Replace('\\', '/')).EndsWith(ending, StringComparison.OrdinalIgnoreCase)
        );

    private static XmlReader Open(ZipArchiveEntry entry) =>
        XmlReader.Create(entry.Open(), new XmlReaderSettings { CloseInput = true, CheckCharacters = false });

    private static XElement Load(ZipArchiveEntry entry)
    {
        using XmlReader xml = Open(entry);
        return XElement.Load(xml);
    }

    /// <summary>By local names, as strict workbooks have other namespaces.</summary>
    private static IEnumerable<XElement> Named(XElement root, string name) =>
        root.Descendants().Where(element => element.Name.LocalName == name);

    private static string? Value(XElement? element, string name) =>
        element?.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value;
}
