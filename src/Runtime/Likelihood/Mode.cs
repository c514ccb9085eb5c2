using CondInf.Runtime.Numerics;
using CondInf.Runtime.Rows;
using CondInf.Runtime.Working;

namespace CondInf.Runtime.Likelihood;

/// <summary>The parameters as the row passes take them.</summary>
/// <param name="Fixed">For each response, coefficients that hold β and no b.</param>
internal sealed record Setting(Matrix[] Loadings, double[][] Fixed, FamilyParameters[] Families)
{
    public bool HasVariancesOf(Setting other) => Array.TrueForAll(Indices(Families.Length), r => Families[r].Dispersion == other.Families[r].Dispersion)
        && Array.TrueForAll(Indices(Loadings.Length), c => Loadings[c].Values.AsSpan().SequenceEqual(other.Loadings[c].Values));
}

/// <summary>The u that maximises h(u) = Σ value - ½|u|², with each response's score and observed curvature there.</summary>
internal sealed record Mode(double[] Unknowns, ImmutableArray<Linearisation> Models, double Value)
{
    public double[][] Products => Models.Map(model => model.Products);

    public double[][] Scores => Models.Map(model => model.Score);
}
