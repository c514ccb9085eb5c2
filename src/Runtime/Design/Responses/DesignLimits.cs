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
        string? excess =
            columns > MaxColumns ? $"{Count(columns, "design column")}, and the limit is {Count(MaxColumns)}"
            : cells > MaxCells ? $"{Size()}, and the limit is {Count(MaxCells)}"
            : cells > 2e7
            && GC.GetGCMemoryInfo().TotalAvailableMemoryBytes is var bytes
            && cells * sizeof(double) > bytes
                ? $"{Size()}, and the memory holds {Count(bytes / sizeof(double))}"
            : null;
        return excess is null
            ? null
            : DesignProblems.TooLarge.At(response.Span, $"response {Quote(response.Name)} needs {excess}", cure());

        string Size() => $"{Count(rows, "row")} of {Count(columns, "design column")}, which is {Count(cells, "value")}";
    }
}
