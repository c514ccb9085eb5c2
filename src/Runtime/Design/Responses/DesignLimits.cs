using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Design;

/// <summary>Refuses a design before it is allocated.</summary>
internal static class DesignLimits
{
    public const int MaxColumns = 2_000;

    public const double MaxCells = 2e9;

    /// <summary>Null if a design of that size is within the limits and the memory.</summary>
    /// <param name="storage">The dense columns that would take the same space.</param>
    public static Diagnostic? Check(ResponseIr response, double rows, double columns, double storage, Func<string> cure)
    {
        double cells = Math.Floor(rows * storage);
        if (columns > MaxColumns)
            return Needs($"{Count(columns, "design column")}, and the limit is {Count(MaxColumns)}");
        if (cells > MaxCells)
            return Needs($"{Size()}, and the limit is {Count(MaxCells)}");
        if (cells > 2e7)
        {
            long bytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
            if (cells * sizeof(double) > bytes)
                return Needs($"{Size()}, and the memory holds {Count(bytes / sizeof(double))}");
        }
        return null;

        Diagnostic Needs(string excess) =>
            DesignProblems.TooLarge.At(response.Span, $"response {Quote(response.Name)} needs {excess}", cure());

        string Size() => $"{Count(rows, "row")} of {Count(columns, "design column")}, which is {Count(cells, "value")}";
    }
}
