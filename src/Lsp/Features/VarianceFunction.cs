using CondInf.Compiler.Algebra;
using CondInf.Compiler.Verifying;

namespace CondInf.Lsp.Features;

/// <summary>
/// V(μ) = 2 / (∂²d/∂μ²) at y = μ. The derivative is exact but unsightly, so it is matched by its values with the forms
/// that people know.
/// </summary>
internal static class VarianceFunction
{
    private const string General = "2 / d''(mu), at y = mu";

    public static string Of(FamilyDefinition family)
    {
        // The known forms have one shape at most.
        if (family.Parameters.Length > 1)
            return General;
        try
        {
            var samples = Samples(family);
            return Forms(family.Ir.Shape?.Name)
                .FirstOrDefault(form =>
                    samples.TrueForAll(at => Math.Abs((form.Value(at.Mean, at.Shape) / at.Variance) - 1) < 1e-9)
                )
                .Text
                ?? General;
        }
        catch (DiagnosticException)
        {
            return General;
        }
    }

    private static List<(double Mean, double Shape, double Variance)> Samples(FamilyDefinition family)
    {
        var graph = new Graph(family.Span);
        var byMean = new Differentiator(graph, Symbol.Mu);

        // With λ = 1 the family's value is -d/2.
        var value = graph.Substitute(family.Value, symbol =>
            symbol == Symbol.Lambda ? graph.Constant(1) : graph.Variable(symbol, Ranges.Real)
        );
        var curvature = byMean.Of(byMean.Of(value));
        double At(double mean, double shape) =>
            graph.Substitute(curvature, symbol => graph.Constant(symbol == Symbol.Parameter ? shape : mean))
                is { IsConstant: true } known
                ? -1 / known.Value
                : double.NaN;
        return
        [
            .. Inside(family.Ir.Support)
                .SelectMany(mean =>
                    Inside(family.Ir.Shape?.Range ?? Ranges.Positive).Select(shape => (mean, shape, At(mean, shape)))
                ),
        ];
    }

    private static IEnumerable<double> Inside(Interval range) =>
        ((double[])[0.07, 0.58, 1.3, 2.6]).Select(u => Probe.Inside(range, u));

    private static IEnumerable<(string Text, Func<double, double, double> Value)> Forms(string? shape)
    {
        yield return ("1", (_, _) => 1);
        yield return ("mu", (mu, _) => mu);
        yield return ("mu * (1 - mu)", (mu, _) => mu * (1 - mu));
        yield return ("mu + mu^2", (mu, _) => mu + (mu * mu));
        yield return ("1 + mu^2", (mu, _) => 1 + (mu * mu));
        yield return ($"mu^{shape}", Math.Pow);
        yield return ($"mu + mu^2 / {shape}", (mu, k) => mu + (mu * mu / k));
        yield return ($"mu + {shape} * mu^2", (mu, k) => mu + (k * mu * mu));
        foreach (double power in Enumerable.Range(1, 50).Select(tenths => tenths / 10.0))
        {
            yield return ($"mu^{Deparser.Number(power)}", (mu, _) => Math.Pow(mu, power));
            yield return ($"(mu * (1 - mu))^{Deparser.Number(power)}", (mu, _) => Math.Pow(mu * (1 - mu), power));
        }
    }
}
