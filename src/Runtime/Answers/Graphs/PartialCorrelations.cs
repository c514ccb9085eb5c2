using CondInf.Model.Diagnostics;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>-Kᵢⱼ / √(Kᵢᵢ Kⱼⱼ) for K = Σ⁻¹, with intervals and tests on Fisher's scale.</summary>
internal static class PartialCorrelations
{
    public static LatentGraph Of(ClusterModel cluster, ClusterFit fit, Optimum optimum)
    {
        (int i, int j)[] pairs = [.. fit.Pairs.Where(pair => cluster.AreJoined(pair.First, pair.Second))];
        double[] Values(double[] x)
        {
            var precision = cluster.UserLambda(x).Gram().Inverse();
            return Array.ConvertAll(pairs, pair =>
                -precision[pair.i, pair.j] / Math.Sqrt(precision[pair.i, pair.i]) / Math.Sqrt(precision[pair.j, pair.j])
            );
        }
        var moves = optimum.DeltaMethod(Values);
        IntervalEstimate[] estimates =
        [
            .. Values(optimum.X)
                .Select(
                    (value, k) =>
                        fit.IsSingular ? IntervalEstimate.Bare(double.NaN)
                        : optimum.IsUndetermined(moves.Row(k)) ? IntervalEstimate.Bare(value)
                        : Intervals.OfCorrelation(value, Math.Sqrt(Simd.Dot(moves.Row(k), moves.Row(k))))
                ),
        ];
        double[] p = Array.ConvertAll(estimates, own =>
            Tails.TwoSided(
                Math.Atanh(own.Value) * (1 - (own.Value * own.Value)) / own.StandardError,
                double.PositiveInfinity
            )
        );
        double[] adjusted = Tails.Holm(p);
        return new LatentGraph(
            fit,
            [.. pairs.Select((pair, k) => new PartialCorrelation(pair.i, pair.j, estimates[k], p[k], adjusted[k]))],
            fit.IsSingular && pairs.Length > 0
                ?
                [
                    AnswerProblems.LeftEmpty(
                        $"the partial correlations of `{cluster.Ir.Name}`",
                        "its covariance is singular, and has no inverse",
                        "drop a term, or choose a sparser graph"
                    ),
                ]
                : []
        );
    }
}
