using CondInf.Data.Files;
using CondInf.Model.Diagnostics;

namespace CondInf.Data.Binary;

internal static class FormatLibrary
{
    /// <summary>
    /// Runs a reader of a binary format. Those libraries throw exceptions of any type at a damaged file.
    /// </summary>
    public static Table Guard(ByteSource source, string format, Func<Table> read)
    {
        try
        {
            return read();
        }
        catch (Exception exception) when (exception is not (DiagnosticException or OutOfMemoryException))
        {
            throw new DiagnosticException(
                DataProblems.Damaged.At(
                    null,
                    $"{source.Name} begins like {format}, but is damaged, encrypted or of a kind that is not read ({Phrases.Printable(exception.Message.TrimEnd('.'))})",
                    "save it again without a password, or export it as CSV"
                )
            );
        }
    }
}
