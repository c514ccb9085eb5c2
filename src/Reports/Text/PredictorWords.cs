using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Results;

namespace CondInf.Reports.Text;

/// <summary>What a response's other predictors, thresholds, curve and wrappers mean, in words.</summary>
internal static class PredictorWords
{
    /// <summary>As in "zero_inflation, the logit of the share of extra zeros".</summary>
    public static string Title(ResponseIr response, PredictorFit predictor)
    {
        var ir = response.Predictors.FirstOrDefault(own => own.Name == predictor.Name);
        return ir?.Role switch
        {
            PredictorRole.ZeroInflation => "zero_inflation, the logit of the share of extra zeros",
            PredictorRole.Hurdle => "hurdle, the logit of the probability of a zero",
            PredictorRole.Dispersion or PredictorRole.Parameter when !ir.Range.IsWholeLine =>
                $"{ir.Name}, as {Scaled(ir)}",
            _ => predictor.Name,
        };
    }

    /// <summary>The function of its parameter that a formula gives.</summary>
    public static string Scaled(PredictorIr predictor)
    {
        var (low, high, _, _) = predictor.Range;
        string name = predictor.Name;
        string above = low == 0 ? name : $"{name} {(low > 0 ? '-' : '+')} {Phrases.Number(Math.Abs(low))}";
        return (double.IsFinite(low), double.IsFinite(high)) switch
        {
            (true, true) when high - low == 1 => $"logit({above})",
            (true, true) => $"logit(({above}) / {Phrases.Number(high - low)})",
            (true, false) => $"log({above})",
            (false, true) => $"-log({Phrases.Number(high)} - {name})",
            _ => name,
        };
    }

    public static string ThresholdTitle(ResponseIr response) =>
        $"{(response.HasEquidistantThresholds ? "equidistant " : "")}thresholds, with {response.Link.Name} P(y <= k) = threshold k - predictor";

    /// <summary>What is wrapped around the family, as in "zero-inflated" or "truncated to [1, inf)".</summary>
    public static string[] Wrappers(ResponseIr response) =>
        [
            .. response
                .Predictors.Where(predictor => predictor.IsOfZeros)
                .Select(predictor =>
                    predictor.Role == PredictorRole.Hurdle ? "with a hurdle at zero" : "zero-inflated"
                ),
            .. response.Truncation is { } interval ? [$"truncated to {interval}"] : Array.Empty<string>(),
        ];

    /// <summary>As in "12 rows censored on the right"; empty if none is.</summary>
    public static string[] Censoring(ResponseFit response) =>
        [
            .. new[] { (Count: response.Censored.Left, Side: "left"), (Count: response.Censored.Right, Side: "right") }
                .Where(side => side.Count > 0)
                .Select(side => $"{Phrases.Count(side.Count)} censored on the {side.Side}"),
        ];
}
