using CondInf.Compiler.Algebra;
using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>
/// The <c>truth</c> statements at one point of the grid. How many coefficients and terms there are shows only with the
/// rows.
/// </summary>
internal sealed class TruthChecker(ModelIr model, GridPoint point, Reporter reporter, bool areFormulasSound)
{
    private readonly List<ResponseTruthIr> responses = [];
    private readonly List<ClusterTruthIr> clusters = [];
    private readonly Dictionary<string, SourceSpan> described = [];

    public (ImmutableArray<ResponseTruthIr> Responses, ImmutableArray<ClusterTruthIr> Clusters) Check(
        List<TruthSyntax> truths
    )
    {
        truths.ForEach(truth => reporter.Try(() => Check(truth)));
        return ([.. responses], [.. clusters]);
    }

    private void Check(TruthSyntax truth)
    {
        Reporter.RequireShallow(truth.Subject);
        var subject =
            truth.Subject as NameSyntax ?? new(Deparser.Print(truth.Subject), IsQuoted: false, truth.Subject.Span);
        if (!described.TryAdd(subject.Text, truth.Span))
            throw new DiagnosticException(
                Reporter.Twice(subject.Span, $"the truth about `{subject.Text}`", described[subject.Text])
            );

        List<string> names =
        [
            .. model.Responses.Select(response => response.Name),
            .. model.Clusters.Select(cluster => cluster.Name),
        ];
        subject.Hole?.Offer("response or cluster", names);
        int index = names.IndexOf(subject.Text);
        if (index < 0 && areFormulasSound)
            throw Reporter.Unknown(ModelErrors.UnknownName, "response or cluster", subject, names);
        if (index < 0)
            return;
        var block = Settings.OfBlock(truth.Block, reporter);
        if (index < model.Responses.Length)
            responses.Add(OfResponse(index, block, subject.Span));
        else
            clusters.Add(OfCluster(index - model.Responses.Length, block, subject.Span));
        if (areFormulasSound)
            block.Finish();
    }

    private ResponseTruthIr OfResponse(int index, Settings block, SourceSpan span)
    {
        var response = model.Responses[index];
        var truth = new ResponseTruthIr(index, [], null, null, span);
        if (response.Curve is null)
            block.Read("coefficients", value => truth = truth with { Coefficients = Coefficients(value) });
        var formulas = response.Predictors.Select(predictor => predictor.IsThreshold ? "thresholds" : predictor.Name);
        foreach (string name in formulas.Prepend(response.Curve?.Name).OfType<string>().Distinct())
            block.Read(name, value =>
                truth = truth with { Formulas = truth.Formulas.Add(new(name, Coefficients(value))) }
            );
        if (response.Outcome is EventTimeOutcome)
            block.Read("follow_up", value =>
                truth = truth with { FollowUp = point.Number(value, "follow_up", Ranges.Positive) }
            );
        if (!response.HasDispersionFormula)
            block.Read("dispersion", value =>
                truth = truth with
                {
                    Dispersion = response.Dispersion is { } known
                        ? throw Reporter.Fail(
                            ModelErrors.FamilyMismatch,
                            value.Span,
                            $"the dispersion of `{response.Name}` is fixed at {Deparser.Number(known)}",
                            "remove this"
                        )
                        : point.Number(value, "dispersion", Ranges.Positive),
                }
            );
        if (response.Family.Shape is { } shape)
            block.Read(shape.Name, value =>
                truth = truth with { Shape = point.Number(value, shape.Name, shape.Range) }
            );
        return response.Correlation is { } correlation ? WithCorrelation(truth, correlation, block) : truth;
    }

    private ResponseTruthIr WithCorrelation(ResponseTruthIr truth, CorrelationIr correlation, Settings block)
    {
        var response = model.Responses[truth.Response];
        string clause = correlation.TruthClause;
        var range = correlation.Kind == CorrelationKind.Exponential ? Ranges.Positive : new(-1, 1, false, false);
        if (correlation.Responses[0] == response.Name)
            block.Read(clause, value =>
                truth = truth with
                {
                    Correlation = [.. Constants.List(value).Select(item => point.Number(item, clause, range))],
                }
            );
        if (!response.IsQuadratic)
            block.Read("row_sd", value =>
                truth = truth with
                {
                    RowDeviation = point.Number(value, "row_sd", Ranges.Positive with { IncludesLow = true }),
                }
            );
        return truth;
    }

    private ImmutableArray<CoefficientIr> Coefficients(ExpressionSyntax value)
    {
        if (
            value is not CallSyntax { Function.Text: "c" } call
            || call.Arguments.All(argument => argument.Name is null)
        )
            return [.. Constants.List(value).Select(item => new CoefficientIr(null, point.Number(item), value.Span))];
        if (
            call.Arguments.Any(argument => argument.Name is null)
            || call.Arguments.DistinctBy(argument => argument.Name!.Text).Count() < call.Arguments.Length
        )
            throw Constants.Expected(value, "a name of its own for each coefficient, or no names at all");
        return
        [
            .. call.Arguments.Select(argument => new CoefficientIr(
                argument.Name!.Text,
                point.Number(argument.Value),
                argument.Name.Span
            )),
        ];
    }

    private ClusterTruthIr OfCluster(int index, Settings block, SourceSpan span)
    {
        var covariance = reporter.Try(() => TrueCovariance.Read(block, point)) ?? [];
        List<double?> values = [];
        foreach (var (parameter, _) in model.Clusters[index].Mixture?.Parameters ?? [])
        {
            values.Add(null);
            block.Read(parameter.Name, value => values[^1] = point.Number(value, parameter.Name, parameter.Range));
        }
        return new(index, [.. covariance.Select(row => row.ToImmutableArray())], [.. values], span);
    }
}
