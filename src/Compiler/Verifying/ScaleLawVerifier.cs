using CondInf.Compiler.Algebra;
using CondInf.Model.Kernels;
using static CondInf.Compiler.Verifying.Probe;

namespace CondInf.Compiler.Verifying;

internal static class ScaleLawVerifier
{
    public static Diagnostic? Verify(ScaleLawDefinition definition, ScaleLaw law, double[] parameters) =>
        (law.AtomCount > 0 ? Atoms(law, parameters) : Density(law, parameters)) is var (fault, cure)
            ? DeclarationErrors.BadScaleLaw.At(definition.Span, $"the distribution `{definition.Name}` {fault}", cure)
            : null;

    private static (string Fault, string Cure)? Atoms(ScaleLaw law, double[] parameters)
    {
        double[] scales = new double[law.AtomCount];
        double[] probabilities = new double[law.AtomCount];
        law.Atoms(parameters, scales, probabilities);
        foreach (var (scale, probability) in scales.Zip(probabilities))
        {
            if (!Ranges.Positive.Contains(scale) || !(probability >= 0))
                return (
                    $"has an atom at {Show(scale)} with probability {Show(probability)}",
                    "an atom multiplies the variance, so it is positive, and so is its probability"
                );
        }
        double total = probabilities.Sum();
        return Math.Abs(total - 1) <= 1e-9
            ? null
            : ($"has probabilities that sum to {Show(total)}", "write the last as one minus the others");
    }

    /// <summary>In t = log s, the mass has the integrand f(s) s and the mean f(s) s². Both must die away.</summary>
    private static (string Fault, string Cure)? Density(ScaleLaw law, double[] parameters)
    {
        double At(double t) => law.LogDensity(Math.Exp(t), parameters);
        bool Decays(double t, int power) =>
            !(At(1.2 * t) + (power * 1.2 * t) > At(t) + (power * t) - 1e-3) || double.IsNegativeInfinity(At(1.2 * t));

        bool hasMass = false;
        for (double t = -6; t <= 6; t += 1.0 / 16)
        {
            if (!(At(t) < double.PositiveInfinity))
                return (
                    $"has the log density {Show(At(t))} at s = {Show(Math.Exp(t))}",
                    "it must be defined for every positive s"
                );
            hasMass |= double.IsFinite(At(t));
        }
        return !hasMass ? ("has no mass near s = 1", "rescale s; only its shape matters")
            : !Decays(-50, 1) ? ("has infinite mass near s = 0", "the density must grow more slowly than 1 / s there")
            : !Decays(50, 2)
                ? (
                    "gives s an infinite mean, so the components have no covariance",
                    "the density must fall faster than 1 / s^2"
                )
            : null;
    }
}
