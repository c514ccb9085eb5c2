namespace CondInf.Compiler.Algebra;

/// <summary>The probability of an ordered category: F(upper - η) - F(lower - η), with F the inverse link.</summary>
internal static class OrdinalDensity
{
    public static LogDensity Of(ResponseForm form, RowTerms row)
    {
        var graph = row.Graph;
        var lower = row.Predictor(form.Find(PredictorRole.LowerThreshold)!.Value);
        var upper = row.Predictor(form.Find(PredictorRole.UpperThreshold)!.Value);
        (Node Cdf, Node Survival) LogsAt(Node threshold)
        {
            var cdf = graph.Substitute(form.Pairing.Link.Inverse, _ => graph.Subtract(threshold, row.Eta));
            return (graph.Log(cdf), graph.Log(graph.OneMinus(cdf)));
        }

        var (a, b) = (LogsAt(lower), LogsAt(upper));

        // For the logistic F, F(b) - F(a) = F(b) (1 - F(a)) (1 - exp(a - b)), and the last factor is free of η.
        var inner =
            row.Mean.Op == Op.Logistic && row.Mean.Argument == row.Eta
                ? row.Terms(b.Cdf, a.Survival, graph.LogComplement(graph.Subtract(lower, upper)))
                : row.Terms(graph.LogBetween(a, b));
        return row.IfEqual(
            lower,
            double.NegativeInfinity,
            row.Terms(b.Cdf),
            row.IfEqual(upper, double.PositiveInfinity, row.Terms(a.Survival), inner)
        );
    }
}
