using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>The working model's predictions at one Σ.</summary>
/// <param name="Coefficients">Each response's predicted b and pooled β.</param>
/// <param name="FixedCovariance">Of the pooled β of all responses, in our basis.</param>
/// <param name="Inverse">The selected inverse of H. It lasts until the solver's next matrix.</param>
internal sealed record WorkingSolution(
    double[][] Coefficients,
    Matrix FixedCovariance,
    ImmutableArray<Posterior> Posteriors,
    BlockMatrix Inverse
)
{
    public Matrix CovarianceOf(Problem problem, int response)
    {
        int first = problem.Responses.Take(response).Sum(rows => rows.Fixed.Width);
        int count = problem.Responses[response].Fixed.Width;
        return FixedCovariance.Slice(first, first, count, count);
    }
}
