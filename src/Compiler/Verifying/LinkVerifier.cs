using CondInf.Compiler.Algebra;
using static CondInf.Compiler.Verifying.Probe;

namespace CondInf.Compiler.Verifying;

internal static class LinkVerifier
{
    /// <summary>
    /// The first fault on a grid of means: the link must be finite, strictly monotone, and undone by its inverse.
    /// </summary>
    public static Diagnostic? Verify(Pairing pairing, Probe probe)
    {
        var link = pairing.Link;
        Diagnostic Fault(string fault, string cure) =>
            DeclarationErrors.BadLink.At(link.Span, $"the link `{link.Name}` {fault}", cure);
        const string DomainCure = "check `function`, and give the means that it takes, as in `domain (0, 1)`";

        double previous = double.NaN;
        int direction = 0;
        for (double u = -4.05; u < 4; u += 0.25)
        {
            double mean = Inside(pairing.Means, u);
            double eta = probe.Link(mean);
            if (!double.IsFinite(eta))
                return Fault($"is {Show(eta)} at mu = {Show(mean)}", DomainCure);
            if (!double.IsNaN(previous))
            {
                if (eta == previous || direction == -Math.Sign(eta - previous))
                    return Fault($"is not monotone near mu = {Show(mean)}", DomainCure);
                direction = Math.Sign(eta - previous);
            }
            previous = eta;
        }

        for (double u = -4.05; u < 4; u += 0.25)
        {
            double mean = Inside(pairing.Means, u);
            double eta = probe.Link(mean);
            double back = probe.Mean(eta);
            if (!(Math.Abs(back - mean) <= 1e-7 * Math.Abs(mean) + 1e-10))
                return Fault(
                    $"takes mu = {Show(mean)} to eta = {Show(eta)}, but its inverse takes that to {Show(back)}",
                    "solve `function` for mu, and write the result as `inverse`"
                );
        }
        return null;
    }
}
