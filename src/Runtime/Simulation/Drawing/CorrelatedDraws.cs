using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Simulation;

/// <summary>The standard deviation of one response's row components.</summary>
internal sealed record RowDeviation(int Response, string Name, double Value);

/// <param name="Deviations">For the responses that are not Gaussian.</param>
internal sealed record CorrelationTruth(
    CorrelationIr Ir,
    ImmutableArray<string> Names,
    ImmutableArray<double> Values,
    ImmutableArray<RowDeviation> Deviations
)
{
    public static CorrelationTruth Unknown(CorrelationDesign correlation, ModelDesign design)
    {
        string[] names = CorrelationLaw.Of(correlation).Names;
        int[] others = correlation.Responses.Filter(r => !design.Responses[r].Ir.IsQuadratic);
        return new(
            correlation.Ir,
            [.. names],
            [.. names.Map(_ => double.NaN)],
            [.. others.Map(r => new RowDeviation(r, design.Responses[r].Ir.Name, double.NaN))]
        );
    }
}

/// <summary>Draws the correlated residuals of a design.</summary>
internal static class CorrelatedDraws
{
    /// <summary>Adds the row components to η, and returns the values of each Gaussian response that takes part.</summary>
    public static double[]?[] Of(ModelDesign design, Truth truth, double[][][] predictors, RandomSource random)
    {
        double[][] etas = predictors.Map(own => own[0]);
        var values = new double[]?[etas.Length];
        if (design.Correlations.IsEmpty)
            return values;
        var pieces = new ResidualPieces(design);
        var correlations = pieces.Matrices(
            (k, positions) => Matrices(design.Correlations[k], truth.Correlations[k], positions)
        );
        double[][] residuals = pieces.Correlate(correlations, etas.Map(eta => eta.Map(_ => random.NextNormal())));
        foreach (var (r, _, deviation) in truth.Correlations.SelectMany(correlation => correlation.Deviations))
            Simd.AddScaled(etas[r], deviation, residuals[r]);
        foreach (var (r, response) in design.Responses.Index())
        {
            double Dispersion(int i) =>
                response.Ir.IsWeightedNormal ? Math.Exp(predictors[r][1][i]) : truth.Responses[r].Dispersion;
            if (response.Ir.Correlation is not null && response.Ir.IsQuadratic)
                values[r] = etas[r]
                    .Map((eta, i) => eta + (residuals[r][i] * Math.Sqrt(Dispersion(i) / (response.Weights?[i] ?? 1))));
        }
        return values;
    }

    private static Matrix[] Matrices(CorrelationDesign correlation, CorrelationTruth truth, double[][] positions)
    {
        var law = CorrelationLaw.Of(correlation);
        return law.Names.SequenceEqual(truth.Names)
            ? law.Matrices(law.ParametersOf([.. truth.Values]), positions)
            : throw new DiagnosticException(
                StudyProblems.LostColumn.At(
                    correlation.Ir.Span,
                    $"the drawn rows have other times than the truth of `{correlation.Ir.Text}`",
                    "use more rows, or `cycle` in place of `sample`"
                )
            );
    }
}
