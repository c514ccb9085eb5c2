using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>The parameters as the row passes take them.</summary>
/// <param name="Fixed">For each response, coefficients that hold β and no b.</param>
/// <param name="Rules">The distribution of each cluster's scale.</param>
internal sealed record ParameterValues(
    Matrix[] Lambdas,
    double[][] Fixed,
    FamilyParameters[] Families,
    ScaleRule[] Rules
)
{
    /// <summary>Whether each row has the same density given the components.</summary>
    public bool HasRowsOf(ParameterValues other) =>
        Array.TrueForAll(Indices(Families.Length), r =>
            Families[r] == other.Families[r] && Fixed[r].AsSpan().SequenceEqual(other.Fixed[r])
        );

    public bool HasVariancesOf(ParameterValues other) =>
        Array.TrueForAll(Indices(Families.Length), r => Families[r].Dispersion == other.Families[r].Dispersion)
        && Array.TrueForAll(Indices(Lambdas.Length), c =>
            Lambdas[c].Values.AsSpan().SequenceEqual(other.Lambdas[c].Values)
        );
}
