using CondInf.Model.Diagnostics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Data.Files;

/// <summary>The sizes past which a file is refused, before it can exhaust the machine.</summary>
internal static class DataLimits
{
    /// <summary>Of a gzip file once decompressed, and of standard input.</summary>
    public const long MaxStreamBytes = 4L << 30;

    /// <summary>Of a workbook once unzipped. Its text is held in memory.</summary>
    public const long MaxWorkbookBytes = 2L << 30;

    public const int MaxSheetCells = 200_000_000;

    public const int MaxRowBytes = 4 << 20;

    public const int MaxRows = 2_000_000_000;

    public static DiagnosticException TooLarge(string message, string cure) =>
        new(DataProblems.TooLarge.At(null, message, cure));

    public static string Megabytes(double bytes) => $"{Count(Math.Ceiling(bytes / (1 << 20)))} MB";

    public static void CheckColumns(string file, long rows, int columns)
    {
        const string Cure = "use fewer rows or columns";
        if (rows > MaxRows)
            throw TooLarge($"{file} has {Count(rows, "row")}, and the limit is {Count(MaxRows)}", Cure);
        double needed = (double)rows * columns * sizeof(double);
        if (needed <= 1 << 26)
            return;
        long available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (needed > available)
            throw TooLarge(
                $"{file} needs {Megabytes(needed)} for {Count(rows, "row")} of {Count(columns, "column")}, and there are {Megabytes(available)}",
                Cure
            );
    }
}
