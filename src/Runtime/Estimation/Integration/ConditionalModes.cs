using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>The parameters as the row passes take them.</summary>
/// <param name="Fixed">For each response, coefficients that hold β and no b.</param>
internal sealed record ParameterValues(Matrix[] Lambdas, double[][] Fixed, FamilyParameters[] Families)
{
    public bool HasVariancesOf(ParameterValues other) =>
        Array.TrueForAll(Indices(Families.Length), r => Families[r].Dispersion == other.Families[r].Dispersion)
        && Array.TrueForAll(Indices(Lambdas.Length), c =>
            Lambdas[c].Values.AsSpan().SequenceEqual(other.Lambdas[c].Values)
        );
}

/// <summary>
/// The u that maximises h(u) = Σ value - ½|u|², with each response's score and observed curvature there.
/// </summary>
internal sealed record ConditionalModes(double[] Unknowns, ImmutableArray<Linearisation> Models, double Value)
{
    public double[][] Products => Models.Map(model => model.Products);

    public double[][] Scores => Models.Map(model => model.Score);
}
