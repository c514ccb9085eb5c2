using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>The likelihood of a model with correlated residuals: exact, or integrated over the rows' components.</summary>
internal static class CorrelatedMethod
{
    public static Estimates Run(Problem problem, MethodIr method) =>
        problem.Residuals is null
            ? LikelihoodMethod.Run(problem, method, () => Start(problem))
            : Exact(problem, method, new CorrelatedLikelihood(problem, method.Reml));

    /// <summary>With a component for each row, the levels as fixed effects would fit every row exactly.</summary>
    public static LikelihoodStart Start(Problem problem) =>
        LikelihoodStart.From(problem, [.. problem.Responses.Map(StageOne.Pooled)]);

    public static Estimates Exact(Problem problem, MethodIr method, CorrelatedLikelihood likelihood)
    {
        double[] start = CorrelatedStart.Best(problem, likelihood);
        var search = Search.From(likelihood, start);
        bool hasSmooths = problem.Components.Smooths.Length > 0;
        if (!likelihood.IsInformed || hasSmooths)
        {
            // The metric of the start is that of a rough guess, so it is taken anew once the search is near.
            var near = QuasiNewton.Descend(likelihood, search, tolerance: 3).Point;
            near = hasSmooths ? OnHighestPeak(problem, likelihood, near) : near;
            var metric = likelihood.ApproximateHessian(near.X) + (1e-3 * likelihood.ApproximateHessian(start));
            search = new Search(near, metric.Inverse());
        }
        var optimum = Minimiser.Minimise(likelihood, start, search);
        var scales = problem.Residuals!.Scales;
        optimum = VanishingDispersion.Hold(problem, likelihood, optimum, start, Indices(start.Length), r =>
            scales[r].First
        );
        if (optimum.UnconvergedParameter is not null)
            RefuseSingular(problem, optimum.X);
        if (double.IsNaN(optimum.Value) || likelihood.Solve(optimum.X) is not { } solution)
            throw new DiagnosticException(FitErrors.Breakdown("the correlated residuals"));

        var layout = likelihood.Layout;
        var given = solution.Covariance.DiagonalBlock(layout.FixedStart, layout.FixedCount);
        var posteriors = problem.Components.Clusters.Map(cluster =>
            Levels(layout, solution, cluster, method.Reml ? null : given.Inverse())
        );
        var covariance = likelihood.FixedCovarianceSlopes(optimum.X) is { } slopes
            ? CoefficientCovariance.Of(optimum, given, slopes)
            : CoefficientCovariance.Of(optimum, x => likelihood.FixedCovariance(x) ?? given);
        var responses = problem.Responses.Map(
            (_, r) => Response(problem, r, optimum, solution.Mean.AsSpan(layout.FixedStart), covariance)
        );
        double constant = problem.Observations * Math.Log(Math.Tau) / 2;
        return new Estimates(
            method,
            optimum,
            [.. responses],
            [.. posteriors],
            likelihood.MeanInformation(optimum.X),
            []
        )
        {
            LogLikelihood = (method.Reml ? LikelihoodMethod.FixedVolume(problem) : 0) - constant - optimum.Value,
            FixedGivenVariances = given,
            FixedCovariance = () => covariance,
            ParameterName = parameter =>
                parameter < problem.Residuals!.Scales[0].First ? "a residual correlation" : "a dispersion",
        };
    }

    private static Point OnHighestPeak(Problem problem, CorrelatedLikelihood likelihood, Point near) =>
        likelihood.Evaluate(
            SmoothnessScan.Of(problem.Components, near.X, x =>
                likelihood.Solve(x) is { } solution
                    ? problem.Components.Clusters.Map(cluster => Levels(likelihood.Layout, solution, cluster, null))
                    : null
            )
        );

    /// <summary>Residuals that determine each other let the likelihood grow without end as C becomes singular.</summary>
    private static void RefuseSingular(Problem problem, double[] x)
    {
        const double Singular = 1e-5;
        foreach (var correlation in problem.Correlations.Filter(own => !own.Design.Ir.IsMarkov))
        {
            var design = correlation.Design;
            if (correlation.Law.Matrices(correlation.Of(x), [design.Positions()])[0].Eigen().Values.Min() < Singular)
                throw new DiagnosticException(
                    CorrelationProblems.Singular(design.Ir, design.Blocks, design.Labels.Length)
                );
        }
    }

    /// <param name="fixedInformation">If the components are wanted given β.</param>
    private static Posterior Levels(
        UnknownLayout layout,
        NormalPosterior solution,
        ClusterModel cluster,
        Matrix? fixedInformation
    )
    {
        var posterior = Posterior.From(layout, solution.Covariance, cluster.Index, solution.Mean);
        for (int level = 0; level < cluster.Levels && fixedInformation is { Rows: > 0 }; level++)
        {
            var cross = solution.Covariance.Block(
                layout.Starts[cluster.Index][level],
                cluster.Unknowns,
                layout.FixedStart,
                layout.FixedCount
            );
            Simd.AddScaled(posterior.Covariance(level), -1, cross.Sandwich(fixedInformation).Values);
        }
        return posterior;
    }

    private static ResponseEstimate Response(
        Problem problem,
        int response,
        Optimum optimum,
        ReadOnlySpan<double> changes,
        CoefficientCovariance stacked
    )
    {
        var own = problem.Residuals!.Responses[response];
        var scale = problem.Residuals.Scales[response];
        int count = own.Centre.Length;
        Matrix InUserBasis(Matrix matrix) =>
            own.Fixed.ToUser.Sandwich(matrix.Slice(own.FirstFixed, own.FirstFixed, count, count));
        var covariance = InUserBasis(stacked.Covariance);
        Matrix[] moves = stacked.Moves.Map(InUserBasis);
        double? given = problem.Responses[response].Ir.Dispersion;
        return new ResponseEstimate(
            own.Fixed.ToUser * Simd.Add(own.Centre, changes.Slice(own.FirstFixed, count)),
            covariance,
            Indices(count).Map(i => Satterthwaite.DegreesOfFreedom(covariance[i, i], moves.Map(move => move[i, i]))),
            given ?? Math.Exp(optimum.X[scale.First])
        )
        {
            PredictorParameter = scale.First,
            DispersionParameter = given is null ? scale.First : null,
            LogDispersionError = given is null ? optimum.StandardError(scale.First) : 0,
        };
    }
}
