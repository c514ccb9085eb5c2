using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Notices discrete responses whose levels are too sparse for the normal approximation behind `pql` and `laplace`.
/// </summary>
internal static class SparseLevels
{
    /// <summary>
    /// The mean information a level below which σ is off by more than about 5%. docs/auto.md has the evidence.
    /// </summary>
    private const double MinForLaplace = 1.5,
        MinForPql = 6;

    public static Diagnostic[] Warnings(Problem problem, MethodIr method, Matrix[] meanInformation) =>
        problem
            .Components.Groupings.Map(cluster =>
            {
                double Information(int t) =>
                    meanInformation[cluster.Index][t, t]
                    * cluster.ObservedLevels
                    / cluster.Terms[t].Group.PresentLevels;
                return Indices(cluster.Terms.Length)
                    .Filter(t =>
                        cluster.Terms[t]
                            is {
                                Index: 0,
                                Ir:
                                {
                                    Family.Outcomes: OutcomeKind.Counts or OutcomeKind.Proportions,
                                    Link.Range.Low: double.NegativeInfinity
                                }
                            }
                    )
                    .Filter(t => Information(t) < (method.Kind == MethodKind.Pql ? MinForPql : MinForLaplace))
                    .Map(t =>
                        FitWarnings.RoughApproximation(
                            cluster.Terms[t].Ir,
                            cluster.Ir,
                            method.Kind,
                            Information(t),
                            MethodSupport.QuadratureObstacle(problem) is null
                        )
                    );
            })
            .Flatten();
}
