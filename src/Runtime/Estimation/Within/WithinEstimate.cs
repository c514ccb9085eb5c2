using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>One response's coefficients as the levels' own rows estimate them, free of the bias that sparse levels give the root.</summary>
/// <param name="Fixed">β in our basis, with zeros for the columns that the levels absorb.</param>
/// <param name="Axes">Independent errors of that β, each of one standard error.</param>
/// <param name="Bias">About how much bias the correction leaves in it.</param>
internal sealed record WithinEstimate(double[] Fixed, double[][] Axes, double[] Bias)
{
    /// <summary>If a correction moves β by a share r, about this multiple of r² is left.</summary>
    private const double SecondOrder = 0.7;

    /// <exception cref="DiagnosticException">The levels' own rows do not determine the coefficients.</exception>
    public static WithinEstimate Of(Identification identification, ResponseRoot root)
    {
        var rows = identification.System.Rows;
        double[] coefficients = identification.WithoutAbsorbed(root.Model.Centre);
        double[] start = identification.WithinLevels.Map(column => rows.Fixed.Of(coefficients)[column]);
        var covariance = RootCovariance(identification, root.Model);
        if (start.Length == 0 || rows.Ir.Link.IsLinearNormal || rows.Clusters.IsEmpty)
            return From(identification, start, covariance);

        var link = new LinkScale(rows.Ir, rows.Kernel, root.Model.Family);
        if (ConditionalLogistic.Takes(rows, link))
            return From(
                identification,
                Maximise(rows, new ConditionalLogistic(rows, identification.WithinLevels, covariance.Inverse()), start)
            );

        // The root of a Poisson model is its conditional estimate already, but for the penalty on separated levels.
        bool isPoisson =
            link.Form == LinkForm.Log
            && rows.Ir.Family.Outcomes == OutcomeKind.Counts
            && !rows.HasFreeDispersion
            && Math.Abs(Math.Log(link.WorkingVariance(0) / link.WorkingVariance(1)) - 1) < 1e-10;
        if (isPoisson && root.Separated.IsEmpty)
            return From(identification, start, covariance);
        var profile = new ModifiedProfile(identification, root, coefficients, covariance.Inverse());
        var plain = Maximise(rows, profile, start);
        if (isPoisson)
            return From(identification, plain);

        profile.ModifyAbout(plain.X);
        var modified = Maximise(rows, profile, plain.X);
        double[] shift = Simd.Subtract(plain.X, modified.X);
        var information = covariance.Inverse();
        double share = Math.Sqrt(Simd.Dot(shift, information * shift) / Simd.Dot(plain.X, information * plain.X));
        return From(identification, modified) with
        {
            Bias = Embed(identification, Simd.Scaled(SecondOrder * Math.Min(share, 1), shift)),
        };
    }

    private static Optimum Maximise(ResponseRows rows, Objective objective, double[] start)
    {
        var optimum = Minimiser.Minimise(objective, start);
        bool isDetermined = optimum.UnconvergedParameter is null && !optimum.Axes.Any(axis => axis.IsFlat);
        return isDetermined ? optimum : throw new DiagnosticException(WithinProblems.NoWithinEstimate(rows.Ir));
    }

    private static Matrix RootCovariance(Identification identification, Linearisation model)
    {
        var system = identification.System;
        int[] within = identification.WithinLevels.Map(column => system.Rows.Fixed.Offset + column);
        if (!system.FactorAt(model))
            throw new DiagnosticException(WithinProblems.NoWithinEstimate(system.Rows.Ir));
        double[][] lines = within.Map(coefficient =>
        {
            double[] solved = system.SolveUnit(coefficient);
            return within.Map(other => solved[other]);
        });
        return new Matrix(within.Length, within.Length, lines.Flatten()).Symmetrised();
    }

    private static WithinEstimate From(Identification identification, Optimum optimum) =>
        From(identification, optimum.X, optimum.Covariance());

    private static WithinEstimate From(Identification identification, double[] estimate, Matrix covariance)
    {
        var root = covariance.Cholesky();
        double[][] axes = Indices(root.Rows).Map(a => Embed(identification, root.Row(a)));
        return new WithinEstimate(
            Embed(identification, estimate),
            axes,
            new double[identification.System.Rows.Fixed.Width]
        );
    }

    private static double[] Embed(Identification identification, ReadOnlySpan<double> values)
    {
        var whole = new double[identification.System.Rows.Fixed.Width];
        for (int w = 0; w < values.Length; w++)
            whole[identification.WithinLevels[w]] = values[w];
        return whole;
    }
}
