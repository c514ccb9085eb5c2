using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Simulation;

/// <summary>
/// Draws data sets from a model in one scenario: new covariates if there is a design, new components, new responses.
/// Any thread may call it.
/// </summary>
internal sealed class Simulator
{
    private readonly CompiledModel model;
    private readonly ScenarioIr scenario;
    private readonly DesignTable? madeUp;
    private readonly ImmutableArray<OutcomeColumns> outcomes;
    private readonly Table typical;

    /// <summary>
    /// The model itself if the table has outcomes, so that those missing there stay missing; else it reads
    /// placeholders.
    /// </summary>
    private readonly ModelIr layout;
    private readonly TableColumn[] placeholders = [];

    /// <exception cref="DiagnosticException">The model cannot be drawn from.</exception>
    public Simulator(Pilot pilot, ScenarioIr scenario)
    {
        model = pilot.Model;
        this.scenario = scenario;
        layout = pilot.Model.Ir;
        madeUp = scenario.Design is { } design ? new DesignTable(design) : null;
        typical = madeUp?.Typical()
            ?? pilot.Data
            ?? throw new DiagnosticException(
                StudyProblems.NoRows.At(
                    model.Ir.Responses[0].Span,
                    "the model has neither a `design` nor `data`",
                    "add one, such as `design { levels id = 60; rows 10; covariate x = normal(0, 1) }`"
                )
            );
        outcomes = [.. model.Ir.Responses.Select(response => new OutcomeColumns(response, model.Ir))];
        if (Targets.CountBy(target => target.Name).FirstOrDefault(count => count.Value > 1).Key is { } shared)
            throw new DiagnosticException(
                StudyProblems.CannotDraw.At(
                    model.Ir.Responses[^1].Span,
                    $"two responses would both be drawn into {Quote(shared)}",
                    "give each response columns of its own"
                )
            );

        var redirected = Redirect(model.Ir);
        if (!DesignBuilder.CheckNames(model.Ir, typical).IsEmpty)
        {
            // A misspelt covariate is the likelier fault, so it is reported first.
            var withTargets = With(typical, Targets.Select(target => DesignTable.Numbers(target.Name, [])));
            var unknown = DesignBuilder.CheckNames(redirected, withTargets);
            if (!unknown.IsEmpty)
                throw new DiagnosticException(unknown);
            foreach (var (r, outcome) in outcomes.Index())
            {
                var target = outcome.Targets[0];
                if (model.Ir.Responses[r].Family.Outcomes == OutcomeKind.Categories)
                    outcome.Categories = new(target, StandIns.Categories(pilot, r, target, GivenTruth(r)));
                RequireBounds(r);
            }
            redirected = Redirect(model.Ir);
            layout = redirected with { Responses = [.. redirected.Responses.Select(StandIns.Unbounded)] };
            placeholders = [.. outcomes.Select(outcome => outcome.Placeholder(typical))];
        }
        Design = DesignBuilder.Build(layout, With(typical, placeholders));
        foreach (var (outcome, response) in outcomes.Zip(Design.Responses))
        {
            outcome.RequireDistribution(response);
            if (response.Thresholds is { } thresholds)
                outcome.Categories ??= new(outcome.Targets[0], thresholds.Categories);
        }
        Truth = new TruthBuilder(scenario, pilot).For(Design);
    }

    /// <summary>
    /// Holds each scenario's truth against its design. What the truth leaves to the fit of the data is not judged.
    /// </summary>
    /// <exception cref="DiagnosticException">One of them cannot be drawn from.</exception>
    public static void CheckDesigns(CompiledModel model)
    {
        foreach (var scenario in model.Ir.Simulation?.Scenarios.Filter(scenario => scenario.Design is not null) ?? [])
        {
            try
            {
                _ = new Simulator(new Pilot(model, () => null, 1), scenario);
            }
            catch (DiagnosticException failure)
                when (failure.Diagnostics.All(diagnostic => diagnostic.Kind == StudyProblems.NoTruth))
            {
                // The data, here or on the command line of a study, may yet supply it.
            }
        }
    }

    /// <summary>A typical one. Its outcomes mean nothing.</summary>
    public ModelDesign Design { get; }

    public Truth Truth { get; }

    /// <summary>The rows before any draw: the data, or a typical table of the design.</summary>
    public Table Rows => typical;

    public IEnumerable<Target> Targets => outcomes.SelectMany(outcome => outcome.Targets);

    /// <summary>A model whose responses read the columns that <see cref="Draw(int, int)"/> adds.</summary>
    /// <exception cref="DiagnosticException">One of them reads none.</exception>
    public ModelIr Redirect(ModelIr fitted)
    {
        var redirection = new Redirection(fitted, Targets);
        var constant = fitted.Responses.FirstOrDefault(response =>
            !redirection.IsDrawn(ResponseParts.Outcome(response.Outcome)[0])
        );
        if (constant is null)
            return outcomes
                .Zip(model.Ir.Responses)
                .Aggregate(redirection.Apply(typical), (declared, own) =>
                    own.First.Categories?.Declare(declared, own.Second) ?? declared
                );
        throw new DiagnosticException(
            StudyProblems.NotSimulated.At(
                constant.Span,
                $"{Quote(constant.Name)} is not drawn by the true model",
                $"compute it from {List([.. Targets.Select(target => target.Name)])}"
            )
        );
    }

    /// <summary>The rows with a column for each target. They depend on the seed and the replicate alone.</summary>
    /// <exception cref="DiagnosticException">This replicate cannot be drawn.</exception>
    public Table Draw(int seed, int replicate)
    {
        var random = new RandomSource(seed, replicate);
        if (madeUp?.Draw(random) is not { } table)
            return Draw(typical, Design, random);
        var design = DesignBuilder.Build(layout, With(table, placeholders));
        RequireSameColumns(Design, design);
        return Draw(table, design, random);
    }

