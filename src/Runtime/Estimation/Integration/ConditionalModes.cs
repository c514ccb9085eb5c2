using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The u that maximises h(u) = Σ value - ½u'Qu, with each response's score and observed curvature there.
/// </summary>
internal sealed record ConditionalModes(double[] Unknowns, ImmutableArray<Linearisation> Models, double Value)
{
    public double[][] Products => Models.Map(model => model.Products);

    public double[][] Scores => Models.Map(model => model.Score);
}
