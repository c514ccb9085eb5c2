using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>One response's design on new rows.</summary>
/// <param name="Random">With only the kept columns. A level is negative where it counts as new.</param>
/// <param name="Weights">Prior weights times trials; NaN where they are unknown.</param>
internal sealed record NewRows(
    int Response,
    List<DesignColumn> Fixed,
    double[] Offset,
    RandomDesign[] Random,
    double[] Weights
)
{
    /// <summary>The columns and the offset of each predictor beside η.</summary>
    public (List<DesignColumn> Fixed, double[] Offset)[] Predictors { get; init; } = [];

    public double[][] CurveColumns { get; init; } = [];

    /// <summary>The pairs of known levels that share a row.</summary>
    public IEnumerable<LevelLinks> Links =>
        Random.SelectMany(
            (a, i) =>
                Random
                    .Skip(i + 1)
                    .Select(b =>
                    {
                        var pairs = a
                            .Levels.Zip(b.Levels)
                            .Where(pair => pair.First >= 0 && pair.Second >= 0)
                            .Distinct()
                            .ToArray();
                        return new LevelLinks(
                            a.Cluster,
                            [.. pairs.Select(pair => pair.First)],
                            b.Cluster,
                            [.. pairs.Select(pair => pair.Second)]
                        );
                    })
        );

    /// <summary>
    /// Whatever the fit used as labels is read as labels, though the new rows may hold only those that look like
    /// numbers.
    /// </summary>
    public static ColumnRequest ColumnsOf(ModelIr model, SavedState state)
    {
        var names = model
            .Responses.SelectMany(
                (response, r) =>
                    ResponseParts
                        .Variables(response)
                        .Where(variable => state.Responses[r].Coding.Levels.ContainsKey(variable.Label))
            )
            .Select(variable => variable.Value)
            .OfType<NameExpression>();
        return Needs
            .Of(
                model with
                {
                    Factors = [.. model.Factors, .. names.Select(name => new FactorIr(name.Name, null, name.Span))],
                }
            )
            .Request;
    }

    public static NewRows Of(
        ModelIr model,
        SavedState state,
        int index,
        Table table,
        PredictionRequest request,
        Findings findings
    )
    {
        var own = state.Responses[index];
        var response = model.Responses[index];
        response = request.Target == PredictionTarget.Typical ? response with { Random = [] } : response;
        RandomPart[] parts = response.Random.IsEmpty ? [] : own.Random;
        bool known = request.Target == PredictionTarget.Known;
        var coder = new RowCoder(
            model with
            {
                Responses = [response],
                Clusters = known ? [.. parts.Select(part => model.Clusters[part.Cluster])] : [],
            },
            state,
            table,
            findings
        );
        var covariates = coder.Covariates(response, own.Coding);

        RandomDesign Random(RandomPart part, int slot)
        {
            DesignColumn[] columns =
            [
                .. ResponseParts
                    .Bars(response)
                    .Where(term => term.Cluster == part.Cluster)
                    .SelectMany(term =>
                        new ModelMatrix(term.Formula, covariates)
                            .Columns()
                            .Select(column => column with { Predictor = term.Predictor })
                    ),
            ];
            int[] levels = known
                ? Levels(
                    coder.Clusters[slot]!.Labels!,
                    state.Clusters[part.Cluster],
                    model.Clusters[part.Cluster].Name,
                    findings
                )
                : [.. Enumerable.Repeat(-1, table.RowCount)];
            return new RandomDesign(part.Cluster, levels, [.. part.Kept.Select(kept => columns[kept])]);
        }
        double[] weights =
            request.WithPredictionIntervals || Parts.DependOnWeight(response)
                ? WeightsOf(model, state, response, table, findings)
                : [];
        return new NewRows(
            index,
            RowCoder.FixedColumns(response, covariates),
            coder.Sum(response.Offsets),
            [.. parts.Select(Random)],
            weights
        )
        {
            Predictors = response.Predictors.Map(predictor =>
                (new ModelMatrix(predictor.Fixed, covariates).Columns(), coder.Sum(predictor.Offsets))
            ),
            CurveColumns = (response.Curve?.Columns ?? []).Map(column => coder.Sum([column])),
        };
    }

    private static int[] Levels(Labels labels, ClusterState cluster, string name, Findings findings)
    {
        var places = cluster
            .Levels.Index()
            .DistinctBy(level => level.Item)
            .ToDictionary(level => level.Item, level => level.Index);
        int[] map = Array.ConvertAll(labels.Levels, label => places.GetValueOrDefault(label, -1));
        int[] levels = new int[labels.Codes.Length];
        Labels.Renumber(labels.Codes, map, levels);
        if (levels.Count(level => level < 0) is > 0 and var count)
            findings.Add(
                AnswerProblems.NewLevels(
                    name,
                    count,
                    [.. labels.Levels.Where((_, k) => map[k] < 0).Select(Phrases.Printable)]
                )
            );
        return levels;
    }

    /// <summary>
    /// Weights on counts, or beside trials, say how often a row counts, and are no part of one observation's
    /// distribution.
    /// </summary>
    private static double[] WeightsOf(
        ModelIr model,
        SavedState state,
        ResponseIr response,
        Table table,
        Findings findings
    )
    {
        ImmutableArray<DataExpression> parts = response.Outcome switch
        {
            SuccessFailureOutcome counts => [counts.Successes, counts.Failures],
            ValueOutcome { Trials: { } trials } => [trials],
            ValueOutcome or EventTimeOutcome when response.Weights is { } weights && !response.HasFrequencyWeights =>
            [
                weights,
            ],
            _ => [new NumberExpression(1, response.Span)],
        };
        var only = model with
        {
            Responses = [ResponseParts.Only(response, new FormulaIr(true, []), parts)],
            Clusters = [],
        };
        string[] absent =
        [
            .. RowCoder
                .NeedsOf(only)
                .Request.Columns.Select(column => column.Name)
                .Where(name => !table.Columns.ContainsKey(name)),
        ];
        if (absent.Length == 0)
            return new RowCoder(only, state, table, findings).Sum(parts);
        findings.Add(
            AnswerProblems.LeftEmpty(
                $"the {(Parts.DependOnWeight(response) ? "means" : "prediction intervals")} of `{response.Name}`",
                "they depend on its trials or weights",
                $"add {Phrases.List(absent)} to the new rows"
            )
        );
        return [.. Enumerable.Repeat(double.NaN, table.RowCount)];
    }
}
