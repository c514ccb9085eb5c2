using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>Reads each response's estimates off an optimum over all the likelihood's parameters.</summary>
internal static class LikelihoodEstimates
{
    public static ResponseEstimate[] Of(Problem problem, ParameterLayout layout, CoefficientErrors errors)
    {
        var optimum = errors.Optimum;
        var stacked = errors.Covariance();
        return problem.Responses.Map(
            (rows, r) =>
            {
                int first = layout.FixedOffset(r) - layout.FirstFixed;
                int count = rows.Fixed.Width;
                Matrix InUserBasis(Matrix matrix) =>
                    rows.Fixed.Basis.ToUser.Sandwich(matrix.Slice(first, first, count, count));
                var covariance = InUserBasis(stacked.Covariance);
                Matrix[] moves = stacked.Moves.Map(InUserBasis);
                double[] df = Indices(count)
                    .Map(i => Satterthwaite.DegreesOfFreedom(covariance[i, i], moves.Map(move => move[i, i])));
                int? dispersion = layout.IndexOf(r, Nuisance.LogDispersion);
                return new ResponseEstimate(
                    layout.UserFixed(optimum.X, r),
                    covariance,
                    df,
                    layout.Family(optimum.X, r).Dispersion
                )
                {
                    FixedParameter = layout.FixedOffset(r),
                    DispersionParameter = dispersion,
                    ShapeParameter = layout.IndexOf(r, Nuisance.Shape),
                    PredictorParameter = layout.PredictorOffset(r),
                    LogDispersionError = dispersion is { } index ? optimum.StandardError(index) : 0,
                    Shape = layout.IndexOf(r, Nuisance.Shape) is { } shape
                        ? (optimum.X[shape], optimum.StandardError(shape))
                        : default,
                };
            }
        );
    }
}