    /// <summary>With every category of the design.</summary>
    public Table DrawTypical(int number) => Draw(typical, Design, new RandomSource(0, number));

    private Table Draw(Table table, ModelDesign design, RandomSource random)
    {
        double[][][] predictors = LinearPredictors.Draw(model, design, Truth, random);
        double[]?[] correlated = CorrelatedDraws.Of(design, Truth, predictors, random);
        List<TableColumn> drawn = [];
        foreach (var (r, response) in design.Responses.Index())
        {
            // The layout may have lost the truncation and the censoring, which the kernel still has.
            var ir = model.Ir.Responses[r].IsPlain ? response.Ir : model.Ir.Responses[r];
            var truth = Truth.Responses[r];
            double[] etas = predictors[r][0];
            double[][] inputs =
            [
                .. predictors[r][1..],
                .. ir.IsCensored ? [new double[etas.Length]] : Array.Empty<double[]>(),
                .. response.Covariates[^(ir.Curve?.Columns.Length ?? 0)..],
            ];
            var distribution = new ResponseDistribution(
                ir,
                model.Kernels[ir.Link.KernelKey],
                truth.Dispersion,
                truth.Shape,
                truth.Thresholds?.Values.ToArray()
            );
            double One(int row, double eta, double weight = 1, double[]? own = null)
            {
                double y = distribution.Draw(random, eta, weight, own);
                return double.IsFinite(y) ? y : throw NoDistribution(ir, table.Places.Of(row), eta);
            }

            if (ir.Outcome is SurvivalOutcome)
            {
                var times = FollowUp.Draw(
                    response,
                    design.Constants.Periods[ir],
                    etas,
                    truth.Coefficients,
                    (row, eta) => One(row, eta),
                    random
                );
                drawn.AddRange(outcomes[r].FromTimes(times, response, table));
            }
            else
            {
                double[] values = correlated[r]
                    ?? etas.Map(
                        (eta, i) =>
                            One(
                                response.SourceRows[i],
                                eta,
                                response.Weights?[i] ?? 1,
                                inputs.Length == 0 ? null : inputs.Map(column => column[i])
                            )
                    );
                drawn.AddRange(
                    outcomes[r].FromValues(values, response, table, side => Bounds(side, r, response, table, random))
                );
            }
        }
        return With(table, drawn);
    }

    private ResponseTruthIr? GivenTruth(int response) =>
        scenario.Responses.FirstOrDefault(truth => truth.Response == response);

    private double[]? Bounds(Censoring censoring, int response, ResponseDesign design, Table table, Random random)
    {
        if (censoring.Limit is not null)
            return censoring.Limits(layout, response, With(table, placeholders)) is var limits
                ? design.SourceRows.Map(row => limits[row])
                : null;
        if (censoring.Flag is null)
            return null;
        return censoring.Side > 0 && GivenTruth(response)?.FollowUp is { } end
            ? design.Y.Map(_ => end)
            : ObservedBounds.Draw(outcomes[response].Observed(design), design.Covariates[0], censoring.Side, random);
    }

    /// <summary>Rows without outcomes show no bounds.</summary>
    private void RequireBounds(int response)
    {
        var ir = model.Ir.Responses[response];
        foreach (var censoring in outcomes[response].Censorings.Where(own => own.Flag is not null))
        {
            bool isEvent = ir.Outcome is EventTimeOutcome && censoring.Side > 0;
            if (isEvent && GivenTruth(response)?.FollowUp is not null)
                continue;
            throw new DiagnosticException(
                SimulatedResponseProblems.NoBound.At(
                    ir.Span,
                    $"without observed values, nothing says where {Quote(ir.Name)} is censored",
                    isEvent
                        ? $"give the end of the study, as in `truth {ir.Name} {{ follow_up 5 }}`"
                        : "compare the response with its bound, as in `left_censored y <= 50`"
                )
            );
        }
    }

    private static Table With(Table table, IEnumerable<TableColumn> drawn) =>
        table with
        {
            Columns = table
                .Columns.Concat(drawn.Select(column => KeyValuePair.Create(Target.KeyOf(column.Name), column)))
                .ToDictionary(),
        };

    private static void RequireSameColumns(ModelDesign expected, ModelDesign found)
    {
        static IEnumerable<string> Names(ResponseDesign response) =>
            response
                .Fixed.Concat(response.Predictors.SelectMany(predictor => predictor.Fixed))
                .Concat(response.Random.SelectMany(random => random.Columns))
                .Select(column => column.Name);
        var (changed, _) = expected
            .Responses.Zip(found.Responses)
            .FirstOrDefault(pair => !Names(pair.First).SequenceEqual(Names(pair.Second)));
        if (changed?.Ir is { } response)
            throw new DiagnosticException(
                StudyProblems.LostColumn.At(
                    response.Span,
                    $"the drawn covariates of {Quote(response.Name)} lack a category",
                    "use more rows, or `cycle` in place of `sample`"
                )
            );
    }

    private static DiagnosticException NoDistribution(ResponseIr response, string place, double eta) =>
        new(
            StudyProblems.NoDistribution.At(
                response.Span,
                $"{place}: {Quote(response.Name)} has no distribution to draw from at the linear predictor {Phrases.Rough(eta)}",
                response.Curve is not null ? "check the true values: the curve leaves the means that the family allows"
                    : response.Link.Range.Contains(eta) ? "check the true values: the mean is extreme"
                    : $"the link {Quote(response.Link.Name)} takes only {response.Link.Range}; use a smaller covariance, or another link"
            )
        );
}
