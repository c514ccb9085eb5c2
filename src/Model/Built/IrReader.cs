using System.Globalization;
using System.Text.Json;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;

namespace CondInf.Model.Built;

/// <summary>
/// Reads what <see cref="IrWriter"/> writes, or once wrote: the names here are the stored format. It uses no
/// reflection, which would take longer than a small fit.
/// </summary>
/// <param name="sources">The files that spans refer to by number.</param>
internal sealed class IrReader(ImmutableArray<SourceText> sources)
{
    public ModelIr Model(Stored model) =>
        new(
            model["data"].OrNull(data => new DataIr(data["path"].Text, Settings(data["settings"]), Span(data["span"]))),
            model["lets"].Each(let => new LetIr(let["name"].Text, Expression(let["value"]), Span(let["span"]))),
            model["filters"].Each(Expression),
            model["factors"].Each(Factor),
            model["clusters"].Each(Cluster),
            model["responses"].Each(Response),
            Method(model["method"])
        )
        {
            Reshape = model.Has("reshape") ? model["reshape"].OrNull(Reshape) : null,
        };

    /// <summary>From "source start length".</summary>
    public SourceSpan Span(Stored span) =>
        Array.ConvertAll(span.Text.Split(' '), part => int.Parse(part, NumberStyles.None, CultureInfo.InvariantCulture))
            is [var source, var start, var length]
        && source < sources.Length
        && length <= sources[source].Text.Length - start
            ? new SourceSpan(sources[source], start, length)
            : throw new JsonException();

    private static DataSettings Settings(Stored settings) =>
        new()
        {
            Separator = settings["separator"].OrNull(mark => mark.Text)?.Single(),
            DecimalMark = settings["decimal_mark"].OrNull(mark => mark.Text)?.Single(),
            Encoding = settings["encoding"].OrNull(name => name.Text),
            Skip = settings["skip"].WholeOrNull,
            Sheet = settings["sheet"].OrNull(name => name.Text),
            Dates = settings["dates"].IsNull ? null : settings["dates"].As<DateOrder>(),
            Missing = settings["missing"].Each(code => code.Text),
        };

    private static Interval Interval(Stored ends) =>
        new(ends["low"].Number, ends["high"].Number, ends["includes_low"].IsTrue, ends["includes_high"].IsTrue);

    private static ParameterIr Parameter(Stored parameter) =>
        new(parameter["name"].Text, Interval(parameter["range"]), parameter["start"].Number);

    private static FamilyIr Family(Stored family) =>
        new(
            family["name"].Text,
            Interval(family["support"]),
            family["outcomes"].As<OutcomeKind>(),
            family["has_deviance"].IsTrue,
            family["shape"].OrNull(Parameter)
        )
        {
            HasFrequencyWeights = family.HasTrue("has_frequency_weights"),
            HasOwnMean = family.HasTrue("has_own_mean"),
        };

    private static LinkIr Link(Stored link) =>
        new(link["name"].Text, Interval(link["range"]), link["is_linear_normal"].IsTrue, link["kernel_key"].Text);

    private static MixtureIr Mixture(Stored mixture) =>
        new(
            mixture["name"].Text,
            mixture["parameters"]
                .Each(own => new MixtureParameterIr(Parameter(own["parameter"]), own["value"].NumberOrNull)),
            mixture["kernel_key"].Text
        );

    private ReshapeIr Reshape(Stored reshape) =>
        new(
            reshape["stacks"].Each(stack => new StackIr(stack["name"].Text, stack["columns"].Each(Name))),
            reshape["key"].Text,
            reshape["labels"].Each(label => label.Text),
            reshape["unit"].OrNull(unit => unit.Text),
            Span(reshape["span"])
        );

    private FactorIr Factor(Stored factor) =>
        new(factor["name"].Text, factor["reference"].OrNull(level => level.Text), Span(factor["span"]))
        {
            Levels = factor.Has("levels") ? factor["levels"].Each(level => level.Text) : [],
            Contrasts = factor.Has("contrasts") ? factor["contrasts"].As<ContrastKind>() : ContrastKind.Treatment,
        };

    private DataExpression Expression(Stored expression) =>
        expression["is"].Text switch
        {
            "name" => Name(expression),
            "number" => new NumberExpression(expression["value"].Number, Span(expression["span"])),
            "text" => new TextExpression(expression["value"].Text, Span(expression["span"])),
            "call" => new CallExpression(
                expression["function"].As<DataFunction>(),
                expression["arguments"].Each(Expression),
                Span(expression["span"])
            ),
            _ => throw new JsonException(),
        };

    private NameExpression Name(Stored name) => new(name["name"].Text, Span(name["span"]));

    private ClusterIr Cluster(Stored cluster) =>
        new(
            cluster["name"].Text,
            cluster["keys"].Each(Name),
            Covariance(cluster["covariance"]),
            cluster["mixture"].OrNull(Mixture),
            Span(cluster["span"])
        )
        {
            Relation = cluster.Has("relation") ? Relation(cluster["relation"]) : null,
        };

