using CondInf.Compiler.Algebra;
using static CondInf.Compiler.Verifying.Probe;

namespace CondInf.Compiler.Verifying;

/// <summary>
/// Checks a family's compiled kernel on a small grid of means and dispersions, with its shape at the starting value.
/// </summary>
internal sealed class FamilyVerifier(Pairing pairing, Probe probe)
{
    public const double MassTolerance = 1e-3;

    private const double InformationTolerance = 0.02;

    private readonly FamilyDefinition family = pairing.Family;

    private Interval Means =>
        family.Ir.Outcomes == OutcomeKind.Angles
            ? new(Math.Max(pairing.Means.Low, -Math.PI), Math.Min(pairing.Means.High, Math.PI))
            : pairing.Means;

    /// <summary>The first error, or else the first warning.</summary>
    public Diagnostic? Verify()
    {
        Diagnostic? warning = null;
        bool hasTrials = family.Ir.Outcomes == OutcomeKind.Proportions;
        foreach (
            var (u, dispersion, trials) in (ReadOnlySpan<(double, double, int)>)
                [(0.3, 0.25, 5), (-0.9, 0.1, 1), (1.2, 0.3, 12)]
        )
        {
            double mean = Inside(Means, u);
            var found = (family.Ir.HasDeviance ? Deviance(mean) : null)
                ?? Density(mean, family.Dispersion ?? (hasTrials ? 1 : dispersion), hasTrials ? trials : 1);
            if (found is { IsError: true })
                return found;
            warning ??= found;
        }
        return warning;
    }

    private Diagnostic? Deviance(double mean)
    {
        var support = family.Ir.Support;
        double[] y =
        [
            mean,
            .. new[] { -2, -0.5, 0.8, 2 }.Select(u => Inside(Means, u)),
            .. new[] { support.Low, support.High }.Where(support.Contains),
        ];
        double[] values = probe.At(y, probe.Link(mean), weight: 1, dispersion: 0.5).Value;
        for (int i = 0; i < y.Length; i++)
        {
            double deviance = 0 - values[i];
            if (i == 0 ? Math.Abs(deviance) < 1e-8 : deviance > 0 && double.IsFinite(deviance))
                continue;
            string cure =
                i == 0 ? "subtract its value at y = mu, and move that to the normaliser"
                : double.IsFinite(deviance) ? "check its signs: it must be positive wherever y differs from mu"
                : "check the support; `xlogy(y, y / mu)` is y * log(y / mu) with the value 0 at y = 0";
            return Fault(
                DeclarationErrors.BadDeviance,
                $"has the deviance {Show(deviance)} at y = {Show(y[i])}, mu = {Show(mean)}",
                cure
            );
        }
        return null;
    }

    private Diagnostic? Density(double mean, double dispersion, int trials)
    {
        string place = $"mu = {Show(mean)}, lambda = {Show(dispersion / trials)}";
        var rule = new SupportRule(family.Ir, mean, trials);
        double[] y = [.. rule.Points, .. rule.Ends];
        var readings = probe.At(y, probe.Link(mean), trials, dispersion);

        double mass = 0,
            variance = 0;
        for (int i = 0; i < y.Length; i++)
        {
            // A closed end counts as a point mass if the integral leaves room for one.
            double weight =
                i < rule.Weights.Count ? rule.Weights[i]
                : mass < 1 - 1e-6 ? 1
                : 0;
            double share = weight * Math.Exp(readings.Value[i] + readings.Normaliser[i]);
            if (double.IsFinite(share))
            {
                mass = mass + share;
                variance = variance + (share > 1e-100 ? share * readings.Score[i] * readings.Score[i] : 0);
            }
            else if (IsOrdinary(y[i], i >= rule.Weights.Count))
                return Fault(
                    DeclarationErrors.BadDensity,
                    $"has no finite log density at y = {Show(y[i])}, {place}",
                    "check the support, and the arguments of logarithms and roots"
                );
        }
        if (!(Math.Abs(mass - 1) <= MassTolerance))
        {
            return Fault(
                DeclarationErrors.BadDensity,
                $"has a density that sums to {Show(mass)} at {place}",
                "include every constant in the normaliser or log density, and check `support` and `outcomes`"
            );
        }
        return Information(readings.Information[0], variance, place);
    }

    /// <summary>The information is the variance of the score.</summary>
    private Diagnostic? Information(double information, double variance, string place)
    {
        if (Math.Abs(information - variance) <= InformationTolerance * variance && information > 0)
            return null;
        string fault =
            $"has an information of {Show(information / variance)} times the variance of its score at {place}";
        return family.Information is null && information > 0 && double.IsFinite(information)
            ? Fault(
                DeclarationErrors.InexactInformation,
                fault,
                "it is no exponential dispersion model, so declare its `information`"
            )
            : Fault(
                DeclarationErrors.BadInformation,
                fault,
                "declare `information` as lambda times the variance of the derivative of the log density in mu"
            );
    }

    /// <summary>Far out in a tail, or a hair from an end, a sound formula may still overflow.</summary>
    private bool IsOrdinary(double y, bool isEnd) =>
        isEnd
        || (
            family.Ir.Outcomes is OutcomeKind.Counts or OutcomeKind.Proportions
                ? Math.Abs(y) <= 100
                : y >= Inside(family.Ir.Support, -4) && y <= Inside(family.Ir.Support, 4)
        );

    private Diagnostic Fault(DiagnosticKind kind, string fault, string cure) =>
        kind.At(family.Span, $"the family `{family.Name}` {fault}", cure);
}
