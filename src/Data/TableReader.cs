using System.Runtime.CompilerServices;
using CondInf.Data.Excel;
using CondInf.Data.Files;
using CondInf.Data.Parquet;
using CondInf.Data.Rds;
using CondInf.Data.Spss;
using CondInf.Data.Stata;
using CondInf.Data.Stored;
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
            return Read(file, file.Open(path), settings, request, threads);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw Unreadable(path, exception);
        }
        catch (OutOfMemoryException)
        {
            throw DataLimits.TooLarge(
                $"{DataFile.NameOf(path)} does not fit in the {DataLimits.Megabytes(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)} of memory",
                "use fewer rows or columns"
            );
        }
    }

    public static DiagnosticException Unreadable(string path, Exception failure)
    {
        string cause = failure is UnauthorizedAccessException ? "permission is denied" : failure.Message.TrimEnd('.');
        return new DiagnosticException(
            DataProblems.Unreadable.At(
                null,
                $"{DataFile.NameOf(path)} cannot be read: {cause}",
                "check that you may read it, and that nothing is writing it"
            )
        );
    }

    /// <param name="file">Keeps any copy that has to be made.</param>
    internal static Table Read(
        DataFile file,
        ByteSource bytes,
        DataSettings settings,
        ColumnRequest request,
        int threads
    )
    {
        ByteSource source = Gzip.Unwrap(bytes);
        FileFormat format = Formats.Of(source);
        return format == FileFormat.Text
            ? TextFileTable.Read(source, settings, request, threads)
            : ReadBinary(format, file.Seekable(source), settings, request);
    }

    /// <summary>
    /// A method of its own, so that reading text never needs these formats' libraries, not even to be compiled.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Table ReadBinary(FileFormat format, ByteSource source, DataSettings settings, ColumnRequest request)
    {
        if (format == FileFormat.Workbook)
            return WorkbookTable.Read(source, settings, request);
        var decoder = new StoredEncoding(settings.Encoding);
        using var reader = new ByteReader(
            source,
            format switch
            {
                FileFormat.Parquet => "a Parquet file",
                FileFormat.Spss => "an SPSS file",
                FileFormat.Stata => "a Stata file",
                _ => "an R data file",
            }
        );
        IStoredFile file = format switch
        {
            FileFormat.Parquet => ParquetFile.Open(reader, decoder),
            FileFormat.Spss => new SpssFile(reader, decoder),
            FileFormat.Stata => new StataFile(reader, decoder),
            _ => new RdsFile(reader, decoder),
        };
        return StoredTable.Read(file, source.Name, decoder, settings, request);
    }
}
