using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The default where residuals correlate: the best likelihood. The conditional method does not take them, so effects
/// that differ within and between levels get a warning, and no other estimate.
/// </summary>
internal static class CorrelatedDefault
{
    public static Estimates Run(Problem problem)
    {
        var independent = problem.Independent!;
        bool hasLevels = problem.Components.Declared.Length > 0;
        var identifications = hasLevels
            ? AutoMethod.Identify(independent)
            : new Identification?[problem.Responses.Length];
        LevelMeans[] means = LevelMeans.OfEach(independent, identifications, LevelMeans.OfAll);
        int[] absorbed = identifications.Map(
            (own, r) => own?.AbsorbedDirections.Length ?? problem.Responses[r].Fixed.Width
        );
        var (pooled, test) = problem.Residuals is null ? Integrated(problem, means, absorbed) : Exact(problem, means);
        if (!hasLevels)
            return pooled with { Reason = Phrases.Sentences("The residuals are correlated.", pooled.Reason) };

        var tests = pooled.Optimum.UnconvergedParameter is null ? test() : new ChiSquaredTest?[means.Length];
        return new WithinVerdict(problem, tests, means).Pooled(
            pooled,
            "the conditional method does not take correlated residuals"
        );
    }

    private static (Estimates Pooled, Func<ChiSquaredTest?[]> Test) Exact(Problem problem, LevelMeans[] means)
    {
        var likelihood = new CorrelatedLikelihood(problem, restricted: true);
        var pooled = CorrelatedMethod.Exact(problem, new MethodIr(MethodKind.Laplace) { Reml = true }, likelihood);
        double[] x = pooled.Optimum.X;
        return (pooled, () => new WithinTest(problem, x, pooled.FixedGivenVariances!, means).Run(likelihood));
    }

    private static (Estimates Pooled, Func<ChiSquaredTest?[]> Test) Integrated(
        Problem problem,
        LevelMeans[] means,
        int[] absorbed
    )
    {
        var best = BestLikelihood.Run(problem, absorbed, method =>
            LikelihoodMethod.Begin(problem, method, () => CorrelatedMethod.Start(problem))
        );
        var pooled = best.Summarise(problem) with { Reason = best.Reason };
        LevelMeans[] widened = means.Map(
            (own, r) => own with { Directions = own.Directions.Map(direction => Widened(problem, r, direction)) }
        );
        return (pooled, () =>
            new WithinTest(problem, pooled.Optimum.X, pooled.FixedGivenVariances!, widened).Run(() =>
                best.Search.Likelihood
            )
        );
    }

    /// <summary>Some coefficients of the response without row components, among those with them.</summary>
    private static double[] Widened(Problem problem, int response, double[] coefficients)
    {
        var rows = problem.Responses[response];
        var widened = new double[rows.CoefficientCount];
        int declared = problem.Components.Declared.Length;
        foreach (var group in problem.Independent!.Responses[response].Groups)
        {
            var own = rows.On(group.Cluster < declared ? group.Cluster : group.Cluster + problem.Correlations.Length)!;

            // The rows lie in another order, so the basis may be another.
            var change = own.Basis.Triangle * group.Basis.ToUser;
            for (int level = 0; level < group.Levels; level++)
                (change * group.Of(coefficients, level)).CopyTo(own.Of(widened, level));
        }
        return widened;
    }
}
