using CondInf.Runtime.Design;

namespace CondInf.Runtime.Structure;

/// <summary>One correlation of the model, with its place among the parameters.</summary>
internal sealed record ResidualCorrelation(CorrelationDesign Design, CorrelationLaw Law, int Offset)
{
    /// <summary>Null where the correlation is exact. Its parameters start at the same offset.</summary>
    public RowCovariance? Components { get; init; }

    /// <summary>The cluster that holds those components.</summary>
    public int? Cluster { get; init; }

    public ReadOnlySpan<double> Of(double[] x) => x.AsSpan(Offset, Law.Parameters);

    /// <summary>That of a response's row components, on the scale of its link.</summary>
    public double Deviation(double[] x, int response) =>
        Math.Abs(Components!.Deviations(x.AsSpan(Offset))[Array.IndexOf(Design.Responses, response)]);
}
