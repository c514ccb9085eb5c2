using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>One response's marginal means at components of zero, and their pairwise contrasts.</summary>
internal sealed class MeansBuilder(
    CompiledModel model,
    SavedState state,
    int index,
    MeansRequest request,
    List<Diagnostic> warnings
)
{
    private const int MaxMeans = 2000,
        MaxCompared = 60;

    private readonly ResponseIr response = model.Ir.Responses[index];
    private readonly ResponseState own = state.Responses[index];

    /// <summary>Null for a response whose mean is the inverse link of η.</summary>
    private PartMeans? parts;

    /// <summary>For every response that has the variables.</summary>
    public static Answer<MarginalMeans> Of(CompiledModel model, SavedState state, int[] responses, MeansRequest request)
    {
        string[] Names(int r) => [.. state.Responses[r].Coding.Grid.Select(variable => variable.Name)];
        string[] known = [.. responses.SelectMany(Names).Distinct()];
        string[] focus = [.. request.Variables, .. request.By];
        if (focus.Concat(request.At.Select(at => at.Variable)).Except(known).FirstOrDefault() is { } unknown)
            throw new DiagnosticException(
                AnswerProblems.UnknownName("variable in the fixed part called", unknown, known)
            );
        int[] chosen = Array.FindAll(responses, r => !focus.Except(Names(r)).Any());
        if (
            chosen.Length == 0
            || focus.Distinct().Count() < focus.Length
            || request.At.DistinctBy(at => at.Variable).Count() < request.At.Length
        )
            throw new DiagnosticException(
                AnswerProblems.BadGridKind.At(
                    null,
                    chosen.Length == 0 ? $"no response has all of {Phrases.List(focus)}" : "a variable is named twice",
                    "name each once, and only those of one formula"
                )
            );
        List<Diagnostic> warnings = [];
        ImmutableArray<MarginalMeans> means =
        [
            .. chosen.Select(r => new MeansBuilder(model, state, r, request, warnings).Build()),
        ];
        return new Answer<MarginalMeans>(means, [.. warnings.Distinct()]);
    }

    private MarginalMeans Build()
    {
        GridVariable[] variables = Array.ConvertAll(own.Coding.Grid, variable =>
            request.At.FirstOrDefault(at => at.Variable == variable.Name) is { Variable: not null } given
                ? ReferenceGrid.At(variable, given.Values)
                : variable
        );
        variables = GridNesting.WithoutEmptyParents(variables, own.Coding.Nests);
        var grid = new ReferenceGrid(model.Ir, state, index, variables);
        int[] Places(IEnumerable<string> names) =>
            [
                .. names
                    .Select(name => Array.FindIndex(variables, variable => variable.Name == name))
                    .Where(place => place >= 0),
            ];

        // A nested label means nothing without its parent's.
        int[] asked = Places(request.Variables);
        int[] by = [.. grid.Nesting.WithParents(Places(request.By)).Except(asked)];
        int[] compared = [.. grid.Nesting.WithParents(asked).Except(by)];
        int[] focus = [.. compared, .. by];
        int[] set = [.. focus.Union(Places(request.At.Select(at => at.Variable)))];
        int[][] terms =
        [
            .. response
                .Fixed.Terms.Concat(response.Predictors.SelectMany(predictor => predictor.Fixed.Terms))
                .Select(term => grid.VariablesIn(term.Variables.Select(variable => variable.Value))),
        ];
        int[] others = [.. Enumerable.Range(0, variables.Length).Except(focus)];

        var cells = grid.Cells(focus, MaxMeans);
        var columns = grid.Columns(cells, focus);
        var offsets = grid.Offsets(cells, focus);
        var link = new LinkScale(response, model.Kernels[response.Link.KernelKey], own.Family);
        if (own.Parts is not null)
            parts = new PartMeans(model, state, index, request.Part, variables, cells, focus);
        else if (request.Part is not (null or Parts.Mean))
            throw new DiagnosticException(
                AnswerProblems.UnknownName($"part of `{response.Name}` called", request.Part, [Parts.Mean])
            );
        var ratio = parts?.Ratio ?? link.Ratio();
        var means = cells
            .Select(
                (cell, i) =>
                {
                    double[] row = RowCoder.Row(columns, i, own.Coding, period: -1);
                    var (value, error, df) = Linear(row, offsets[i]);
                    var part = parts?.At(i, row, offsets[i]);
                    if (part is not null)
                        (value, error, df) = OfPart(part);
                    var estimate = new IntervalEstimate(
                        value,
                        error,
                        value - (Tails.Quantile95(df) * error),
                        value + (Tails.Quantile95(df) * error)
                    );
                    ImmutableArray<string> Labels(int[] places) =>
                        [.. places.Select(v => variables[v].Labels[cell[v]])];
                    return new Cell(
                        new MarginalMean(
                            Labels(compared),
                            Labels(by),
                            estimate,
                            parts?.Part.Scale.FromLine(estimate) ?? link.OfMean(estimate),
                            df
                        ),
                        row,
                        offsets[i],
                        part
                    );
                }
            )
            .ToArray();

        if (parts is { NeedsWeight: true })
            warnings.Add(
                AnswerProblems.LeftEmpty(
                    $"the means of `{response.Name}`",
                    "they depend on a row's trials or weight",
                    "ask for `--part mu`, or predict rows that have them"
                )
            );
        else if (means.Count(cell => double.IsNaN(cell.Mean.Link.Value)) is > 0 and var lost)
            warnings.Add(AnswerProblems.NotEstimable(response.Name, lost, "mean"));
        int[] averaged = Array.FindAll(others, v => variables[v].Labels.Length > 1);
        Caution(
            [
                .. averaged
                    .Where(v =>
                        terms.Any(term =>
                            term.Contains(v) && term.Intersect(compared).Except(grid.Nesting.ParentsOf(v)).Any()
                        )
                    )
                    .Select(v => variables[v].Name),
            ],
            variables,
            set,
            others,
            grid.Nesting
        );
        return new MarginalMeans(
            response.Name,
            parts is null ? link.Form == LinkForm.Identity : parts.Part.Scale == RangeScale.Identity,
            ratio,
            [.. averaged.Select(v => variables[v].Name), .. own.Coding.Periods is null ? [] : (string[])["(Period)"]],
            [.. others.Except(averaged).Select(v => (variables[v].Name, variables[v].Labels[0]))],
            [.. means.Select(cell => cell.Mean)],
            [
                .. means
                    .Index()
                    .GroupBy(mean => string.Join(' ', by.Select(v => cells[mean.Index][v])), mean => mean.Item)
                    .SelectMany(family => Pairs([.. family], ratio)),
            ]
        )
        {
            Part = parts?.Part.Name,
            Variables = [.. compared.Select(v => variables[v].Name)],
            By = [.. by.Select(v => variables[v].Name)],
            Nested = [.. (own.Coding.Nests ?? []).Select(nest => (nest.Factor, nest.Parents.ToImmutableArray()))],
        };
    }

    /// <summary>NaN if the combination of the columns is not estimable.</summary>
    private (double Value, double Error, double Freedom) Linear(double[] row, double offset)
    {
        if (!double.IsFinite(Simd.Sum(row) + offset))
            throw new DiagnosticException(
                AnswerProblems.BadGridKind.At(
                    null,
                    $"the formula of `{response.Name}` is not finite on the grid",
                    "choose other values with `--at`"
                )
            );
        double[] contrast = own.Contrast(row, state.FixedCovariance.Covariance.Rows);
        return own.IsEstimable(row)
            ? (
                offset + own.ValueOf(row),
                Math.Sqrt(state.FixedCovariance.Variance(contrast)),
                state.FixedCovariance.DegreesOfFreedom(contrast)
            )
            : (double.NaN, double.NaN, double.NaN);
    }

    private (double Value, double Error, double Freedom) OfPart(Linearised estimate)
    {
        var (error, freedom) = parts!.ErrorOf(estimate);
        return double.IsFinite(estimate.Value)
            ? (estimate.Value, error, freedom)
            : (double.NaN, double.NaN, double.NaN);
    }

    private (double Value, double Error, double Freedom) Difference(Cell a, Cell b) =>
        parts is null ? Linear(Simd.Subtract(a.Row, b.Row), a.Offset - b.Offset) : OfPart(a.Part! - b.Part!);

    private IEnumerable<MeanContrast> Pairs(Cell[] family, RatioKind ratio)
    {
        if (family.Length > MaxCompared)
        {
            warnings.Add(
                AnswerProblems.LeftEmpty(
                    $"the contrasts of `{response.Name}`",
                    $"there are more than {MaxCompared} means to compare",
                    "choose fewer values with `--at`, or compare within groups with `--by`"
                )
            );
            return [];
        }
        var pairs = family
            .SelectMany((a, i) => family.Skip(i + 1).Select(b => (a, b, Test: Difference(a, b))))
            .ToArray();
        var adjusted = Multiplicity.Adjust(
            request.Adjustment,
            family.Length,
            [.. pairs.Select(pair => (pair.Test.Value / pair.Test.Error, pair.Test.Freedom))]
        );
        return pairs.Zip(adjusted, (pair, test) =>
        {
            var (value, error, df) = pair.Test;
            var difference = new IntervalEstimate(
                value,
                error,
                value - (test.Critical * error),
                value + (test.Critical * error)
            );
            var factor =
                ratio == RatioKind.None
                    ? IntervalEstimate.Bare(double.NaN)
                    : new IntervalEstimate(
                        Math.Exp(value),
                        Math.Exp(value) * error,
                        Math.Exp(difference.Lower),
                        Math.Exp(difference.Upper)
                    );
            return new MeanContrast(pair.a.Mean, pair.b.Mean, difference, factor, df, test.PValue);
        });
    }

    private void Caution(string[] interacting, GridVariable[] variables, int[] set, int[] others, GridNesting nesting)
    {
        if (interacting.Length > 0)
        {
            warnings.Add(
                AnswerProblems.MisleadingMeansKind.At(
                    null,
                    $"the means of `{response.Name}` average over {Phrases.List(interacting)}, which {Phrases.List(request.Variables)} interacts with",
                    $"see them apart with `--by {interacting[0]}`"
                )
            );
        }
        var sources = new Dictionary<string, string[]>();
        string[] Sources(string name) => sources.GetValueOrDefault(name, [name]);

        // A level's statistic and a lag come from other rows, and are meant to stay where they are.
        foreach (
            var let in model.Ir.Lets.Where(let =>
                let.Value is not CallExpression { Function: >= DataFunction.Mean and <= DataFunction.Lag }
            )
        )
            sources[let.Name] = [.. GridVariables.Names(let.Value).SelectMany(name => Sources(name.Name)).Distinct()];
        foreach (
            var (a, b) in set.SelectMany(v =>
                    others
                        .Except(set)
                        .Where(other => !nesting.ParentsOf(other).Contains(v) && !nesting.ParentsOf(v).Contains(other))
                        .Select(other => (variables[v].Name, variables[other].Name))
                )
                .Where(pair => Sources(pair.Item1).Intersect(Sources(pair.Item2)).Any())
        )
            warnings.Add(
                AnswerProblems.MisleadingMeansKind.At(
                    null,
                    $"`{b}` does not follow `{a}` in the grid, though they come from the same column",
                    "write the calculation in the formula, as in `I(x^2)`, and not in a `let`"
                )
            );
    }

    private sealed record Cell(MarginalMean Mean, double[] Row, double Offset, Linearised? Part);
}
