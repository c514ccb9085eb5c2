using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Design;

/// <summary>
/// Evaluates expressions on some rows of a table. A null result means that an error has been reported.
/// </summary>
internal sealed class Evaluator
{
    private readonly Dictionary<string, Series?> names = [];
    private readonly List<CallExpression> faultSites = [];
    private readonly ModelIr model;
    private readonly Table table;
    private readonly Findings findings;
    private readonly Calls calls;

    public Evaluator(
        ModelIr model,
        List<LetIr> lets,
        Table table,
        RowSet rows,
        FittedConstants constants,
        Findings findings
    )
    {
        this.model = model;
        this.table = table;
        Rows = rows;
        Constants = constants;
        this.findings = findings;
        calls = new Calls(this, findings);
        foreach (LetIr let in lets)
            names[let.Name] = Declare(let.Name, Evaluate(let.Value));
    }

    public RowSet Rows { get; }

    public FittedConstants Constants { get; }

    public RowPlaces Places => table.Places;

    public Series? Evaluate(DataExpression expression) =>
        expression switch
        {
            NameExpression name => Lookup(name.Name),
            NumberExpression number => Series.Of(
                number.Span.Text is "TRUE" or "FALSE" or "true" or "false" ? ColumnKind.Logical : ColumnKind.Number,
                Filled(number.Value)
            ),
            TextExpression text => Series.Of(LabelOperations.Constant(text.Value, Rows.Count)),
            _ => calls.Evaluate((CallExpression)expression),
        };

    /// <summary>The expression as numbers, where labels are an error.</summary>
    public Series? Numeric(DataExpression expression) => Numeric(expression, Evaluate(expression));

    public Series? Numeric(DataExpression expression, Series? series)
    {
        if (series is null || !Trust(expression, series))
            return null;
        if (series.Kind != ColumnKind.Text)
            return series with { Numbers = series.ToNumbers(), IsFactor = false };
        int row = Array.FindIndex(series.Labels!.Codes, code => code >= 0 && double.IsNaN(series.Labels.Values[code]));
        findings.Add(
            DesignProblems.WrongType,
            expression.Span,
            row < 0
                ? $"{Quote(expression.Span.Text)} holds labels, where numbers are needed"
                : $"{Place(row, expression, series)}: {Quote(series.TextAt(row))} is not a number",
            "use a column of numbers here, or turn labels into numbers with `ifelse` and `==`"
        );
        return null;
    }

    public double[]? Condition(DataExpression expression) => Numeric(expression)?.Numbers;

    /// <summary>The expression as labels, whatever they spell.</summary>
    public Series? Categories(DataExpression expression) =>
        Evaluate(expression) is { } series ? AsFactor(expression, series) : null;

    public Series AsFactor(DataExpression expression, Series series)
    {
        if (series.Source?.LabelWarning is { } warning)
            findings.Add(warning with { Span = expression.Span });
        return series with { Numbers = null, Labels = series.ToLabels(), IsFactor = true };
    }

    /// <summary>For labels that become levels. A declared factor may have any.</summary>
    public void ReportPlaceholder(DataExpression expression, Series? series)
    {
        if (series is { Declaration: null, Source.Placeholder: { } placeholder })
            findings.Add(placeholder with { Span = expression.Span });
    }

    /// <summary>Reports any doubt about taking a column at its kind, and says whether to go on.</summary>
    public bool Trust(DataExpression expression, Series series)
    {
        if (series.Doubt is { } doubt)
            findings.Add(doubt with { Span = expression.Span });
        return series.Doubt?.IsError != true;
    }

    /// <summary>The mark for the rows on which this call has no finite result.</summary>
    public double FaultAt(CallExpression call)
    {
        faultSites.Add(call);
        return Gaps.Fault(faultSites.Count - 1);
    }

    /// <summary>Reports the first fault among the rows that are used.</summary>
    public bool IsFinite(Series series, RowSet used)
    {
        int first = -1;
        int count = 0;
        for (int i = 0; series.HasGaps && i < used.Count; i++)
        {
            if (series.GapAt(used[i]) < Labels.Missing && count++ == 0)
                first = used[i];
        }
        if (count == 0)
            return true;
        CallExpression call = faultSites[Gaps.FaultNumber(series.GapAt(first))];
        string inputs = string.Join(" and ", Inputs(call).Distinct().Take(4).Select(name => Describe(name, first)));
        findings.Add(
            DesignProblems.NotFinite,
            call.Span,
            $"{table.Places.Of(Rows[first])}: {Quote(call.Span.Text)} is not finite{(inputs.Length > 0 ? ", as " : "")}{inputs}{(count > 1 ? $" ({Count(count, "row")} in all)" : "")}",
            "change the calculation, give such rows a value with `ifelse`, or leave them out with `where`"
        );
        return false;
    }

    /// <summary>The file, row and column of a value; for a calculated one, its expression.</summary>
    public string Place(int row, DataExpression expression, Series series) =>
        table.Places is null ? "in the grid"
        : series.Source is { } column ? table.Places.Of(Rows[row], column.Name)
        : $"{table.Places.Of(Rows[row])}, {Quote(expression.Span.Text)}";

    public double[] Filled(double value)
    {
        var values = new double[Rows.Count];
        Array.Fill(values, value);
        return values;
    }

    private static IEnumerable<string> Inputs(DataExpression expression) =>
        expression is NameExpression name ? [name.Name]
        : expression is CallExpression call ? call.Arguments.SelectMany(Inputs)
        : [];

    private string Describe(string name, int row) =>
        $"{(names[name]!.Source is { } column ? $"column {Quote(column.Name)}" : Quote(name))} is {names[name]!.TextAt(row)}";

    private Series? Lookup(string name)
    {
        if (!names.TryGetValue(name, out Series? series))
            names[name] = series = table.Columns.TryGetValue(name, out TableColumn? column)
                ? Declare(name, Series.Of(column, Rows))
                : null;
        return series;
    }

    private Series? Declare(string name, Series? series)
    {
        foreach (FactorIr factor in model.Factors)
        {
            if (factor.Name == name && series is not null)
                return new Factors(this, findings).Declared(series, factor);
        }
        return series;
    }
}
