using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;

namespace CondInf.Runtime.Estimation;

/// <summary>An optimum over θ and then β, with what the tests of β need beyond its axes.</summary>
/// <param name="GivenVariances">The covariance of β̂ if θ were known.</param>
/// <param name="Moves">How far that moves along each axis. Empty where tests refer to the normal.</param>
internal sealed record CoefficientErrors(Optimum Optimum, Matrix GivenVariances, Matrix[] Moves)
{
    /// <summary>Of a maximum likelihood estimate.</summary>
    public static CoefficientErrors Of(Optimum optimum, int variances)
    {
        // The Schur complement in the covariance is the inverse of the Hessian's block in β.
        int count = optimum.X.Length - variances;
        var covariance = optimum.Covariance();
        var cross = covariance.Slice(variances, 0, count, variances);
        var explained = cross.Sandwich(covariance.Slice(0, 0, variances, variances).Inverse());
        return new CoefficientErrors(
            optimum,
            (covariance.Slice(variances, variances, count, count) - explained).Symmetrised(),
            []
        );
    }

    public CoefficientCovariance Covariance()
    {
        int count = GivenVariances.Rows;
        int first = Optimum.X.Length - count;
        return new CoefficientCovariance(Optimum.Covariance().Slice(first, first, count, count), Moves);
    }
}
