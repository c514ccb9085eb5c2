using CondInf.Compiler.Algebra;
using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <param name="Given">The values at which the user fixes parameters, by name.</param>
/// <param name="Pairing">Null if the link is faulty.</param>
internal sealed record ChosenFamily(FamilyDefinition Definition, Dictionary<string, double> Given, Pairing? Pairing);

/// <summary>The clauses of a response that concern its distribution: family, link, dispersion and unit.</summary>
internal sealed class FamilyChoice(ResponseSyntax response, Settings block, Scope scope)
{
    private readonly ExpressionSyntax? family = block["family"];
    private readonly ExpressionSyntax? link = block["link"];
    private readonly ExpressionSyntax? dispersion = block["dispersion"];
    private readonly ExpressionSyntax? unit = block["unit"];

    /// <summary>Null until <see cref="ApplyTo"/> has found a sound family.</summary>
    public ChosenFamily? Chosen { get; private set; }

    public ResponseIr ApplyTo(ResponseIr result)
    {
        var reporter = scope.Reporter;
        bool hasTrials = result.Outcome is not ValueOutcome { Trials: null };
        var (name, arguments) = family switch
        {
            null => (Implied(hasTrials ? "binomial" : "gaussian"), []),
            CallSyntax call => (call.Function, call.Arguments),
            _ => (Constants.Word(family), ImmutableArray<ArgumentSyntax>.Empty),
        };
        // R's first argument is the link, as in `Gamma("log")`.
        if (arguments is [{ Name: null, Value: NameSyntax { Hole: null } or TextSyntax } first, ..])
            arguments = arguments.SetItem(0, first with { Name = new("link", IsQuoted: false, first.Value.Span) });
        var options = Settings.OfOptions(arguments, reporter);
        var chosenLink = reporter.Try(() => ChosenLink(options["link"]));
        if (scope.Library.Declaration("family", name.Text) is null && RFamilies.Find(name) is var (ours, linkInR))
        {
            if (linkInR is not null && (link ?? options["link"]) is null)
                chosenLink = LinkInR(name, linkInR);
            name = name with { Text = ours };
        }
        block.Read("dispersion", value =>
            result = result with { Dispersion = Constants.Number(value, "dispersion", Ranges.Positive) }
        );
        block.Read("unit", value =>
            result = result with { InDegrees = Constants.Choice(value, "radians", "degrees") == 1 }
        );

        // A clause that did not parse may have been the family.
        if (
            (family is null && response.Block is { Broken.IsEmpty: false })
            || scope.Library.Find("family", name) is not FamilyDefinition definition
        )
            return result;
        Dictionary<string, double> given = [];
        foreach (var (parameter, range, _) in definition.Parameters)
            options.Read(parameter, value => given[parameter] = Constants.Number(value, parameter, range));
        options.Finish();
        if (result.Outcome is SurvivalOutcome survival && definition.Ir.Outcomes == OutcomeKind.Continuous)
            (result, hasTrials) = (
                result with
                {
                    Outcome = new EventTimeOutcome(survival.Time, survival.Event),
                },
                false
            );
        RequireSuited(definition, name, hasTrials, result.Dispersion);
        if (definition is { IsBuiltIn: true, Ir: { Outcomes: OutcomeKind.Proportions, Shape: not null } })
            RequireTrialsOnce(name, result);
        if (
            family is null
            && !hasTrials
            && chosenLink is { Domain: var domain }
            && double.IsFinite(domain.High - domain.Low)
        )
            Mismatch(
                link!,
                $"the link `{chosenLink.Name}` is seldom meant for the default family, gaussian",
                "name the family, as in `family binomial`"
            );

        result = result with { Family = definition.Ir, Dispersion = definition.Dispersion ?? result.Dispersion };
        if (response.IsCurve)
            chosenLink = CurveLink(definition, name, chosenLink);
        chosenLink ??= (LinkDefinition?)
            scope.Library.Find("link", Implied(result.Outcome is SurvivalOutcome ? "cloglog" : definition.DefaultLink));
        var pairing = chosenLink is null ? null : Pairings.Join(definition, chosenLink, (link ?? name).Span);
        Chosen = new(definition, given, pairing);
        return result;
    }

