using CondInf.Compiler.Algebra;
using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>Gives each formula in a response's block its role, and each parameter of the family its source.</summary>
internal sealed class PredictorChecker
{
    private readonly ResponseSyntax response;
    private readonly Settings block;
    private readonly Reporter reporter;
    private readonly List<WrittenPredictor> written;
    private readonly CurveChecker? curve;

    public PredictorChecker(ResponseSyntax response, Settings block, Scope scope)
    {
        (this.response, this.block) = (response, block);
        reporter = scope.Reporter;
        written = WrittenPredictor.All(response, scope);
        curve = response.IsCurve ? new CurveChecker(response, written, scope) : null;
    }

    /// <summary>The parameters beside the shape that the user fixes.</summary>
    public List<(string Name, double Value)> Constants { get; } = [];

    public CurveDefinition? Curve { get; private set; }

    /// <param name="chosen">
    /// Null if the family is faulty. The formulas then stay, for the names of their columns.
    /// </param>
    public ResponseIr ApplyTo(ResponseIr result, ChosenFamily? chosen)
    {
        var names = curve?.Names ?? [];
        if (names is [var first, ..])
            result = result with { Fixed = first.Fixed, Offsets = first.Offsets, Random = first.Random };
        foreach (var name in names.Skip(1))
            result = With(result, name, PredictorRole.Curve, Ranges.Real);
        foreach (var name in names)
            RequireUnambiguous(name.Name, chosen?.Definition);

        foreach (var predictor in written.Except(names))
        {
            result = predictor.Name.Text switch
            {
                _ when chosen?.Definition.Parameters.FirstOrDefault(own => own.Name == predictor.Name.Text)
                        is { } own => WithParameter(result, predictor, own, chosen),
                "dispersion" => WithDispersion(result, predictor, chosen?.Definition),
                "zero_inflation" => With(result, predictor, PredictorRole.ZeroInflation, new(0, 1)),
                "hurdle" => With(result, predictor, PredictorRole.Hurdle, new(0, 1)),
                _ => WithUnknown(result, predictor, chosen?.Definition),
            };
        }
        if (chosen is not null)
            result = WithImplied(result, chosen);
        RequireTildes(chosen?.Definition);

        // A clause that did not parse may have been the formula of a name.
        if (curve is not null && response.Block is not { Broken.IsEmpty: false })
            reporter.Try(() =>
            {
                (var ir, Curve) = curve.Check(firstColumn: result.InputCount);
                result = result with { Curve = ir };
            });
        return result;
    }

    /// <summary>The formulas that a block may hold, beside the names of a curve.</summary>
    private static IEnumerable<string> Roles(FamilyDefinition? family) =>
        [
            .. family?.Dispersion is null ? ["dispersion"] : Array.Empty<string>(),
            .. (family?.Parameters ?? []).Select(parameter => parameter.Name),
            "zero_inflation",
            "hurdle",
        ];

    private ResponseIr With(
        ResponseIr result,
        WrittenPredictor predictor,
        PredictorRole role,
        Interval range,
        double? start = null
    )
    {
        int number = result.Predictors.Length + 1;
        return result with
        {
            Predictors = result.Predictors.Add(predictor.Lower(role, range, start, reporter)),
            Random = result.Random.AddRange(predictor.Random.Select(term => term with { Predictor = number })),
        };
    }

    private ResponseIr WithParameter(
        ResponseIr result,
        WrittenPredictor predictor,
        ParameterIr own,
        ChosenFamily chosen
    )
    {
        if (chosen.Given.TryGetValue(own.Name, out double value))
            Fixed(
                predictor.Name,
                $"`{own.Name}` is fixed at {Deparser.Number(value)}",
                "remove the value or the formula"
            );
        return With(result, predictor, PredictorRole.Parameter, own.Range, own.Start);
    }

