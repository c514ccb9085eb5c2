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

    private static string Exact(double value) => value.ToString("R", CultureInfo.InvariantCulture);
}
