using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>The links under which a difference of η has a name of its own.</summary>
internal enum LinkForm
{
    Other,
    Identity,
    Log,
    Logit,
    Cloglog,
}

/// <summary>One response's link and information, one value at a time.</summary>
internal sealed class LinkScale
{
    private readonly Kernel kernel;
    private readonly FamilyParameters family;

    public LinkScale(ResponseIr response, Kernel kernel, FamilyParameters family)
    {
        Range = response.Link.Range;
        this.kernel = kernel;
        this.family = family;

        // Users declare links under any name, so a link is known by its values.
        double[] probes = new[] { -2.1, -0.9, -0.2, 0.3, 0.8, 1.7 }.Filter(Range.Contains);
        bool Is(Func<double, double> inverse) =>
            probes.Length > 1 && Array.TrueForAll(probes, eta => Math.Abs(Mean(eta).Value - inverse(eta)) < 1e-10);
        Form =
            Is(eta => eta) ? LinkForm.Identity
            : Is(Math.Exp) ? LinkForm.Log
            : Is(eta => 1 / (1 + Math.Exp(-eta))) ? LinkForm.Logit
            : Is(eta => 1 - Math.Exp(-Math.Exp(eta))) ? LinkForm.Cloglog
            : LinkForm.Other;
    }

    public LinkForm Form { get; }

    public Interval Range { get; }

    public bool CoversLine => Range.IsWholeLine;

    /// <summary>NaN outside the link's range.</summary>
    public (double Value, double Slope) Mean(double eta)
    {
        Span<double> result = stackalloc double[2];
        kernel.Mean([eta], result[..1], result[1..]);
        return Range.Contains(eta) ? (result[0], result[1]) : (double.NaN, double.NaN);
    }

    public (double[] Values, double[] Slopes) Means(double[] eta)
    {
        double[] values = new double[eta.Length];
        double[] slopes = new double[eta.Length];
        kernel.Mean(eta, values, slopes);
        return (values, slopes);
    }

    public double Link(double mean)
    {
        Span<double> eta = stackalloc double[1];
        kernel.Link([mean], eta);
        return eta[0];
    }

    /// <summary>1/w: the variance of one observation on the scale of η, to first order.</summary>
    public double WorkingVariance(double eta, double weight = 1, double? dispersion = null)
    {
        Span<double> result = stackalloc double[4];
        kernel.Newton(
            new KernelRows([Mean(eta).Value], [eta], [weight], dispersion ?? family.Dispersion, family.Shape),
            result[..1],
            result[1..2],
            result[2..3],
            result[3..]
        );
        return 1 / result[3];
    }
}
