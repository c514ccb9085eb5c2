using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>The covariance of β̂ as the sum of squares of the units' corrected influences.</summary>
/// <param name="Unseen">The parts that are the model's own, as a unit alone determines them, in our basis.</param>
/// <remarks>Derived in docs/mathematics.md#the-cluster-sandwich.</remarks>
internal sealed record ClusterSandwich(CoefficientCovariance Covariance, (int Unit, double[] Error)[] Unseen)
{
    /// <summary>The units are shared among the threads in this many runs, whatever the number of threads.</summary>
    private const int Runs = 32;

    public static ClusterSandwich Of(Problem problem, Estimates estimates, OuterUnits units)
    {
        var point = new FittedPoint(problem, estimates);
        var scores =
            estimates.Method.Kind.IsLikelihood() && !FittedPoint.IsGaussian(problem)
                ? MarginalScores.Of(problem, estimates, point, units)
                : null;
        var model =
            scores is not null ? WorkingModel.OfScores(problem, point, scores.Rows)
            : estimates.Method.Kind == MethodKind.Conditional ? WorkingModel.AtRoots(problem, estimates, point)
            : WorkingModel.AtPredictions(problem, point);

        var products = new UnitProducts(problem, units, model, point.Lambdas);
        int count = FittedPoint.FirstFixed(problem, problem.Responses.Length);
        var whitening = Whitening.Of(Totals(problem.Workers, units, products), count)
            ?? throw new DiagnosticException(
                StandardErrorProblems.Undetermined(
                    estimates.Method,
                    "a coefficient has no information at the estimates",
                    "fit without `se`, and mend what that fit warns of"
                )
            );
        var adjusted = new UnitAdjustment[units.Count];
        ForEach(problem.Workers, units, (_, j) => adjusted[j] = UnitAdjustment.Of(products.Of(j), whitening));

        var bread = scores is null
            ? Bread.Linear(whitening.Root, units.Count)
            : Bread.OfLikelihood(problem, estimates.Optimum, whitening.Root, scores);
        return Assemble(bread, adjusted);
    }

    private static ClusterSandwich Assemble(Bread bread, UnitAdjustment[] adjusted)
    {
        (int Unit, double[] Error)[] unseen = adjusted
            .Map((unit, j) => unit.Unseen.Map(error => (j, bread.OfFixed * error)))
            .Flatten();
        double[][] influences = adjusted.Map(
            (unit, j) => Simd.Add(bread.OfFixed * unit.Influence, bread.ThroughCovariances.Row(j))
        );
        var covariance = bread.Remainder.Copy();
        foreach (double[] error in (double[][])[.. influences, .. unseen.Map(part => part.Error)])
            covariance.Add(1, Matrix.Outer(error, error));
        var freedom = new SandwichFreedom(bread.OfFixed, adjusted.Map(unit => unit.Share));
        return new ClusterSandwich(new CoefficientCovariance(covariance, []) { Sandwich = freedom }, unseen);
    }

    /// <summary>B'V⁻¹[B r]</summary>
    private static Matrix Totals(Workers workers, OuterUnits units, UnitProducts products)
    {
        Matrix[] sums = Indices(Runs).Map(_ => new Matrix(products.Width, products.Width + 1));
        ForEach(workers, units, (run, j) => sums[run].Add(1, products.Of(j).Resolvent(0).Real));
        return sums.Aggregate((total, sum) => total + sum);
    }

    private static void ForEach(Workers workers, OuterUnits units, Action<int, int> visit) => workers.For(Runs, run =>
        {
            for (int unit = run; unit < units.Count; unit += Runs)
                visit(run, unit);
        });
}
