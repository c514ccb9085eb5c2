using CondInf.Compiler.Syntax;
using static CondInf.Compiler.Emit.IrPrinter;

namespace CondInf.Compiler.Emit;

/// <summary>
/// The lines of <see cref="IrPrinter"/> for a response that is more than a family with one predictor.
/// </summary>
internal static class PredictorPrinter
{
    public static IEnumerable<(string, string?)> Wrappers(ResponseIr response)
    {
        yield return ("truncated", response.Truncation?.ToString());
        yield return ("left_censored", response.LeftCensored is { } left ? Print(left) : null);
        yield return ("right_censored", response.RightCensored is { } right ? Print(right) : null);
        if (response.Family.Outcomes == OutcomeKind.Categories)
            yield return ("thresholds", response.HasEquidistantThresholds ? "equidistant" : "flexible");
        if (response.Curve is not { } curve)
            yield break;
        yield return ("curve", curve.Text);
        foreach (var column in curve.Columns)
            yield return ("  column", Print(column));
        yield return ("eta", $"{Deparser.Name(curve.Name)} from {Deparser.Number(curve.Start)}");
    }

    public static IEnumerable<(string, string?)> Predictors(ResponseIr response, ModelIr model)
    {
        foreach (var (index, predictor) in response.Predictors.Index().Where(entry => !entry.Item.IsThreshold))
        {
            string start = predictor.Start is { } value ? $", from {Deparser.Number(value)}" : "";
            yield return (
                "predictor",
                $"{Deparser.Name(predictor.Name)}, {Word(predictor.Role)} in {predictor.Range}{start}"
            );
            yield return ("  fixed", Print(predictor.Fixed));
            foreach (var offset in predictor.Offsets)
                yield return ("  offset", Print(offset));
            foreach (var term in response.Random.Where(term => term.Predictor == index + 1))
                yield return ("  random", Print(term, model));
        }
    }
}
