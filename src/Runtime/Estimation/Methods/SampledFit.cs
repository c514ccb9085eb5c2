using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Maximum likelihood on very many levels. A sample of them gives the start and the Hessian, so a few Newton steps on
/// all of them reach the maximum. The estimates are those of all the data, and the standard errors are within about 1%.
/// </summary>
/// <param name="Likelihood">Of the sample.</param>
internal sealed record SampledFit(BestFit Fit, LevelSample Sample, MarginalLikelihood Likelihood)
{
    public const int Levels = 25_000;

    /// <summary>The share by which the sample's information may differ from the whole's in any direction.</summary>
    private const double MaxGap = 0.04;

    /// <summary>Null if the levels are not so many, or a sample does not stand for them.</summary>
    public static SampledFit? Try(Problem problem, int levels = Levels)
    {
        var method = new MethodIr(MethodKind.Ep);
        if (
            ExpectationPropagation.Obstacle(problem) is not null
            || LevelSample.Of(problem, levels) is not { } sample
            || !BestLikelihood.IsAffordable(problem, method.Kind)
        )
            return null;
        var part = sample.Problem;
        if (
            !problem
                .Responses.Select(
                    (rows, r) =>
                        IsAlike(
                            rows.FixedBlock(rows.UnitProducts),
                            part.Responses[r].FixedBlock(part.Responses[r].UnitProducts),
                            sample.Scale
                        )
                )
                .All(alike => alike)
        )
            return null;

        LikelihoodSearch first;
        CoefficientErrors? rough;
        try
        {
            first = LikelihoodMethod.Begin(part, method, () => LikelihoodStart.From(part, StartingRoots.Roots(part)));
            first.Use(method, 0);
            rough = first.Finish(restricted: false);
        }
        catch (DiagnosticException)
        {
            // What the sample lacks, the whole may have.
            return null;
        }
        // Near the boundary the curvature is not that of a sum over levels.
        if (
            rough is not { Optimum: { UnconvergedParameter: null } optimum }
            || optimum.Axes.Any(axis => axis.IsFlat)
            || !IsInterior(part, optimum)
        )
            return null;

        var start = StartOf(problem, first.Likelihood, optimum.X, sample.Scale * rough.GivenVariances.Inverse());
        var search = new LikelihoodSearch(problem, method, start);
        if (
            search.FinishWith([
                .. optimum.Axes.Map(axis =>
                    axis with
                    {
                        Direction = Simd.Scaled(1 / Math.Sqrt(sample.Scale), axis.Direction),
                    }
                ),
            ])
            is not { } errors
        )
            return null;
        first.Likelihood.Evaluate(errors.Optimum.X);
        for (int r = 0; r < problem.Responses.Length; r++)
        {
            if (
                !IsAlike(
                    Information(problem, search.Likelihood, r),
                    Information(part, first.Likelihood, r),
                    sample.Scale
                )
            )
                return null;
        }
        string reason =
            $"The curvature comes from {Phrases.Count(levels)} of the levels, which moves the standard errors by about 1%.";
        return new SampledFit(new BestFit(search, errors, reason, IsChecked: false, []), sample, first.Likelihood);
    }

    private static bool IsInterior(Problem problem, Optimum optimum)
    {
        var cluster = problem.Components.Clusters[0];
        var errors = optimum.DeltaMethod(x =>
            cluster.Lambda(x).Gram().Cholesky().Diagonal().Map(pivot => Math.Log(pivot))
        );
        return Array.TrueForAll(errors.Gram().Diagonal(), variance => variance < 0.01);
    }

    private static LikelihoodStart StartOf(
        Problem problem,
        MarginalLikelihood sampled,
        double[] x,
        Matrix fixedInformation
    )
    {
        var layout = sampled.Layout;
        var models = problem.Responses.Map(
            (rows, r) =>
            {
                var coefficients = new double[rows.CoefficientCount];
                layout.Fixed(x, r).CopyTo(rows.Fixed.Of(coefficients));
                return Linearisation.At(rows, coefficients, layout.Family(x, r));
            }
        );
        return new LikelihoodStart(x, [.. models], sampled.Start.MeanInformation, fixedInformation);
    }

    /// <summary>X'WX at the posterior means.</summary>
    private static Matrix Information(Problem problem, MarginalLikelihood likelihood, int response)
    {
        var rows = problem.Responses[response];
        var model = likelihood.Integrator.Modes.Models[response];
        return rows.FixedBlock(Linearisation.At(rows, model.Centre, model.Family).Products);
    }

    private static bool IsAlike(Matrix whole, Matrix part, double scale)
    {
        var whiten = whole.Cholesky().TriangularInverse().Transposed();
        return Array.TrueForAll(whiten.Sandwich(scale * part).Symmetrised().Eigen().Values, ratio =>
            Math.Abs(ratio - 1) < MaxGap
        );
    }
}
