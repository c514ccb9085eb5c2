using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>How the units' scores move β̂.</summary>
/// <param name="OfFixed">Takes a unit's whitened influence to our basis.</param>
/// <param name="ThroughCovariances">A row for each unit: how far it moves β̂ by moving Σ̂.</param>
/// <param name="Remainder">The model's own covariance of β̂ through the parameters that have no scores here.</param>
internal sealed record Bread(Matrix OfFixed, Matrix ThroughCovariances, Matrix Remainder)
{
    /// <summary>For an estimator that is linear in the working response.</summary>
    public static Bread Linear(Matrix root, int units) =>
        new(root, new Matrix(units, root.Rows), new Matrix(root.Rows, root.Rows));

    /// <summary>
    /// The inverse Hessian of the likelihood, given the dispersions, shapes and mixtures. Outside the Gaussian family β̂
    /// and Σ̂ are correlated, strongly so on sparse binary data.
    /// </summary>
    public static Bread OfLikelihood(Problem problem, Optimum optimum, Matrix root, MarginalScores scores)
    {
        var layout = new ParameterLayout(problem);
        int[] coefficients = Indices(root.Rows).Map(a => layout.FirstFixed + a);

        // Along a flat axis a score of next to nothing would meet a variance without bound.
        var firm = (optimum with { Axes = [.. optimum.Axes.Filter(axis => !axis.IsFlat)] }).Covariance();
        var flat = (optimum with { Axes = [.. optimum.Axes.Filter(axis => axis.IsFlat)] }).Covariance();
        var given = firm.Copy();
        foreach (int p in Indices(layout.FirstFixed).Filter(p => !scores.Parameters.Contains(p)))
        {
            if (given[p, p] > 1e-10 * firm[p, p])
                given.Add(-1 / given[p, p], Matrix.Outer(given.Row(p), given.Row(p)));
        }

        int units = scores.Units.Rows;
        double[] totals = scores.Units.Transposed() * Indices(units).Map(_ => 1.0);
        var centred = Matrix.Of(units, totals.Length, (j, p) =>
            (scores.Units[j, p] - (totals[p] / units)) * Math.Sqrt(units / (units - 1.0))
        );
        return new Bread(
            given.Select(coefficients, coefficients) * root.TriangularInverse().Transposed(),
            centred * given.Select(scores.Parameters, coefficients),
            (firm - given + flat).Select(coefficients, coefficients)
        );
    }
}
