using CondInf.Model.Diagnostics;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>Names the coefficients whose robust standard errors rest on one level or on very few.</summary>
internal static class SandwichWarnings
{
    /// <summary>A little under four, which five balanced levels give up to rounding.</summary>
    private const double FewFreedoms = 3.95;

    /// <summary>A smaller share of a variance changes the standard error by under half a percent.</summary>
    private const double Noticeable = 0.01;

    /// <param name="estimates">With the robust covariances.</param>
    public static List<Diagnostic> Of(
        Problem problem,
        Estimates estimates,
        ClusterModel outer,
        ClusterSandwich sandwich
    )
    {
        List<Diagnostic> warnings = [];
        foreach (var (r, rows) in problem.Responses.Index())
        {
            var own = estimates.Responses[r];
            var contrasts = FittedPoint.UserCoefficients(problem, r);
            int[] all = Indices(contrasts.Rows);
            double Share(int i, double[] error) =>
                Math.Pow(Simd.Dot(contrasts.Row(i), error), 2) / own.Covariance[i, i];
            string[] Names(int[] terms) => terms.Map(i => rows.Fixed.Terms[i].Name);

            int[] borrowed = all.Filter(i => sandwich.Unseen.Sum(part => Share(i, part.Error)) > Noticeable);
            if (borrowed.Length > 0)
            {
                var levels = sandwich
                    .Unseen.Where(part => borrowed.Any(i => Share(i, part.Error) > Noticeable / sandwich.Unseen.Length))
                    .Select(part => outer.Design.Levels[part.Unit])
                    .Distinct();
                warnings.Add(
                    StandardErrorProblems.OneLevelDecides(rows.Ir, Names(borrowed), outer.Ir.Name, [.. levels])
                );
            }
            int[] few = all.Filter(i => own.DegreesOfFreedom[i] < FewFreedoms && !borrowed.Contains(i));
            if (few.Length > 0)
                warnings.Add(StandardErrorProblems.FewFreedoms(rows.Ir, Names(few), outer.Ir.Name));
        }
        return warnings;
    }
}
