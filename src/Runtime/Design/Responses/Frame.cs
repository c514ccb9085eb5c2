using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Design;

/// <summary>An expression with its values on the selected rows.</summary>
internal sealed record Input(DataExpression Expression, Series Series);

/// <summary>
/// Everything that one response reads, on all the selected rows: R's model frame before rows are dropped.
/// </summary>
internal sealed class Frame
{
    private readonly List<Input> all = [];
    private readonly Evaluator evaluator;
    private bool failed;

    private Frame(Evaluator evaluator) => this.evaluator = evaluator;

    /// <summary>The one or two parts of the left side.</summary>
    public List<Input> Outcome { get; } = [];

    public List<Input> Offsets { get; } = [];

    /// <summary>For each predictor beside η.</summary>
    public List<List<Input>> PredictorOffsets { get; } = [];

    public List<Input> CurveColumns { get; } = [];

    public Input? Weights { get; private set; }

    public Input? LeftCensored { get; private set; }

    public Input? RightCensored { get; private set; }

    /// <summary>By label. For <c>poly</c> and a spline, its argument.</summary>
    public Dictionary<string, Input> Variables { get; } = [];

    /// <summary>Null if any part is in error.</summary>
    public static Frame? Evaluate(ResponseIr response, Evaluator evaluator, ClusterLevels clusters)
    {
        var frame = new Frame(evaluator);
        List<DataExpression> outcome = ResponseParts.Outcome(response.Outcome);
        for (int i = 0; i < outcome.Count; i++)
        {
            bool mayBeLabels = response.Outcome is SurvivalOutcome or EventTimeOutcome
                ? i == 1
                : outcome.Count == 1 && response.Family.Outcomes is OutcomeKind.Proportions or OutcomeKind.Categories;
            frame.Outcome.Add(
                frame.Add(
                    outcome[i],
                    mayBeLabels
                        ? frame.NumbersOrLabels(outcome[i], logicalsAreLabels: false)
                        : evaluator.Numeric(outcome[i])
                )
            );
        }
        frame.Offsets.AddRange(response.Offsets.Map(frame.Numeric));
        foreach (PredictorIr predictor in response.Predictors)
            frame.PredictorOffsets.Add([.. predictor.Offsets.Map(frame.Numeric)]);
        frame.CurveColumns.AddRange((response.Curve?.Columns ?? []).Map(frame.Numeric));
        frame.Weights = response.Weights is { } weights ? frame.Numeric(weights) : null;
        frame.LeftCensored = response.LeftCensored is { } left ? frame.Numeric(left) : null;
        frame.RightCensored = response.RightCensored is { } right ? frame.Numeric(right) : null;
        foreach (VariableIr variable in ResponseParts.Variables(response))
        {
            frame.Variables[variable.Label] = Splines.ArgumentOf(variable.Value) is { } argument
                ? frame.Add(argument, evaluator.Numeric(argument))
                : frame.Add(variable.Value, frame.NumbersOrLabels(variable.Value, logicalsAreLabels: true));
        }
        foreach (RandomTermIr term in response.Random)
            frame.Add(clusters.InnermostKey(term.Cluster), clusters[term.Cluster]);
        if (response.Correlation is { Time: { } time, Within: { } within })
        {
            frame.Add(time.Value, evaluator.Evaluate(time.Value));
            frame.Add(within.Keys[^1], ClusterLevels.Of(within, evaluator));
        }
        return frame.failed ? null : frame;
    }

    /// <summary>The rows with no missing value and no zero weight or trials.</summary>
    public RowSet CompleteRows(ResponseIr response)
    {
        bool hasTrials = Outcome.Count == 2 && response.Outcome is not (SurvivalOutcome or EventTimeOutcome);
        if (Weights is null && !hasTrials && !all.Exists(input => input.Series.HasGaps))
            return RowSet.All(evaluator.Rows.Count);
        var dropped = new bool[evaluator.Rows.Count];
        foreach (Input input in all)
        {
            for (int row = 0; input.Series.HasGaps && row < dropped.Length; row++)
                dropped[row] |= input.Series.GapAt(row) == Labels.Missing;
        }
        if (Weights is not null)
            DropZeros(Weights.Series.Numbers!, Weights.Series.Numbers!, dropped);
        if (hasTrials)
            DropZeros(Outcome[0].Series.Numbers!, Outcome[1].Series.Numbers!, dropped);
        return RowSet.Without(dropped);
    }

    public bool IsFinite(RowSet used) => all.FindAll(input => !evaluator.IsFinite(input.Series, used)).Count == 0;

    public Diagnostic NoRows(ResponseIr response)
    {
        int rows = evaluator.Rows.Count;
        var (worst, missing) = all.Select(input =>
                (input, Missing: Enumerable.Range(0, rows).Count(row => input.Series.GapAt(row) == Labels.Missing))
            )
            .MaxBy(pair => pair.Missing);
        string cause =
            missing == 0
                ? "every row has zero weight or trials"
                : $"{Quote(worst.Expression.Span.Text)} is missing in {Count(missing)} of {Count(rows, "row")}";
        return DesignProblems.NoRows.At(
            missing == 0 ? response.Span : worst.Expression.Span,
            $"no row of {evaluator.Places.File} is left for response {Quote(response.Name)}: {cause}",
            "check the data, or take what is missing out of the model"
        );
    }

    private static void DropZeros(double[] a, double[] b, bool[] dropped)
    {
        for (int row = 0; row < dropped.Length; row++)
            dropped[row] |= a[row] == 0 && b[row] == 0;
    }

    private Series? NumbersOrLabels(DataExpression expression, bool logicalsAreLabels)
    {
        Series? series = evaluator.Evaluate(expression);
        if (
            series is null
            || !series.IsCategorical
            || (series is { Kind: ColumnKind.Logical, IsFactor: false } && !logicalsAreLabels)
        )
            return evaluator.Numeric(expression, series);
        if (!series.IsFactor && series.Doubt?.IsError != true)
            evaluator.ReportPlaceholder(expression, series);
        return series.IsFactor || evaluator.Trust(expression, series) ? evaluator.AsFactor(expression, series) : null;
    }

    private Input Numeric(DataExpression expression) => Add(expression, evaluator.Numeric(expression));

    private Input Add(DataExpression expression, Series? series)
    {
        failed |= series is null;
        all.Add(new Input(expression, series!));
        return all[^1];
    }
}
