using System.Text.Json.Serialization;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>All that a row's density takes beside η and the random terms: λ, and the shape if it has one.</summary>
internal readonly record struct FamilyParameters(double Dispersion, double Shape)
{
    /// <summary>
    /// Of the predictors beside η, in our bases; null if there are none. See <see cref="PredictorRows"/>.
    /// </summary>
    [JsonIgnore]
    public double[]? Coefficients { get; init; }

    public bool Equals(FamilyParameters other) =>
        Dispersion.Equals(other.Dispersion)
        && Shape.Equals(other.Shape)
        && Coefficients.AsSpan().SequenceEqual(other.Coefficients);

    public override int GetHashCode() => HashCode.Combine(Dispersion, Shape);
}
