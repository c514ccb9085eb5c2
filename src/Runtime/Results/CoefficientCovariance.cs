using System.Text.Json.Serialization;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Results;

/// <summary>
/// The covariance of the stacked β̂ of all responses, with its own uncertainty. It is kept in our basis:
/// in the user's, the variance of a prediction at the year 2020 would be a small difference of huge numbers.
/// </summary>
/// <param name="Moves">
/// How far the covariance moves along each axis of the optimum. Empty where tests refer to the normal, or have a
/// law of their own.
/// </param>
internal sealed record CoefficientCovariance(Matrix Covariance, Matrix[] Moves)
{
    /// <summary>
    /// What predictions use, if the user asked for conditional or Monte Carlo standard errors. It also lends the latter
    /// its degrees of freedom.
    /// </summary>
    public CoefficientCovariance? Unconditional { get; init; }

    /// <summary>The law of the tests under <c>se = robust</c>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public SandwichFreedom? Sandwich { get; init; }

    /// <summary>The law of the tests under <c>se = kenward_roger</c>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public KenwardRogerFreedom? KenwardRoger { get; init; }

    [JsonIgnore]
    public bool HasOwnLaw => Sandwich is not null || KenwardRoger is not null;

    public static CoefficientCovariance Of(Problem problem, Estimates estimates)
    {
        int first = estimates.Responses[0].FixedParameter ?? 0;
        int count = problem.Responses.Sum(rows => rows.Fixed.Width);
        return estimates.FixedCovariance?.Invoke()
            ?? new CoefficientCovariance(estimates.Optimum.Covariance().Slice(first, first, count, count), []);
    }

    public static CoefficientCovariance Of(Optimum optimum, Func<double[], Matrix> covarianceAt)
    {
        var covariance = covarianceAt(optimum.X);
        var moves = optimum.DeltaMethod(x => covarianceAt(x).Values).Transposed();
        return new CoefficientCovariance(
            covariance,
            Indices(moves.Rows).Map(axis => new Matrix(covariance.Rows, covariance.Rows, [.. moves.Row(axis)]))
        );
    }

    /// <param name="slopes">The derivative of the covariance in each parameter.</param>
    public static CoefficientCovariance Of(Optimum optimum, Matrix covariance, Matrix[] slopes) =>
        new(
            covariance,
            optimum.Axes.Map(axis =>
            {
                var move = new Matrix(covariance.Rows, covariance.Rows);
                for (int p = 0; p < slopes.Length; p++)
                    move.Add(axis.Length * axis.Direction[p], slopes[p]);
                return move;
            })
        );

    public double Variance(ReadOnlySpan<double> contrast) => Quadratic(Covariance, contrast);

    public double[] VarianceMoves(double[] contrast) => Array.ConvertAll(Moves, move => Quadratic(move, contrast));

    public double DegreesOfFreedom(double[] contrast) =>
        OwnLaw(new Matrix(1, contrast.Length, contrast)) is { } law ? Math.Max(1, law.Denominator)
        : Moves.Length == 0 && Unconditional is { } other ? other.DegreesOfFreedom(contrast)
        : Satterthwaite.DegreesOfFreedom(Variance(contrast), VarianceMoves(contrast));

    /// <summary>For the joint test of some rows of contrasts. Null unless <see cref="HasOwnLaw"/>.</summary>
    public ScaledF? OwnLaw(Matrix contrasts) => Sandwich?.Test(contrasts) ?? KenwardRoger?.Test(contrasts);

    /// <summary>With other blocks on the diagonal, and the same canonical correlations between them.</summary>
    public CoefficientCovariance WithBlocks(Matrix[] blocks)
    {
        var map = new Matrix(Covariance.Rows, Covariance.Rows);
        for (int b = 0, first = 0; b < blocks.Length; first += blocks[b++].Rows)
            map.Paste(
                first,
                first,
                (
                    Covariance.Slice(first, first, blocks[b].Rows, blocks[b].Rows).Cholesky().TriangularInverse()
                    * blocks[b].Cholesky()
                ).Transposed()
            );
        return new CoefficientCovariance(map.Sandwich(Covariance), []) { Unconditional = this };
    }

    private static double Quadratic(Matrix matrix, ReadOnlySpan<double> contrast)
    {
        double sum = 0;
        for (int i = 0; i < contrast.Length; i++)
            sum += contrast[i] == 0 ? 0 : contrast[i] * Simd.Dot(contrast, matrix.Row(i));
        return sum;
    }
}
