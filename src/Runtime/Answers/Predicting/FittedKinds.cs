using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Runtime.Design;

namespace CondInf.Runtime.Answers;

/// <summary>
/// Holds the columns of new rows to the kinds that the fit had. A spreadsheet's serial number for a date is also a
/// count of days, but from another day.
/// </summary>
internal static class FittedKinds
{
    public static void Check(ColumnRequest request, SavedState state, Table table, Findings findings)
    {
        foreach (WantedColumn wanted in request.Columns)
        {
            if (!table.Columns.TryGetValue(wanted.Name, out TableColumn? column))
                continue;

            // Text is matched label by label, and is refused wherever numbers are needed.
            CellKind fitted = KindInFit(state, wanted.Name) ?? column.CellKind;
            if (fitted == column.CellKind || fitted == CellKind.Text || column.CellKind == CellKind.Text)
                continue;
            int row = column.Labels is { } labels
                ? Array.FindIndex(labels.Codes, code => code >= 0)
                : Array.FindIndex(column.Numbers!, value => !double.IsNaN(value));
            if (row < 0)
                continue;
            findings.Add(
                DataProblems.OtherKind.At(
                    null,
                    $"{table.Places.Of(row, column.Name)} holds {Describe(column.CellKind).Name}, where the fit had {Describe(fitted).Name}",
                    $"write the column as in the fitted data, with values such as {Describe(fitted).Example}"
                )
            );
        }
    }

    /// <summary>A fit that was saved without its kinds still has those of its fixed part, in its grids.</summary>
    private static CellKind? KindInFit(SavedState state, string name)
    {
        if (state.ColumnKinds is { } kinds)
            return kinds.TryGetValue(name, out CellKind kind) ? kind : null;
        GridVariable? variable = state
            .Responses.SelectMany(response => response.Coding.Grid)
            .FirstOrDefault(variable => variable.Name == name);
        return variable is null ? null : TableColumn.CellKindOf(variable.Kind);
    }

    private static (string Name, string Example) Describe(CellKind kind) =>
        kind switch
        {
            CellKind.Logical => ("a logical", "TRUE"),
            CellKind.Date => ("a date", "2024-01-31"),
            CellKind.Time => ("a time", "08:30:00"),
            _ => ("a number", "1.5"),
        };
}
