using CondInf.Compiler.Algebra;
using CondInf.Compiler.Emit;
using CondInf.Model.Kernels;
using static CondInf.Compiler.Verifying.Probe;

namespace CondInf.Compiler.Verifying;

/// <summary>Checks what extra zeros, truncation and censoring take on trust from a user's family.</summary>
internal sealed class WrapperVerifier(ResponseForm form, CompiledModel model)
{
    private const double Tolerance = 1e-5;
    private const int Trials = 7;

    private readonly FamilyDefinition family = form.Family;

    private double Weight => family.Ir.Outcomes == OutcomeKind.Proportions ? Trials : 1;

    private double Dispersion => family.Dispersion ?? (family.Ir.Outcomes == OutcomeKind.Proportions ? 1 : 0.3);

    private double Shape => family.Ir.Shape?.Start ?? 0;

    public Diagnostic? Verify()
    {
        var probe = new Probe(model.Kernels[new KernelUnit(form.Pairing).Key], Shape);
        return Ends(probe) ?? (form.HasOwnDistribution ? Tails(probe) : null);
    }

    /// <summary>A wrapper reads the density at a closed end as a probability.</summary>
    private Diagnostic? Ends(Probe probe)
    {
        double mean = Inside(form.Pairing.Means, -0.9);
        var rule = new SupportRule(family.Ir, mean, Trials);
        if (rule.Ends.Length == 0)
            return null;
        var readings = probe.At([.. rule.Points, .. rule.Ends], probe.Link(mean), Weight, Dispersion);
        double[] density = [.. readings.Value.Zip(readings.Normaliser, (a, b) => Math.Exp(a + b))];
        double[] atEnds = density[rule.Weights.Count..];
        double inside = density.Zip(rule.Weights, (f, weight) => f * weight).Where(double.IsFinite).Sum();
        return atEnds.All(mass => mass > 0) && Math.Abs(inside + atEnds.Sum() - 1) <= FamilyVerifier.MassTolerance
            ? null
            : ResponseErrors.EmptyEnd.At(
                family.Span,
                $"the family `{family.Name}` has a closed end without a point mass, which `{form.Response.Name}` would take for one",
                "close the support with a round bracket at such an end"
            );
    }

    private Diagnostic? Tails(Probe probe)
    {
        var (declared, numeric) = form.Tails();
        foreach (var (u, v) in (ReadOnlySpan<(double, double)>)[(0.3, -0.6), (0.3, 0.9), (1.2, 1), (-0.9, 0.2)])
        {
            double mean = Inside(form.Pairing.Means, u);
            double y = Inside(family.Ir.Support, v);
            if (family.Ir.Outcomes != OutcomeKind.Continuous)
                y = Math.Round(y * Weight) / Weight;
            foreach (int side in (int[])[-1, 1])
            {
                double said = Probability(declared, y, probe.Link(mean), side);
                double found = Probability(numeric, y, probe.Link(mean), side);
                if (double.IsFinite(found) && !(Math.Abs(said - found) <= Tolerance))
                    return ResponseErrors.BadDistributionFunction.At(
                        family.Span,
                        $"the family `{family.Name}` declares P(Y {(side < 0 ? "<=" : ">=")} {Show(y)}) = {Show(said)} at mu = {Show(mean)}, lambda = {Show(Dispersion / Weight)}, but its density gives {Show(found)}",
                        "check `log_cdf` and `log_survival`; without them the density is summed or integrated"
                    );
            }
        }
        return null;
    }

    private double Probability(ResponseForm censored, double y, double eta, int side)
    {
        var kernel = model.Kernels[new ResponseUnit(censored).Key];
        var rows = new KernelRows([y], [eta], [Weight], Dispersion, Shape) { Inputs = [side], Stride = 1 };
        double[] value = [0];
        double[] normaliser = [0];
        kernel.Score(rows, value, score: [0]);
        kernel.Normaliser(rows, normaliser, byLogDispersion: [0], byShape: [0]);
        return Math.Exp(value[0] + normaliser[0]);
    }
}
