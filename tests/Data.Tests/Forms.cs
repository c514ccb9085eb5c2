using System.Text;
using CondInf.Model.Ir;

namespace CondInf.Data.Tests;

/// <summary>One small table, saved in many ways.</summary>
internal static class Forms
{
    public const string Names = "id: site dose count cured day";

    private const int Site = 1,
        Dose = 2,
        Count = 3,
        Cured = 4,
        Day = 5;

    private static readonly string[] Header = ["id", "site", "dose", "count", "cured", "day"];

    private static readonly string[][] Body =
    [
        ["01", "Århus", "0.5", "3", "TRUE", "2024-01-31"],
        ["1", "Zürich", "1234.5", "0", "FALSE", "2024-02-01"],
        ["1.1", "Le Mans", "-2.25", "12000", "TRUE", "2024-02-29"],
        ["1.10", "Århus", "NA", "7", "TRUE", "2023-12-25"],
        ["01", "Zürich", "1234567.125", "1", "NA", "2024-03-04"],
        ["1", "Le Mans", "0.001", "2", "FALSE", "2024-04-03"],
        ["1.1", "NA", "7", "5", "FALSE", "2024-05-13"],
        ["1.10", "Århus", "-1000", "4", "TRUE", "2024-06-01"],
    ];

    public static string Clean { get; } = Join(",");

    public static Dictionary<string, (byte[] Content, DataSettings Settings)> All { get; } =
        new()
        {
            ["semicolons"] = Text(Join(";")),
            ["tabs"] = Text(Join("\t")),
            ["bars"] = Text(Join("|")),
            ["declared separator"] = Text(Join("~"), new() { Separator = '~' }),
            ["aligned spaces"] = Text(Join("", cell => (cell.Contains(' ') ? $"\"{cell}\"" : cell).PadLeft(14))),
            ["single spaces with row names"] = Text(
                Lines(Join(" ", Quoted), (line, i) => i == 0 ? line : $"\"{i}\" {line}")
            ),
            ["decimal commas"] = Text(Change(";", Dose, cell => cell.Replace('.', ','))),
            ["decimal commas in quotes"] = Text(Change(",", Dose, cell => Quoted(cell.Replace('.', ',')))),
            ["declared decimal comma"] = Text(Join(";", cell => cell.Replace('.', ',')), new() { DecimalMark = ',' }),
            ["grouped by commas"] = Text(Join(",", cell => Quoted(Group(cell, ",")))),
            ["grouped by points"] = Text(Join(";", cell => Group(cell.Replace('.', ','), "."))),
            ["grouped by spaces"] = Text(Join(";", cell => Group(cell.Replace('.', ','), "\u00A0"))),
            ["grouped by apostrophes"] = Text(Join(";", cell => Group(cell, "'"))),
            ["typographic minus"] = Text(Change(",", Dose, cell => cell.Replace('-', '\u2212'))),
            ["exponents and plus signs"] = Text(Change(",", Count, cell => $"+{cell}0E-1")),
            ["byte-order mark"] = Text("\uFEFF" + Clean),
            ["UTF-16"] = Bytes(Encoding.Unicode.GetBytes("\uFEFF" + Join("\t"))),
            ["UTF-16, big end first"] = Bytes(Encoding.BigEndianUnicode.GetBytes("\uFEFF" + Clean)),
            ["UTF-16 without a mark"] = Bytes(Encoding.Unicode.GetBytes(Clean)),
            ["Windows-1252"] = Bytes(Encoding.Latin1.GetBytes(Clean)),
            ["declared code page"] = (
                CodePagesEncodingProvider.Instance.GetEncoding("macintosh")!.GetBytes(Clean),
                new() { Encoding = "macintosh" }
            ),
            ["decomposed accents"] = Text(Clean.Replace("ü", "u\u0308").Replace("01,Å", "01,A\u030A")),
            ["CRLF"] = Text(Clean.Replace("\n", "\r\n")),
            ["CR"] = Text(Clean.Replace('\n', '\r')),
            ["CR CR LF"] = Text(Clean.Replace("\n", "\r\r\n")),
            ["no last line end"] = Text(Clean.TrimEnd()),
            ["DOS end of file"] = Text(Clean + "\u001A"),
            ["quoted"] = Text(Join(",", Quoted)),
            ["quoted after spaces"] = Text(Join(", ", Quoted)),
            ["notes with line breaks"] = Text(
                Lines(Clean, (line, i) => line + (i == 0 ? ",notes" : ",\"a, \"\"b\"\"\nc\""))
            ),
            ["inch marks"] = Text(Lines(Clean, (line, i) => line + (i == 0 ? ",pipe" : ",5\" wide"))),
            ["sep line"] = Text("sep=;\r\n" + Join(";")),
            ["title"] = Text("Trial of 2024, by site\n\n" + Clean),
            ["padded title"] = Text("Trial of 2024;;;;;\n;;;;;\n" + Join(";")),
            ["comments"] = Text("# id site dose count cured day are the columns\n# Source: here\n" + Clean),
            ["group names"] = Text("Subject,,Values,,,\n" + Clean),
            ["skipped lines"] = Text("a,b,c,d,e,f\nan open \" mark\n" + Clean, new() { Skip = 2 }),
            ["empty rows"] = Text(Lines(Clean, (line, i) => line
                    + (i % 3) switch
                    {
                        0 => "\n",
                        1 => "\n,,,,,",
                        _ => "\n   ",
                    })),
            ["empty columns"] = Text(Lines(Join(",,"), (line, _) => $",{line},,")),
            ["separator after each row of values"] = Text(Lines(Clean, (line, i) => i == 0 ? line : line + ",")),
            ["separator after the header"] = Text(Lines(Clean, (line, i) => i == 0 ? line + "," : line)),
            ["row names under an empty name"] = Text(
                Lines(Clean, (line, i) => i == 0 ? "\"\"," + line : $"\"{i}\",{line}")
            ),
            ["row names under no name"] = Text(Lines(Join("\t"), (line, i) => i == 0 ? line : $"{i}\t{line}")),
            ["spaces around values"] = Text(Join(",", cell => $" {cell}\u00A0")),
            ["totals"] = Text(Clean + "Total,,1234806.876,12022,,\n"),
            ["gzip"] = Bytes(Reading.Gzipped(Encoding.UTF8.GetBytes(Clean))),
            ["gzip in two members"] = Bytes([
                .. Reading.Gzipped(Encoding.UTF8.GetBytes(Clean[..70])),
                .. Reading.Gzipped(Encoding.UTF8.GetBytes(Clean[70..])),
            ]),
            ["gzip of UTF-16"] = Bytes(Reading.Gzipped(Encoding.Unicode.GetBytes("\uFEFF" + Clean))),
            ["missing as empty"] = Text(Clean.Replace("NA", "")),
            ["missing as NaN"] = Text(Clean.Replace("NA", "NaN")),
            ["missing as a point"] = Text(Clean.Replace("NA", ".")),
            ["missing as #N/A"] = Text(Clean.Replace("NA", "#N/A")),
            ["missing as NULL"] = Text(Clean.Replace("NA", "NULL")),
            ["missing as a declared number"] = Text(Clean.Replace("NA", "-99.0"), new() { Missing = ["-99"] }),
            ["missing as declared text"] = Text(Clean.Replace("NA", "n.d."), new() { Missing = ["n.d."] }),
            ["logicals in any case"] = Text(Change(",", Cured, cell => cell == "TRUE" ? "True"
                    : cell == "FALSE" ? "false"
                    : cell)),
            ["day first"] = Text(Dates("dd/MM/yyyy")),
            ["month first"] = Text(Dates("M/d/yy")),
            ["dates with points"] = Text(Dates("d.M.yyyy")),
            ["month names"] = Text(Dates("d MMMM yyyy")),
            ["Stata dates"] = Text(Dates("ddMMMyyyy")),
            ["dates with an offset"] = Text(Dates("yyyy-MM-dd'T05:30:00+05:30'")),
            ["no-break spaces in labels"] = Text(Change(",", Site, cell => cell.Replace(' ', '\u00A0'))),
            ["names in capitals"] = Text(Lines(Clean, (line, i) => i == 0 ? line.ToUpperInvariant() : line)),
            ["xlsx"] = (Reading.Fixture("trial.xlsx"), new() { Sheet = "trial" }),
            ["Parquet"] = Bytes(Reading.Fixture("trial.parquet")),
            ["gzip of Parquet"] = Bytes(Reading.Gzipped(Reading.Fixture("trial.parquet"))),
        };

