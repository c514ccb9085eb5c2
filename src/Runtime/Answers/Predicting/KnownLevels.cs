using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>The errors of the predictions of levels that the fit has seen.</summary>
internal sealed class KnownLevels(FactoredEquations equations)
{
    /// <summary>Null if the equations are singular.</summary>
    private readonly BlockMatrix? inverse = equations.IsRegular ? equations.IntoSelectedInverse() : null;

    /// <summary>
    /// E[u | data, β] is linear in β with a slope G, and what it leaves of u is uncorrelated with any estimate of β. So
    /// for the exposure v = Λ'z the error has the variance (x + G'v)' Var(β̂) (x + G'v) + v' Var(u | data, β) v,
    /// whichever method gave β̂. Both parts come from H⁻¹.
    /// </summary>
    /// <param name="known">Each exposure has a row for each predictor.</param>
    /// <returns>
    /// G'v as a row for each predictor, and the second part, which is NaN if the equations are singular.
    /// </returns>
    public (Matrix Following, Matrix Covariance) Errors(
        (int Cluster, int Level, Matrix Exposure)[] known,
        int coefficients
    )
    {
        int count = known[0].Exposure.Rows;
        var withFixed = new Matrix(count, coefficients);
        if (inverse is null)
            return (withFixed, double.NaN * Matrix.Identity(count));
        (int Predictor, int Unknown, double Weight)[] entries = known
            .Map(part =>
                part.Exposure.Values.Map(
                    (weight, at) =>
                        (
                            at / part.Exposure.Columns,
                            equations.Start(part.Cluster, part.Level) + (at % part.Exposure.Columns),
                            weight
                        )
                )
            )
            .Flatten()
            .Filter(entry => entry.weight != 0);
        var covariance = new Matrix(count, count);
        foreach (var (predictor, unknown, weight) in entries)
        {
            for (int k = 0, first = equations.Start(TermGroup.Fixed, 0); k < coefficients; k++)
                withFixed[predictor, k] += weight * inverse[unknown, first + k];
            foreach (var other in entries)
                covariance[predictor, other.Predictor] += weight * other.Weight * inverse[unknown, other.Unknown];
        }
        var following = new Matrix(
            count,
            coefficients,
            Indices(count).Map(p => equations.FixedInformation * withFixed.Row(p)).Flatten()
        );
        return (
            following,
            covariance - Matrix.Of(count, count, (p, q) => Simd.Dot(withFixed.Row(p), following.Row(q)))
        );
    }
}