    private RelationIr Relation(Stored relation) =>
        new(relation["kind"].As<RelationKind>(), relation["path"].Text, Span(relation["span"]));

    private CovarianceIr Covariance(Stored covariance)
    {
        GraphNode Node(Stored node) => new(node["response"].Text, Span(node["span"]));
        return new(covariance["kind"].As<CovarianceKind>(), covariance["factors"].Whole)
        {
            Edges = covariance["edges"].Each(edge => (Node(edge["item1"]), Node(edge["item2"]))),
            SharesVariance = covariance.HasTrue("shares_variance"),
        };
    }

    private ResponseIr Response(Stored response) =>
        new(
            response["name"].Text,
            Outcome(response["outcome"]),
            Formula(response["fixed"]),
            response["offsets"].Each(Expression),
            response["random"]
                .Each(term => new RandomTermIr(
                    term["cluster"].Whole,
                    term["group"].Whole,
                    Formula(term["formula"]),
                    Span(term["span"])
                )
                {
                    IsUncorrelated = term.HasTrue("is_uncorrelated"),
                    Predictor = term.Has("predictor") ? term["predictor"].Whole : 0,
                }),
            response["weights"].OrNull(Expression),
            Family(response["family"]),
            Link(response["link"]),
            response["dispersion"].NumberOrNull,
            response["shape"].NumberOrNull,
            response["in_degrees"].IsTrue,
            Span(response["span"])
        )
        {
            Correlation = response.Has("correlation") ? response["correlation"].OrNull(Correlation) : null,
            Predictors = response.Has("predictors") ? response["predictors"].Each(Predictor) : [],
            Curve = response.Has("curve") ? Curve(response["curve"]) : null,
            Truncation = response.Has("truncation") ? Interval(response["truncation"]) : null,
            LeftCensored = response.Has("left_censored") ? Expression(response["left_censored"]) : null,
            RightCensored = response.Has("right_censored") ? Expression(response["right_censored"]) : null,
            HasEquidistantThresholds = response.HasTrue("has_equidistant_thresholds"),
            IsWeightedNormal = response.HasTrue("is_weighted_normal"),
        };

    private PredictorIr Predictor(Stored predictor) =>
        new(
            predictor["name"].Text,
            predictor["role"].As<PredictorRole>(),
            Formula(predictor["fixed"]),
            predictor["offsets"].Each(Expression),
            Interval(predictor["range"]),
            predictor["start"].NumberOrNull,
            Span(predictor["span"])
        );

    private CorrelationIr Correlation(Stored correlation) =>
        new(
            correlation["kind"].As<CorrelationKind>(),
            correlation["responses"].Each(name => name.Text),
            correlation["time"].OrNull(time => new VariableIr(time["label"].Text, Expression(time["value"]))),
            correlation["within"].OrNull(Cluster),
            Span(correlation["span"])
        );

    private CurveIr Curve(Stored curve) =>
        new(curve["text"].Text, curve["name"].Text, curve["start"].Number, curve["columns"].Each(Expression));

    private OutcomeIr Outcome(Stored outcome) =>
        outcome["is"].Text switch
        {
            "value" => new ValueOutcome(Expression(outcome["value"]), outcome["trials"].OrNull(Expression)),
            "success_failure" => new SuccessFailureOutcome(
                Expression(outcome["successes"]),
                Expression(outcome["failures"])
            ),
            "event_time" => new EventTimeOutcome(Expression(outcome["time"]), Expression(outcome["event"])),
            "survival" => new SurvivalOutcome(Expression(outcome["time"]), Expression(outcome["event"])),
            _ => throw new JsonException(),
        };

    private FormulaIr Formula(Stored formula) =>
        new(
            formula["has_intercept"].IsTrue,
            formula["terms"]
                .Each(term => new TermIr(
                    term["variables"]
                        .Each(variable => new VariableIr(variable["label"].Text, Expression(variable["value"])))
                ))
        );

    private MethodIr Method(Stored method) =>
        new(method["kind"].As<MethodKind>())
        {
            MaximumLikelihoodDispersion = method["maximum_likelihood_dispersion"].IsTrue,
            SeparateVariances = method["separate_variances"].IsTrue,
            StandardErrors = method["standard_errors"].As<StandardErrorKind>(),
            Draws = method["draws"].Whole,
            Seed = method["seed"].Whole,
            // Format 1 has no such field.
            Corrected = method.Has("corrected") && method["corrected"].IsTrue,
            Reml = method["reml"].IsTrue,
            Nodes = method["nodes"].WholeOrNull,
            ProfileIntervals = method["profile_intervals"].IsTrue,
            Span = method["span"].OrNull(Span),
        };
}
