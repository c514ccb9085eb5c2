using CondInf.Model.Ir;

namespace CondInf.Runtime.Results;

/// <summary>One correlation of residuals.</summary>
/// <param name="Blocks">The rows or levels within which it holds.</param>
/// <param name="Labels">Of the responses or the times, where it is unstructured.</param>
/// <param name="Parameters">ρ, the range, or the correlations of the labels by rows of the upper triangle.</param>
/// <param name="Deviations">Of the row component of each response that is not Gaussian, by its name.</param>
internal sealed record CorrelationFit(
    CorrelationIr Ir,
    int Blocks,
    ImmutableArray<string> Labels,
    ImmutableArray<ParameterFit> Parameters,
    ImmutableArray<ParameterFit> Deviations
)
{
    /// <summary>The correlations of the labels.</summary>
    public ImmutableArray<ImmutableArray<double>> Matrix =>
        Numerics.Matrix.Of(Labels.Length, Labels.Length, Between).ToRows();

    /// <summary>The parameters, and then the deviations as <c>sd y</c>.</summary>
    public IEnumerable<ParameterFit> AllParameters =>
        Parameters.Concat(Deviations.Select(deviation => deviation with { Name = $"sd {deviation.Name}" }));

    private double Between(int first, int second) =>
        first == second ? 1
        : first > second ? Between(second, first)
        : Parameters[(first * ((2 * Labels.Length) - first - 1) / 2) + second - first - 1].Estimate.Value;
}
