using CondInf.Model.Diagnostics;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The scores of the marginal likelihood, as posterior means of the scores given the components. They come from
/// expectation propagation whichever method fitted: the score at the mode is far off on sparse levels.
/// </summary>
/// <param name="Rows">E[score | data] of each response's rows.</param>
/// <param name="Parameters">Those of Σ in the clusters with normal components.</param>
/// <param name="Units">A row for each unit, with its score in those parameters.</param>
internal sealed record MarginalScores(double[][] Rows, int[] Parameters, Matrix Units)
{
    public static MarginalScores Of(Problem problem, Estimates estimates, FittedPoint point, OuterUnits units)
    {
        // At a singular Σ the posterior of u would say nothing about the directions that Λ lacks.
        double[] x = point.OffBoundary();
        int[] responses = Indices(problem.Responses.Length);
        var values = new ParameterValues(
            problem.Components.Lambdas(x),
            responses.Map(point.Fixed),
            responses.Map(point.Family),
            problem.Components.Rules(x)
        );
        var layout = new ParameterLayout(problem);
        var laplace = new LaplaceApproximation(
            problem,
            layout,
            [.. problem.Responses.Map((rows, r) => Linearisation.At(rows, point.Predicted(r), point.Family(r)))]
        );
        laplace.Posteriors(values);
        var propagation = new ExpectationPropagation(problem, laplace.Equations, layout, laplace.Modes, new());
        if (
            propagation.Posteriors(values) is not { } posteriors
            || !double.IsFinite(propagation.Integrate(values, new LikelihoodGradient(problem, layout)))
        )
            throw new DiagnosticException(
                StandardErrorProblems.Undetermined(
                    estimates.Method,
                    "the distribution of the components given the data could not be found",
                    "resample the levels with `cimc bootstrap`, or remove `se`"
                )
            );

        ClusterModel[] normal = problem.Components.Clusters.Filter(cluster => cluster.Mixture is null);
        int[] parameters = normal.Map(cluster => Indices(cluster.Parameters).Map(p => cluster.Offset + p)).Flatten();
        var scores = new Matrix(units.Count, problem.Components.Parameters);
        foreach (var cluster in normal)
            AddScores(cluster, x, posteriors[cluster.Index], units.Parents[cluster.Index], scores);
        return new MarginalScores(
            responses.Map(propagation.RowScores),
            parameters,
            scores.Select(Indices(units.Count), parameters)
        );
    }

    /// <summary>Fisher's identity: a level has the score ½ tr(Λ⁺ dΣ Λ⁺' (E[uu'] - I)).</summary>
    private static void AddScores(ClusterModel cluster, double[] x, Posterior posterior, int[] parents, Matrix scores)
    {
        var lambda = cluster.Lambda(x);
        var covariance = lambda.Gram();
        for (int t = 0; t < covariance.Rows; t++)
            covariance[t, t] *= 1 + 1e-12;
        var inverse = lambda.Transposed() * covariance.Inverse();
        Matrix[] slopes = LevelProducts.CovarianceSlopes(cluster, x).Map(inverse.Sandwich);
        for (int level = 0; level < cluster.Levels; level++)
        {
            var excess = Matrix.Outer(posterior.Mean(level), posterior.Mean(level));
            Simd.AddScaled(excess.Values, 1, posterior.Covariance(level));
            for (int k = 0; k < excess.Rows; k++)
                excess[k, k] -= 1;
            for (int p = 0; p < slopes.Length; p++)
                scores[parents[level], cluster.Offset + p] += Simd.Dot(slopes[p].Values, excess.Values) / 2;
        }
    }
}
