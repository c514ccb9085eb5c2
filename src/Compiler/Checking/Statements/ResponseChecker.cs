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
        var (formula, offsets, bars) = scope.Expand(response.Right);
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
        reporter.Try(() =>
        {
            result = new FamilyChoice(response, block, scope).ApplyTo(result);
        });
        block.Finish();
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

    private void RequireNoEcho(ResponseIr result, string label)
    {
        foreach (var term in result.Fixed.Terms.Concat(result.Random.SelectMany(random => random.Formula.Terms)))
        {
            if (term.Variables.FirstOrDefault(variable => variable.Label == label) is { } echo)
                reporter.Add(
                    ModelErrors.ResponseAsTerm.At(
                        echo.Value.Span,
                        $"`{result.Name}` stands on both sides of its formula",
                        "remove it from the right side"
                    )
                );
        }
    }
}