    private static (byte[], DataSettings) Text(string text, DataSettings? settings = null) =>
        (Encoding.UTF8.GetBytes(text), settings ?? new());

    private static (byte[], DataSettings) Bytes(byte[] content) => (content, new());

    private static string Quoted(string cell) => $"\"{cell}\"";

    private static string Group(string cell, string mark) =>
        cell.Replace("1234567", $"1{mark}234{mark}567")
            .Replace("1234", $"1{mark}234")
            .Replace("12000", $"12{mark}000")
            .Replace("1000", $"1{mark}000");

    private static string Join(string separator, Func<string, string>? spell = null) =>
        string.Concat(
            Body.Prepend(Header).Select(row => string.Join(separator, row.Select(spell ?? (cell => cell))) + "\n")
        );

    private static string Change(string separator, int column, Func<string, string> change) =>
        string.Concat(
            Body.Select(row => row.Select((cell, i) => i == column ? change(cell) : cell))
                .Prepend(Header)
                .Select(row => string.Join(separator, row) + "\n")
        );

    private static string Dates(string format) =>
        Change(",", Day, cell =>
            DateTime
                .Parse(cell, System.Globalization.CultureInfo.InvariantCulture)
                .ToString(format, System.Globalization.CultureInfo.InvariantCulture)
        );

    private static string Lines(string text, Func<string, int, string> change) =>
        string.Concat(text.TrimEnd('\n').Split('\n').Select((line, i) => change(line, i) + "\n"));
}