    private LinkDefinition CurveLink(FamilyDefinition definition, NameSyntax name, LinkDefinition? asked)
    {
        if (definition.Ir.Outcomes == OutcomeKind.Categories)
            throw Reporter.Fail(
                ResponseErrors.BadCurve,
                name.Span,
                "categories have no mean for an expression to give",
                "write a formula with `~`"
            );
        if (asked is { Inverse.Op: not Op.Variable })
            throw Reporter.Fail(
                ResponseErrors.BadCurve,
                (link ?? family!).Span,
                $"the expression is the mean itself, so it cannot have the link `{asked.Name}`",
                "remove the link, and put its inverse around the expression, as in `exp(...)`"
            );
        return scope.Library.Identity;
    }

    /// <summary>From the <c>link</c> clause, or from R's <c>binomial(link = "probit")</c>.</summary>
    private LinkDefinition? ChosenLink(ExpressionSyntax? option)
    {
        if (option is not null && link is not null)
            throw new DiagnosticException(Reporter.Twice(link.Span, "the link", option.Span));
        return (link ?? option) is { } given
            ? (LinkDefinition?)scope.Library.Find("link", Constants.Word(given))
            : null;
    }

    private LinkDefinition LinkInR(NameSyntax name, string linkInR) =>
        scope.Library.Sound("link", linkInR) as LinkDefinition
        ?? throw Reporter.Fail(
            ModelErrors.UnknownName,
            name.Span,
            $"in R `{name.Text}` has the link `{linkInR}`, which is not built in",
            $"name a link, as in `{name.Text}(link = \"log\")`"
        );

    private void RequireSuited(FamilyDefinition definition, NameSyntax name, bool hasTrials, double? fixedDispersion)
    {
        if (hasTrials && definition.Ir.Outcomes != OutcomeKind.Proportions)
            Mismatch(
                name,
                $"`trials`, `cbind` and `Surv` count successes, which the family `{name.Text}` does not",
                response.Left.Bare is CallSyntax { Function.Text: "Surv" }
                    ? "for periods use `family binomial`, and for continuous time a continuous family"
                    : "use `family binomial`; for several responses, write a statement for each"
            );
        if (unit is not null && definition.Ir.Outcomes != OutcomeKind.Angles)
            Mismatch(
                unit,
                $"a unit is for angles, which the family `{name.Text}` does not describe",
                "use `family von_mises`, or remove the unit"
            );
        if (definition.Dispersion is { } own && fixedDispersion is { } asked && asked != own)
            Mismatch(
                dispersion!,
                $"the family `{name.Text}` fixes its dispersion at {Deparser.Number(own)}",
                "remove this; for extra variation use `negative_binomial`, or a component for each row"
            );
    }

    /// <summary>Only for the binomial is a row that counts twice the same as a row of twice the trials.</summary>
    private void RequireTrialsOnce(NameSyntax name, ResponseIr result)
    {
        bool hasTrials = result.Outcome is SuccessFailureOutcome or ValueOutcome { Trials: not null };
        if (result.Outcome is SurvivalOutcome || (!hasTrials && result.Weights is null))
            Mismatch(
                name,
                $"the family `{name.Text}` needs rows of several trials, as one trial shows no extra variation",
                "give `trials`, or use `family binomial`"
            );
        else if (hasTrials && result.Weights is not null)
            Mismatch(
                block["weights"]!,
                $"weights would multiply the trials of `{name.Text}`, which is not the same as repeating a row",
                "remove `weights`, and repeat each row that counts more than once"
            );
    }

    private void Mismatch(ExpressionSyntax place, string message, string cure) =>
        scope.Reporter.Add(ModelErrors.FamilyMismatch.At(place.Span, message, cure));

    private NameSyntax Implied(string name) => new(name, IsQuoted: false, response.Left.Span);
}
