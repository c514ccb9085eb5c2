using CondInf.Data;
using CondInf.Data.Cells;
using CondInf.Data.Reshaping;
using CondInf.Memory;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;

namespace CondInf;

/// <summary>The table of the columns in memory that a model uses.</summary>
internal static class MemoryTable
{
    private const string Name = "the data";

    public static Table Of(ModelIr model, IReadOnlyDictionary<string, Column> columns) =>
        LongTable.Read(model.Reshape, DesignBuilder.ColumnsOf(model), request => Read(model, request, columns));

    private static Table Read(ModelIr model, ColumnRequest request, IReadOnlyDictionary<string, Column> columns)
    {
        var given = columns.ToArray();
        ImmutableArray<string> header = [.. given.Select(column => Spellings.Tidy(column.Key))];
        var plans = ColumnPlan.For(request, header, Name);
        var sources = plans.ConvertAll(plan =>
            given[plan.Position].Value?.Source
            ?? throw new ArgumentException($"The column {Phrases.Quote(plan.Name)} is null.", nameof(columns))
        );

        int rows = sources.Count > 0 ? sources[0].Rows : 0;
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
        if (sources.Count > 0 && rows == 0)
            throw new DiagnosticException(
                DataProblems.NoRows.At(null, $"{Name} has no rows", "give the columns their values")
            );

        var places = new RowPlaces(Name, "");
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
