using System.Globalization;

namespace CondInf.Compiler.Algebra;

/// <summary>A mean that is an expression. Its symbols are η and the inputs of the kernel.</summary>
/// <param name="Text">As written, with its names in order.</param>
internal sealed record CurveDefinition(Node Mean, string Text);

/// <summary>What the kernel of one response is made from, if that is more than a family and a link.</summary>
/// <param name="Constants">The parameters beside the shape that the user fixes, by name.</param>
internal sealed record ResponseForm(
    Pairing Pairing,
    ResponseIr Response,
    ImmutableArray<(string Name, double Value)> Constants,
    CurveDefinition? Curve
)
{
    public FamilyDefinition Family => Pairing.Family;

    public bool IsLeftCensored => Response.LeftCensored is not null;

    public bool IsRightCensored => Response.RightCensored is not null || Response.Outcome is EventTimeOutcome;

    /// <summary>The data count successes, and so do the bounds of a truncation, while y is their share.</summary>
    public bool HasTrials => Response.Outcome is SuccessFailureOutcome or ValueOutcome { Trials: not null };

    public bool IsWrapped => Response.IsCensored || Response.HasExtraZeros || Response.Truncation is not null;

    /// <summary>Whether the kernel may rest on a distribution function that a user wrote.</summary>
    public bool HasOwnDistribution =>
        Family is { IsBuiltIn: false, Distribution: not null }
        && (Response.IsCensored || Response.Truncation is not null);

    /// <summary>Everything that decides the code.</summary>
    public string Text =>
        string.Join(
            '\n',
            [
                Family.Text,
                Family.Distribution?.Text,
                Pairing.Link.Text,
                Curve?.Text,
                .. Response.Predictors.Select(predictor => $"{predictor.Role} {predictor.Name}"),
                .. Constants.Select(constant => $"{constant.Name} = {Exact(constant.Value)}"),
                $"random {string.Join(' ', Response.RandomPredictors)}",
                $"censored {IsLeftCensored} {IsRightCensored}",
                Response.Truncation is { } kept
                    ? $"truncated {Exact(kept.Low)} {Exact(kept.High)} {kept.IncludesLow} {kept.IncludesHigh} {HasTrials}"
                    : null,
            ]
        );

    /// <summary>The kernel's symbol for a predictor, of which 0 is η.</summary>
    public static Symbol SymbolOf(int predictor) => predictor == 0 ? Symbol.Eta : Symbol.Input + predictor - 1;

    /// <summary>The number of a predictor beside η, if the response has it.</summary>
    public int? Find(PredictorRole role, string? name = null)
    {
        for (int i = 0; i < Response.Predictors.Length; i++)
        {
            if (Response.Predictors[i].Role == role && (name is null || Response.Predictors[i].Name == name))
                return i + 1;
        }
        return null;
    }

    /// <summary>
    /// The family alone, censored on either side: with its declared distribution function, and with sums or integrals
    /// of
    /// its density instead. The two must agree.
    /// </summary>
    public (ResponseForm Declared, ResponseForm Numeric) Tails()
    {
        var always = new NumberExpression(1, Response.Span);
        var response = new ResponseIr(
            Response.Name,
            new ValueOutcome(always, null),
            new(HasIntercept: true, []),
            [],
            [],
            null,
            Family.Ir,
            Response.Link with
            {
                Range = Pairing.Range,
            },
            Family.Dispersion,
            null,
            false,
            Response.Span
        )
        {
            LeftCensored = always,
            RightCensored = always,
        };
        var declared = new ResponseForm(
            Pairing,
            response,
            [.. Family.Parameters.Skip(1).Select(parameter => (parameter.Name, parameter.Start))],
            null
        );
        return (declared, declared with { Pairing = Pairing with { Family = Family with { Distribution = null } } });
    }

    private static string Exact(double value) => value.ToString("R", CultureInfo.InvariantCulture);
}
