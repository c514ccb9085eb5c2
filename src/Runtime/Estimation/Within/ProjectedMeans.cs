using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// What <see cref="WithinTest"/> needs where Gaussian residuals correlate. The levels' means D have the score D'Py and
/// its variance D'PD, where P = R⁻¹ - R⁻¹MH⁻¹M'R⁻¹.
/// </summary>
internal sealed class ProjectedMeans(Problem problem, double[] x)
{
    private readonly NormalResiduals residuals = problem.Residuals!;
    private readonly ResidualCovariance covariance = ResidualCovariance.At(problem.Residuals!, x)!;

    /// <summary>Null if the equations are singular.</summary>
    public (double[] Score, Matrix Variance)? Of(CorrelatedLikelihood likelihood, LevelMeans[] means)
    {
        if (likelihood.Factor(x) is not { } factor)
            return null;
        var columns = means
            .Map((own, r) => own.Directions.Map(direction => (Response: r, Values: Column(r, direction))))
            .Flatten();
        var lambdas = problem.Components.Lambdas(x);

        // D'Pv is D'R⁻¹(v - Mc), where c is the fit of v.
        double[] Projected(double[][] vector)
        {
            double[][] scores = Weighed(vector).Map(Scores);
            double[][] fit = likelihood.Equations.Scatter(
                factor.Solve(likelihood.Equations.Gather(scores, lambdas)),
                lambdas
            );
            double[][] left = Weighed(vector.Map((values, r) => Simd.Subtract(values, Column(r, fit[r]))));
            return columns.Map(column => Simd.Dot(column.Values, left[column.Response]));
        }
        double[][] variance = columns.Map(column =>
            Projected(problem.Responses.Map((rows, r) => r == column.Response ? column.Values : new double[rows.Count]))
        );
        return (
            Projected(residuals.Responses.Map(response => response.Y)),
            new Matrix(columns.Length, columns.Length, variance.Flatten()).Symmetrised()
        );
    }

    /// <summary>M times some coefficients.</summary>
    private double[] Column(int response, double[] coefficients)
    {
        var rows = problem.Responses[response] with { Offset = null };
        var values = new double[rows.Count];
        rows.Sweep(default, vectors: 0, products: false, tile =>
        {
            tile.SetLinearPredictor(coefficients);
            tile.Eta.CopyTo(values.AsSpan(tile.Start));
        });
        return values;
    }

    /// <summary>M'v</summary>
    private double[] Scores(double[] values, int response) =>
        problem
            .Responses[response]
            .Sweep(default, vectors: 1, products: false, tile => tile.AddScores(tile.Column(values)))
            .Vectors[0];

    /// <summary>R⁻¹v, with each response in the order of its columns.</summary>
    private double[][] Weighed(double[][] vector)
    {
        double[][] result = vector.Map(values => new double[values.Length]);
        foreach (var piece in residuals.Pieces.All)
        {
            var members = residuals.Pieces.MembersOf(piece);
            int[] places = members.Map(member => residuals.Responses[member.Response].Places[member.Row]);
            double[] scales = members.Map(member =>
                Math.Exp(-residuals.Scales[member.Response].LogVariance(x, member.Row) / 2)
            );
            double[] weighed =
                covariance.Precisions[piece.Pattern]
                * members.Map((member, i) => scales[i] * vector[member.Response][places[i]]);
            for (int i = 0; i < members.Length; i++)
                result[members[i].Response][places[i]] += scales[i] * weighed[i];
        }
        return result;
    }
}
