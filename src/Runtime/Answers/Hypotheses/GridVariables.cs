using CondInf.Data;
using CondInf.Data.Values;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;

namespace CondInf.Runtime.Answers;

/// <summary>
/// Finds the values that each response's variables take in the grid of marginal means, as emmeans does.
/// </summary>
internal sealed class GridVariables
{
    private readonly Evaluator evaluator;

    public GridVariables(ModelIr model, Table table)
    {
        var findings = new Findings([]);
        evaluator = new Evaluator(
            model,
            Needs.Of(model).Lets,
            table,
            Selection.Apply(model, table, findings),
            new FittedConstants(),
            findings
        );
    }

    public static IEnumerable<NameExpression> Names(DataExpression expression) =>
        expression is NameExpression name ? [name]
        : expression is CallExpression call ? call.Arguments.SelectMany(Names)
        : [];

    public static GridVariable Numeric(string name, ColumnKind kind, double[] values) =>
        new(
            name,
            kind,
            Array.ConvertAll(values, value =>
                kind == ColumnKind.Date
                    ? DateText.Format(value)
                    : value.ToString("G7", System.Globalization.CultureInfo.InvariantCulture)
            ),
            values,
            IsFactor: false
        );

    public (GridVariable[] Grid, Nest[]? Nests) Of(ResponseDesign design, Dictionary<string, string[]> levels)
    {
        var selected = evaluator.Rows.Indices;
        int[] positions =
        [
            .. design
                .SourceRows.Where((row, i) => i == 0 || row != design.SourceRows[i - 1])
                .Select(row => selected is null ? row : Array.BinarySearch(selected, row)),
        ];
        var used = new RowSet(positions.Length, positions);
        var variables = ResponseParts.Variables(design.Ir with { Random = [] });
        Dictionary<string, string[]> factors = [];
        foreach (var variable in variables.Where(variable => levels.ContainsKey(variable.Label)))
        {
            if (FactorNesting.NameOf(variable) is { } name)
                factors[name] = levels[variable.Label];
        }
        HashSet<string> categories = [.. variables.SelectMany(variable => Categories(variable.Value))];
        Series ValuesOf(NameExpression name) =>
            categories.Contains(name.Name) ? evaluator.Categories(name)! : evaluator.Evaluate(name)!;
        GridVariable[] grid =
        [
            .. variables
                .Select(variable => variable.Value)
                .Concat(ResponseParts.BesideFormulas(design.Ir))
                .SelectMany(Names)
                .DistinctBy(name => name.Name)
                .Select(name => Describe(name.Name, ValuesOf(name), used, factors.GetValueOrDefault(name.Name))),
        ];
        return (grid, FactorNesting.Find(design.Ir.Fixed, grid, variable => Places(variable, design.Ir, used)));
    }

    /// <summary>The names whose values are made levels, which have no mean.</summary>
    private static IEnumerable<string> Categories(DataExpression expression) =>
        expression switch
        {
            CallExpression { Function: DataFunction.Factor, Arguments: [NameExpression name] } => [name.Name],
            CallExpression { Function: >= DataFunction.Levels and <= DataFunction.Interaction } call =>
                call.Arguments.SelectMany(Categories),
            _ => [],
        };

    /// <summary>The place of each row's value among those of a factor, or of a number with two values.</summary>
    private int[] Places(GridVariable variable, ResponseIr response, RowSet used)
    {
        var series = evaluator.Evaluate(new NameExpression(variable.Name, response.Span))!;
        if (!variable.IsFactor)
            return Array.ConvertAll(used.Take(series.ToNumbers()), value => value == variable.Values[0] ? 0 : 1);
        var labels = series.ToLabels();
        var places = variable.Labels.Index().ToDictionary(label => label.Item, label => label.Index);
        int[] map = Array.ConvertAll(labels.Levels, places.GetValueOrDefault);
        return Array.ConvertAll(used.Take(labels.Codes), code => map[code]);
    }

    /// <summary>A number with just two values, such as a treatment coded 0 and 1, keeps both.</summary>
    private static GridVariable Describe(string name, Series series, RowSet used, string[]? order)
    {
        if (order is null && !series.IsCategorical)
        {
            double[] present = Scaling.Present(used.Take(series.ToNumbers()));
            double[] distinct = [.. present.Distinct().Take(3).Order()];
            return Numeric(name, series.Kind, distinct.Length == 2 ? distinct : [Scaling.Mean(present)]);
        }
        var labels = series.ToLabels();
        int[] codes =
        [
            .. used.Take(labels.Codes)
                .Where(code => code >= 0)
                .Distinct()
                .OrderBy(code => order is null ? code : Array.IndexOf(order, labels.Levels[code])),
        ];
        return new GridVariable(
            name,
            series.Kind,
            Array.ConvertAll(codes, code => labels.Levels[code]),
            Array.ConvertAll(codes, code => labels.Values[code]),
            IsFactor: true
        );
    }
}
