using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Design;

/// <summary>
/// Finds the rows on which every <c>where</c> is true. A missing condition is not true, as in R's <c>subset</c>.
/// </summary>
internal static class Selection
{
    public static RowSet Apply(ModelIr model, Table table, Findings findings)
    {
        if (model.Filters.IsEmpty)
            return RowSet.All(table.RowCount);

        // A list of levels need not hold the labels that `where` is there to leave out.
        var evaluator = new Evaluator(
            model with
            {
                Factors = [.. model.Factors.Map(factor => factor with { Levels = [] })],
            },
            Needs.OfFilters(model).Lets,
            table,
            RowSet.All(table.RowCount),
            new FittedConstants(),
            findings
        );
        var dropped = new bool[table.RowCount];
        List<Series> conditions = [];
        foreach (DataExpression filter in model.Filters)
        {
            if (evaluator.Condition(filter) is not { } values)
                continue;
            conditions.Add(Series.Of(ColumnKind.Logical, values));
            for (int row = 0; row < values.Length; row++)
                dropped[row] |= values[row] == 0 || Gaps.IsMissing(values[row]);
        }
        RowSet selected = RowSet.Without(dropped);
        if (selected.Count == 0)
        {
            findings.Add(
                DesignProblems.NoRows,
                model.Filters[0].Span,
                $"`where` keeps none of the {Phrases.Count(table.RowCount, "row")} of {table.Places.File}",
                "check the condition against the values in the file"
            );
        }
        if (
            selected.Count == 0
            || conditions.Count < model.Filters.Length
            || !conditions.TrueForAll(condition => evaluator.IsFinite(condition, selected))
        )
            findings.ThrowIfErrors();
        return selected;
    }
}
