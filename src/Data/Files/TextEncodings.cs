using System.Text;
using CondInf.Model.Diagnostics;

namespace CondInf.Data.Files;

internal static class TextEncodings
{
    public static Encoding Western => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>
    /// The Unicode encoding that a byte-order mark shows, or else the zero bytes of mostly Latin UTF-16.
    /// </summary>
    public static Encoding? ShownBy(ReadOnlySpan<byte> head) =>
        head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ => IsWide(head, 1) ? Encoding.Unicode
            : IsWide(head, 0) ? Encoding.BigEndianUnicode
            : null,
        };

    public static Encoding Named(string name)
    {
        try
        {
            return name.ToUpperInvariant() is "UTF8"
                ? Encoding.UTF8
                : CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception exception) when (exception is ArgumentException or NotSupportedException)
        {
            throw new DiagnosticException(
                DataProblems.BadEncoding.At(
                    null,
                    $"no encoding is called {Phrases.Quote(name)}",
                    "use a name such as \"utf-8\", \"utf-16\", \"windows-1250\", \"iso-8859-2\" or \"shift_jis\""
                )
            );
        }
    }

    public static Diagnostic Guessed(string file, string label) =>
        DataProblems.GuessedEncoding.At(
            null,
            $"{file} is not Unicode, and was read as Windows-1252, which gives labels such as {Phrases.Quote(label)}",
            "confirm that with `encoding = \"windows-1252\"` in the `data` statement, or name the right encoding there"
        );

    private static bool IsWide(ReadOnlySpan<byte> head, int highByte)
    {
        int units = Math.Min(head.Length / 2, 512);
        int narrow = 0;
        for (int unit = 0; unit < units; unit++)
            narrow += head[(2 * unit) + highByte] == 0 && head[(2 * unit) + 1 - highByte] != 0 ? 1 : 0;
        return 2 * narrow > units;
    }
}
