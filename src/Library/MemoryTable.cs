using CondInf.Data;
using CondInf.Data.Cells;
using CondInf.Data.Reshaping;
using CondInf.Memory;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;

namespace CondInf;

/// <summary>The table of the columns in memory that a model uses.</summary>
internal static class MemoryTable
{
    /// <param name="name">What messages call the data.</param>
    /// <param name="count">The number of rows, if it is known apart from the columns.</param>
    public static Table Of(
        ModelIr model,
        ColumnRequest request,
        IReadOnlyDictionary<string, Column> columns,
        string name = "the data",
        int? count = null
    ) => LongTable.Read(model.Reshape, request, wide => Read(model, wide, columns, name, count));

    private static Table Read(
        ModelIr model,
        ColumnRequest request,
        IReadOnlyDictionary<string, Column> columns,
        string name,
        int? count
    )
    {
        var given = columns.ToArray();
        ImmutableArray<string> header = [.. given.Select(column => Spellings.Tidy(column.Key))];
        var plans = ColumnPlan.For(request, header, name);
        var sources = plans.ConvertAll(plan =>
            given[plan.Position].Value?.Source
            ?? throw new ArgumentException($"The column {Phrases.Quote(plan.Name)} is null.", nameof(columns))
        );

        int rows = sources.Count > 0 ? sources[0].Rows : count ?? 0;
        int odd = sources.FindIndex(source => source.Rows != rows);
        if (odd >= 0)
        {
            throw new DiagnosticException(
                DataProblems.UnequalColumns.At(
                    null,
                    $"column {Phrases.Quote(plans[odd].Name)} has {Phrases.Count(sources[odd].Rows, "value")}, but {Phrases.Quote(plans[0].Name)} has {Phrases.Count(rows)}",
                    "give every column a value for each row, with null or NaN where it is missing"
                )
            );
        }
        if ((sources.Count > 0 || count is not null) && rows == 0)
            throw new DiagnosticException(
                DataProblems.NoRows.At(null, $"{name} has no rows", "give the columns their values")
            );

        var places = new RowPlaces(name, "");
        return ColumnPlan.Assemble(
            plans,
            [.. plans.Zip(sources, (plan, source) => source.Read(plan, model.DataSettings, places))],
            places,
            rows,
            header,
            []
        );
    }
}
