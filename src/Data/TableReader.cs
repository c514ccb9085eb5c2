using System.Runtime.CompilerServices;
using CondInf.Data.Binary;
using CondInf.Data.Files;
using CondInf.Data.Text;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;

namespace CondInf.Data;

/// <summary>Reads a data file into typed columns.</summary>
internal static class TableReader
{
    /// <param name="path">A file, or <c>-</c> for standard input. Its content decides the format, not its name.</param>
    /// <exception cref="DiagnosticException">The file cannot be read as a table.</exception>
    public static Table Read(string path, DataSettings settings, ColumnRequest request, int threads)
    {
        using var file = new DataFile();
        try
        {
            ByteSource source = Gzip.Unwrap(file.Open(path));
            FileFormat format = Formats.Of(source);
            return format == FileFormat.Text
                ? TextFileTable.Read(source, settings, request, threads)
                : ReadBinary(format, file.Seekable(source), settings, request);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            string cause =
                exception is UnauthorizedAccessException ? "permission is denied" : exception.Message.TrimEnd('.');
            throw new DiagnosticException(
                DataProblems.Unreadable.At(
                    null,
                    $"{DataFile.NameOf(path)} cannot be read: {cause}",
                    "check that you may read it, and that nothing is writing it"
                )
            );
        }
        catch (OutOfMemoryException)
        {
            throw DataLimits.TooLarge(
                $"{DataFile.NameOf(path)} does not fit in the {DataLimits.Megabytes(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)} of memory",
                "use fewer rows or columns"
            );
        }
    }

    /// <summary>
    /// A method of its own, so that reading text never needs these formats' libraries, not even to be compiled.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Table ReadBinary(
        FileFormat format,
        ByteSource source,
        DataSettings settings,
        ColumnRequest request
    ) =>
        format == FileFormat.Workbook
            ? WorkbookTable.Read(source, settings, request)
            : ParquetTable.Read(source, settings, request);
}
