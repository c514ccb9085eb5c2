using CondInf.Compiler.Algebra;
using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>The clauses that change which values a response can take, or how they are seen.</summary>
internal sealed class WrapperClauses(Settings block, Scope scope)
{
    private readonly ExpressionSyntax? truncated = block["truncated"];
    private readonly ExpressionSyntax? left = block["left_censored"];
    private readonly ExpressionSyntax? right = block["right_censored"];
    private readonly ExpressionSyntax? thresholds = block["thresholds"];

    public ResponseIr ApplyTo(ResponseIr result)
    {
        DataExpression Condition(ExpressionSyntax value) =>
            scope.Expressions.Check(value).AsCondition().AsVarying().Value;
        block.Read("truncated", value => result = result with { Truncation = Constants.Interval(value) });
        block.Read("left_censored", value => result = result with { LeftCensored = Condition(value) });
        block.Read("right_censored", value => result = result with { RightCensored = Condition(value) });
        block.Read("thresholds", value =>
            result = result with { HasEquidistantThresholds = Constants.Choice(value, "flexible", "equidistant") == 1 }
        );
        return result;
    }

    /// <summary>Throws at the first clause that makes no sense with the family, or with another clause.</summary>
    public void RequireSuited(ResponseForm form)
    {
        var response = form.Response;
        var family = response.Family;
        if (thresholds is not null && family.Outcomes != OutcomeKind.Categories)
            throw Unsuited(
                thresholds.Span,
                $"thresholds lie between categories, which the family `{family.Name}` does not describe",
                "use `family ordinal`, or remove this"
            );
        if (right is not null && response.Outcome is EventTimeOutcome)
            throw Unsuited(right.Span, "`Surv` already says which rows are censored on the right", "remove this");

        var zeros = response
            .Predictors.Where(predictor => predictor.Role is PredictorRole.ZeroInflation or PredictorRole.Hurdle)
            .ToList();
        if (zeros.Count > 1)
            throw Unsuited(
                zeros[1].Span,
                "a hurdle gives every zero, so it leaves none to zero inflation",
                "keep `hurdle` if the family itself gives no zeros, and else `zero_inflation`"
            );
        if ((zeros.FirstOrDefault()?.Span ?? (truncated ?? left ?? right)?.Span) is { } place)
            RequireLine(response, place);
        if (response.Truncation is not null)
            RequireSome(form, truncated!.Span);
        if (zeros.Count > 0)
            RequireRoomForZeros(form, zeros[0]);
        if (response.Weights is { } weights && form.HasTrials && form.IsWrapped)
            throw Unsuited(
                weights.Span,
                "weights multiply the trials, which would change the chance of a zero or of a range of successes",
                "remove the weights, and repeat the rows instead"
            );
    }

    private static void RequireLine(ResponseIr response, SourceSpan place)
    {
        string? values = response switch
        {
            { Outcome: SurvivalOutcome } => "the periods of a discrete `Surv`",
            { Family.Outcomes: OutcomeKind.Categories } => "categories",
            { Family.Outcomes: OutcomeKind.Angles } => "angles",
            _ => null,
        };
        if (values is not null)
            throw Unsuited(
                place,
                $"extra zeros, truncation and censoring do not apply to {values}",
                "remove this, or choose another family"
            );
    }

    private static void RequireSome(ResponseForm form, SourceSpan place)
    {
        var family = form.Family.Ir;
        var interval = form.Response.Truncation!.Value;
        var kept = KeptValues.Of(form);
        DiagnosticException Bad(string fault, string cure) =>
            Reporter.Fail(ResponseErrors.BadTruncation, place, $"the truncation to {interval} {fault}", cure);

        if (kept is { Above: null, UpTo: null })
            throw Bad(
                $"leaves out none of the values of `{family.Name}`",
                "remove it; a round bracket leaves out its end, and a square one keeps it"
            );
        if (family.Outcomes == OutcomeKind.Proportions && !form.HasTrials && !kept.LackOnlyLowest(family))
            throw Bad("is of shares, whose trials may differ", "give the successes with `trials`, and bound those");

        bool isWhole = family.Outcomes != OutcomeKind.Continuous;
        double high = kept.UpTo ?? (form.HasTrials ? double.PositiveInfinity : family.Support.High);
        double low = kept.Above ?? (family.Support.Low - (isWhole && family.Support.IncludesLow ? 1 : 0));
        if (high - low <= (family.Outcomes == OutcomeKind.Counts || form.HasTrials ? 1 : 0))
            throw Bad(
                $"keeps at most one of the values of `{family.Name}`",
                "give the values that could have been seen"
            );
        if (!isWhole && kept.UpTo == family.Support.High)
            throw Bad("leaves out only a mass at the upper end", "declare a family without that mass");
    }

    private static void RequireRoomForZeros(ResponseForm form, PredictorIr zeros)
    {
        var family = form.Family.Ir;
        if (family.Support.High <= 0 || form.Response.Truncation?.High <= 0)
            throw Unsuited(
                zeros.Span,
                "extra zeros need a response that can be positive",
                "change its sign with `let`"
            );
        if (zeros.Role == PredictorRole.Hurdle && KeptValues.HasMassAtZero(family) && family.Support.Low < 0)
            throw Unsuited(
                zeros.Span,
                $"a hurdle lies below all other values, but those of `{family.Name}` may be negative",
                "use `zero_inflation`"
            );
    }

    private static DiagnosticException Unsuited(SourceSpan place, string message, string cure) =>
        Reporter.Fail(ResponseErrors.BadWrapper, place, message, cure);
}