    private ResponseIr WithDispersion(ResponseIr result, WrittenPredictor predictor, FamilyDefinition? family)
    {
        if (family?.Dispersion is { } own)
            Fixed(
                predictor.Name,
                $"the family `{family.Name}` fixes its dispersion at {Deparser.Number(own)}",
                family.Parameters is [var first, ..]
                    ? $"give the formula to its parameter, as in `{first.Name} ~ ...`"
                    : "remove the formula, or choose a family with a dispersion"
            );
        else if (result.Dispersion is { } value)
            Fixed(
                predictor.Name,
                $"the dispersion is fixed at {Deparser.Number(value)}",
                "remove the value or the formula"
            );
        return With(result, predictor, PredictorRole.Dispersion, Ranges.Positive) with { Dispersion = 1 };
    }

    private ResponseIr WithUnknown(ResponseIr result, WrittenPredictor predictor, FamilyDefinition? family)
    {
        var name = predictor.Name;
        if (family is not null)
        {
            var fault = Reporter.Unknown(ResponseErrors.UnknownParameter, "parameter", name, Roles(family)).Diagnostics[
                0
            ];
            reporter.Add(
                curve is null || fault.Replacement is not null
                    ? fault
                    : ResponseErrors.UnknownParameter.At(
                        name.Span,
                        $"the expression of the mean does not use `{name.Text}`",
                        $"use it there, or remove this; other formulas are for {string.Join(", ", Roles(family))}"
                    )
            );
        }
        return With(result, predictor, PredictorRole.Parameter, Ranges.Real);
    }

    /// <summary>
    /// The first parameter without a formula is the shape. Each other is a constant, or follows <c>~ 1</c>.
    /// </summary>
    private ResponseIr WithImplied(ResponseIr result, ChosenFamily chosen)
    {
        var left = chosen
            .Definition.Parameters.Where(parameter => !written.Exists(other => other.Name.Text == parameter.Name))
            .ToList();
        var shape = left.FirstOrDefault();
        result = result with
        {
            Family = result.Family with { Shape = shape },
            Shape = shape is not null && chosen.Given.TryGetValue(shape.Name, out double given) ? given : null,
        };
        foreach (var (name, range, start) in left.Skip(1))
        {
            if (chosen.Given.TryGetValue(name, out double value))
                Constants.Add((name, value));
            else
                result = With(
                    result,
                    WrittenPredictor.Constant(name, result.Span),
                    PredictorRole.Parameter,
                    range,
                    start
                );
        }
        if (result.Family.Outcomes != OutcomeKind.Categories)
            return result;

        WrittenPredictor Threshold(string name) =>
            WrittenPredictor.Constant(name, result.Span) with
            {
                Fixed = new(HasIntercept: false, []),
            };
        result = With(result, Threshold("lower"), PredictorRole.LowerThreshold, Ranges.Real);
        return With(result, Threshold("upper"), PredictorRole.UpperThreshold, Ranges.Real);
    }

    /// <summary>Explains <c>zero_inflation 1</c>, and tells an editor which formulas may still come.</summary>
    private void RequireTildes(FamilyDefinition? family)
    {
        var unwritten = Roles(family).Except(written.Select(predictor => predictor.Name.Text)).ToList();
        foreach (
            var word in (response.Block?.Clauses ?? [])
                .Where(clause => !clause.IsFormula)
                .Select(clause => clause.Keyword)
        )
        {
            word.Hole?.Offer("formula", unwritten);
            if (!unwritten.Contains(word.Text) || !block.Claim(word.Text))
                continue;
            string value = word.Text is "zero_inflation" or "hurdle"
                ? ""
                : $"; to fix it, write `family {family!.Name}({word.Text} = ...)`";
            reporter.Add(
                ModelErrors.BadValue.At(
                    word.Span,
                    $"`{word.Text}` takes a formula here",
                    $"write it like `{word.Text} ~ 1`{value}"
                )
            );
        }
    }

    private void RequireUnambiguous(NameSyntax name, FamilyDefinition? family)
    {
        if (Roles(family).Contains(name.Text))
            reporter.Add(
                ResponseErrors.BadCurve.At(
                    name.Span,
                    $"`{name.Text}` is a name in the curve, and also a parameter of the response's distribution",
                    "give the curve's another name"
                )
            );
    }

    private void Fixed(NameSyntax name, string message, string cure) =>
        reporter.Add(ResponseErrors.FixedParameter.At(name.Span, $"{message}, so it takes no formula", cure));
}
