using System.Text;
using System.Text.Unicode;

namespace CondInf.Compiler.Syntax;

/// <summary>Reads a model file in whichever encoding an editor saved it.</summary>
internal static class SourceReader
{
    /// <param name="importedAt">The <c>import</c> that asks for the file, if one does.</param>
    public static SourceText Read(string path, SourceSpan? importedAt = null)
    {
        string text = Decode(Bytes(path, importedAt));
        return text.Contains('\0', StringComparison.Ordinal)
            ? throw new DiagnosticException(
                SyntaxErrors.Unreadable.At(
                    importedAt,
                    $"`{path}` is not a text file",
                    "name the model file, saved as plain text"
                )
            )
            : new SourceText(path, text);
    }

    /// <summary>A path in a model is relative to that model's folder.</summary>
    public static string Beside(this SourceText source, string path) =>
        Path.Combine(Path.GetDirectoryName(source.Path) ?? "", path);

    public static Diagnostic TooLong(string path, long bytes) =>
        Limits.Exceeded(
            null,
            $"the size of `{path}` in bytes",
            bytes,
            Limits.FileBytes,
            "check that this is the model file, and not its data"
        );

    private static byte[] Bytes(string path, SourceSpan? importedAt)
    {
        try
        {
            // A pipe has no length, so the limit is applied to what arrives.
            using var stream = File.OpenRead(path);
            var bytes = GC.AllocateUninitializedArray<byte>(Limits.FileBytes + 1);
            int count = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            return count > Limits.FileBytes
                ? throw new DiagnosticException(
                    TooLong(path, stream.CanSeek ? Math.Max(stream.Length, count) : count) with
                    {
                        Span = importedAt,
                    }
                )
                : bytes[..count];
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var (message, cure) = failure switch
            {
                _ when Directory.Exists(path) => ($"`{path}` is a folder", "name a .cim file"),
                UnauthorizedAccessException => (
                    $"there is no permission to read `{path}`",
                    "check the file's permissions"
                ),
                _ when File.Exists(path) => (
                    $"`{path}` cannot be read",
                    "close any program that locks it, and try again"
                ),
                _ => (
                    $"no file `{path}`",
                    File.Exists(path + ".cim") ? $"did you mean `{path}.cim`?" : "check the name and the folder"
                ),
            };
            throw new DiagnosticException(SyntaxErrors.Unreadable.At(importedAt, message, cure));
        }
    }

    private static string Decode(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8.GetString(bytes[3..]),
            [0xFF, 0xFE, ..] => Encoding.Unicode.GetString(bytes[2..]),
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode.GetString(bytes[2..]),
            [not 0, 0, ..] => Encoding.Unicode.GetString(bytes),
            [0, not 0, ..] => Encoding.BigEndianUnicode.GetString(bytes),
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : DecodeWindows(bytes),
        };

    private static string DecodeWindows(ReadOnlySpan<byte> bytes) =>
        CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes);
}
