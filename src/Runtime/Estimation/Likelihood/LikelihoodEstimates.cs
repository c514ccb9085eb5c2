using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>Reads each response's estimates off an optimum over all the likelihood's parameters.</summary>
internal static class LikelihoodEstimates
{
    public static ResponseEstimate[] Of(Problem problem, ParameterLayout layout, Optimum optimum)
    {
        var covariance = optimum.Covariance();
        return problem.Responses.Map(
            (rows, r) =>
                new ResponseEstimate(
                    layout.UserFixed(optimum.X, r),
                    rows.Fixed.Basis.ToUser.Sandwich(
                        covariance.Slice(
                            layout.FixedOffset(r),
                            layout.FixedOffset(r),
                            rows.Fixed.Width,
                            rows.Fixed.Width
                        )
                    ),
                    rows.Fixed.Terms.Map(_ => double.PositiveInfinity),
                    layout.Family(optimum.X, r).Dispersion
                )
                {
                    FixedParameter = layout.FixedOffset(r),
                    DispersionParameter = layout.IndexOf(r, Nuisance.LogDispersion),
                    LogDispersionError = layout.IndexOf(r, Nuisance.LogDispersion) is { } dispersion
                        ? optimum.StandardError(dispersion)
                        : 0,
                    Shape = layout.IndexOf(r, Nuisance.Shape) is { } shape
                        ? (optimum.X[shape], optimum.StandardError(shape))
                        : default,
                }
        );
    }
}
