using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>A fit as a linear estimator β̂ = Lz of a working response z, whose covariance is V = W⁻¹ + ZΓZ'.</summary>
/// <param name="Covariances">
/// The coefficients of each column of VL' = Cov(z, β̂), for each response. Empty for generalised least squares, where
/// those columns span X.
/// </param>
internal sealed record WorkingModel(WorkingRows[] Responses, double[][][] Covariances)
{
    /// <summary>For Gaussian fits and <c>pql</c>, whose equation for β is the score at the predicted b.</summary>
    public static WorkingModel AtPredictions(Problem problem, FittedPoint point) =>
        new(
            problem.Responses.Map(
                (rows, r) =>
                {
                    double[] predicted = point.Predicted(r);
                    return WorkingRows
                        .At(rows, predicted, point.Family(r))
                        .Plus(rows, Simd.Subtract(predicted, point.Fixed(r)));
                }
            ),
            []
        );

    /// <summary>
    /// With r = Vs for the rows' marginal scores s, so that a unit's X'V⁻¹r is exactly its score of the likelihood.
    /// </summary>
    public static WorkingModel OfScores(Problem problem, FittedPoint point, double[][] rowScores)
    {
        WorkingRows[] responses = problem.Responses.Map(
            (rows, r) => WorkingRows.At(rows, point.Predicted(r), point.Family(r)) with { Scores = rowScores[r] }
        );
        double[][] totals = responses.Map((own, r) => own.Totals(problem.Responses[r]));
        double[][] components = LevelProducts.Times(problem, point.Covariances, totals);
        return new(responses.Map((own, r) => own.Plus(problem.Responses[r], components[r])), []);
    }

    /// <summary>The conditional method has L' = WMC⁻A at the root of stage 1, which is found again here.</summary>
    public static WorkingModel AtRoots(Problem problem, Estimates estimates, FittedPoint point)
    {
        var responses = new WorkingRows[problem.Responses.Length];
        List<double[][]> covariances = [];
        foreach (var (r, rows) in problem.Responses.Index())
        {
            var identification = new Identification(rows);
            var root = StageOne.Conditional(identification, !estimates.Method.MaximumLikelihoodDispersion).Model;
            var variance = new CoefficientVariance(identification, root, problem.Components, r, inOurBasis: true);

            // At a separated level the rows' score is not zero but balances the penalty. That part is no residual.
            var working = WorkingRows.At(rows, root.Centre, root.Family);
            double[] step = identification.System.Solve(working.Totals(rows));
            responses[r] = working.Plus(rows, Simd.Subtract(Simd.Subtract(root.Centre, point.Fixed(r)), step));

            foreach (double[] influence in variance.Influences)
            {
                double[][] exposure = LevelProducts.Zeros(problem);
                exposure[r] = rows.Multiply(root.Products, influence);
                double[][] column = LevelProducts.Times(problem, point.Covariances, exposure);
                Simd.AddScaled(column[r], 1, influence);
                covariances.Add(column);
            }
        }
        return new(responses, [.. covariances]);
    }
}
