using CondInf.Compiler.Algebra;
using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>
/// Checks one response. Whatever is faulty is left out or replaced, so that the partial model still names the columns
/// of the rest.
/// </summary>
internal sealed class ResponseChecker(ResponseSyntax response, Scope scope)
{
    private readonly Reporter reporter = scope.Reporter;
    private readonly Settings block = Settings.OfBlock(response.Block, scope.Reporter);

    public ResponseIr Check()
    {
        var outcome = reporter.Try(Outcome);
        string name =
            outcome is null ? Constants.Brief(response.Left.Span)
            : response.Left is NameSyntax plain ? plain.Text
            : Deparser.Print(response.Left);
        var (formula, offsets, bars) = response.IsCurve
            ? new(new(true, []), [], [])
            : scope.Expand(response.Right, takesSmooths: true);
        var result = new ResponseIr(
            name,
            outcome ?? new ValueOutcome(new NumberExpression(double.NaN, response.Left.Span), null),
            formula,
            offsets,
            [],
            null,
            new("unknown", Ranges.Real, OutcomeKind.Continuous, true, null),
            new("unknown", Ranges.Real, false, ""),
            null,
            null,
            false,
            response.Left.Span
        );

        reporter.Try(() =>
        {
            result = result with { Random = new RandomTerms(scope).Expand(bars) };
        });
        block.Read("weights", value =>
            result = result with { Weights = scope.Expressions.Check(value).AsNumber().Value }
        );
        block.Read("trials", value => result = result with { Outcome = WithTrials(result.Outcome, value) });
        var family = new FamilyChoice(response, block, scope);
        reporter.Try(() =>
        {
            result = family.ApplyTo(result);
        });
        var wrappers = new WrapperClauses(block, scope);
        var predictors = new PredictorChecker(response, block, scope);
        result = predictors.ApplyTo(wrappers.ApplyTo(result), family.Chosen);
        block.Read("correlation", value =>
            result = result with { Correlation = Correlations.OfClause(value, result, scope) }
        );
        block.Finish();
        if (family.Chosen?.Pairing is { } pairing)
            reporter.Try(() =>
            {
                var form = new ResponseForm(pairing, result, [.. predictors.Constants], predictors.Curve);
                RequirePlainPeriods(result);
                wrappers.RequireSuited(form);
                result = scope.WithKernel(form);
            });
        if (outcome is not null)
            RequireNoEcho(result, Deparser.Print(response.Left.Bare));
        return result;
    }

    private OutcomeIr Outcome()
    {
        Reporter.RequireShallow(response.Left);
        switch (Constants.Offering(response.Left.Bare, "outcome", "cbind", "Surv"))
        {
            case CallSyntax { Function.Text: "cbind" } call:
                var counts = Arguments.Match(
                    call with
                    {
                        Arguments = [.. call.Arguments.Select(argument => argument with { Name = null })],
                    },
                    2,
                    "successes",
                    "failures"
                );
                return new SuccessFailureOutcome(
                    Value(counts[0]!).AsNumber().Value,
                    Value(counts[1]!).AsNumber().Value
                );
            case CallSyntax { Function.Text: "Surv" } call:
                var parts = Arguments.Match(call, 2, "time", "event");
                return new SurvivalOutcome(Value(parts[0]!).AsNumber().Value, scope.Expressions.Check(parts[1]!).Value);
            default:
                return new ValueOutcome(Value(response.Left).Value, null);
        }
    }

    private Typed Value(ExpressionSyntax value) =>
        value.Bare is NameSyntax ? scope.Expressions.CheckVariable(value) : scope.Expressions.Check(value).AsVarying();

    private ValueOutcome WithTrials(OutcomeIr outcome, ExpressionSyntax trials) =>
        outcome is ValueOutcome plain
            ? plain with
            {
                Trials = scope.Expressions.Check(trials).AsNumber().Value,
            }
            : throw Reporter.Fail(
                ModelErrors.Repeated,
                trials.Span,
                "the left side of the formula already gives the number of trials",
                "remove `trials`"
            );

    private static void RequirePlainPeriods(ResponseIr result)
    {
        if (result.Outcome is SurvivalOutcome && (result.Curve is not null || !result.Predictors.IsEmpty))
            throw Reporter.Fail(
                ResponseErrors.BadWrapper,
                result.Predictors.FirstOrDefault()?.Span ?? result.Span,
                "the periods of a discrete `Surv` take one linear formula",
                "remove this, or name a family of continuous times"
            );
    }

    private void RequireNoEcho(ResponseIr result, string label)
    {
        FormulaIr[] formulas =
        [
            result.Fixed,
            .. result.Predictors.Select(predictor => predictor.Fixed),
            .. result.Random.Select(random => random.Formula),
        ];
        if (result.Curve?.Columns.OfType<NameExpression>().FirstOrDefault(column => column.Name == label) is { } part)
            Echo(part.Span, result.Name);
        foreach (var term in formulas.SelectMany(formula => formula.Terms))
        {
            if (term.Variables.FirstOrDefault(variable => variable.Label == label) is { } echo)
                Echo(echo.Value.Span, result.Name);
        }
    }

    private void Echo(SourceSpan place, string name) =>
        reporter.Add(
            ModelErrors.ResponseAsTerm.At(
                place,
                $"`{name}` stands on both sides of its formula",
                "remove it from the right side"
            )
        );
}
