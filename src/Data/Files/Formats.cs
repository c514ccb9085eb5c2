using System.Text;
using CondInf.Model.Diagnostics;

namespace CondInf.Data.Files;

internal enum FileFormat
{
    Text,
    Workbook,
    Parquet,
    Spss,
    Stata,
    Rds,
}

/// <summary>Knows a file by its first bytes.</summary>
internal static class Formats
{
    private const string FromR = "load it in R and save the data frame with `saveRDS(d, \"data.rds\")`";
    private const string FromSas = "export it in SAS with `proc export dbms=csv`";
    private const string Decompress =
        "decompress it, or use gzip, which is read directly; if it is an R data file, " + FromR + ", which uses gzip";
    private const string AsCsv = "export the table as CSV from the program that wrote it";

    /// <exception cref="DiagnosticException">It is a format that is not read.</exception>
    public static FileFormat Of(ByteSource source)
    {
        byte[] bytes = source.Head(1024);
        string head = Encoding.Latin1.GetString(bytes);
        if (
            head.StartsWith("PK\x03\x04", StringComparison.Ordinal)
                && !head.Contains("opendocument", StringComparison.Ordinal)
            || head.StartsWith("\xD0\xCF\x11\xE0", StringComparison.Ordinal)
        )
            return FileFormat.Workbook;
        switch (head)
        {
            case ['P', 'A', 'R', '1', < ' ' and not ('\t' or '\n' or '\r'), ..]:
            case ['P', 'A', 'R', '1' or 'E', ..] when IsBinary(bytes):
                return FileFormat.Parquet;
            case ['$', 'F', 'L', '2' or '3', ..]:
                return FileFormat.Spss;
            case [>= '\x66' and <= '\x73', '\x01' or '\x02', '\x01', ..]:
            case ['<', ..] when head.StartsWith("<stata_dta>", StringComparison.Ordinal):
                return FileFormat.Stata;
            case ['X', '\n', '\0', ..] or ['B', '\n', '\x02' or '\x03', '\0', ..]:
                return FileFormat.Rds;
        }
        if (Foreign(head, IsBinary(bytes)) is not var (format, cure))
            return FileFormat.Text;
        throw new DiagnosticException(
            DataProblems.ForeignFormat.At(null, $"{source.Name} is {format}, which cannot be read", cure)
        );
    }

    private static (string Format, string Cure)? Foreign(string head, bool binary)
    {
        bool Starts(string magic) => head.StartsWith(magic, StringComparison.Ordinal);
        string text = head.TrimStart('\xEF', '\xBB', '\xBF', ' ', '\r', '\n');
        return head switch
        {
            _ when head.Contains("ENCRYPTEDSAV", StringComparison.Ordinal) => (
                "an SPSS file with a password",
                "save it again without one"
            ),
            _ when head.Contains("SPSS PORT FILE", StringComparison.Ordinal) => (
                "an SPSS portable file (.por)",
                "save it in SPSS as .sav"
            ),
            ['A', '\n', '2' or '3', '\n', _, _, _, _, _, _, '\n', _, _, _, _, _, _, '\n', ..] => (
                "an R data file (.rds) in ASCII",
                FromR
            ),
            ['R', 'D', 'X' or 'A' or 'B', '2' or '3', '\n', ..] => ("an R workspace (.RData)", FromR),
            _ when head.Contains("\xC2\xEA\x81\x60\xB3\x14", StringComparison.Ordinal) => (
                "a SAS file (.sas7bdat)",
                FromSas
            ),
            _ when Starts("HEADER RECORD*******") => ("a SAS transport file (.xpt)", FromSas),
            _ when Starts("PK\x03\x04") => ("an OpenDocument file (.ods)", "save it as CSV or xlsx"),
            _ when Starts("ARROW1\0") => ("an Arrow or Feather file", "save it as Parquet or CSV"),
            _ when Starts("SQLite format 3") => ("an SQLite database", "export the table with `sqlite3 -header -csv`"),
            _ when Starts("MATLAB 5.0") || Starts("\x89HDF") => ("a MATLAB or HDF5 file", AsCsv),
            _ when Starts("%PDF-") => ("a PDF document", AsCsv),
            ['B', 'Z', 'h', _, '1', 'A', 'Y', ..] => ("compressed with bzip2", Decompress),
            ['\xFD', '7', 'z', 'X', 'Z', ..] => ("compressed with xz", Decompress),
            ['\x28', '\xB5', '\x2F', '\xFD', ..] => ("compressed with Zstandard", Decompress),
            ['\x1F', '\x8B', ..] => ("compressed twice", "decompress it once"),
            _ when text.StartsWith("<?xml", StringComparison.Ordinal)
                    || text.StartsWith("<!doctype", StringComparison.OrdinalIgnoreCase)
                    || text.StartsWith("<html", StringComparison.OrdinalIgnoreCase) => (
                "a web page or XML",
                "if it was downloaded, fetch the table itself; else " + AsCsv
            ),
            _ when text.TrimStart('[', ' ', '\r', '\n') is ['{', '"' or '\n' or '\r' or ' ', ..] => ("JSON", AsCsv),
            _ => binary ? ("a binary file of an unknown format", AsCsv) : null,
        };
    }

    /// <summary>Text may have a stray control character, but not one in twenty.</summary>
    private static bool IsBinary(byte[] head)
    {
        int controls = 0;
        foreach (byte value in head)
            controls += value < ' ' && value is not (9 or 10 or 13 or 26 or 27) ? 1 : 0;
        return controls > 1 + (head.Length / 20) && TextEncodings.ShownBy(head) is null;
    }
}
