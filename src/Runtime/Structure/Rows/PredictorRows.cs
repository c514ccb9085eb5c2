using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>The fixed part of a predictor beside η, in the response's order of rows.</summary>
/// <param name="Terms">The user's columns, without the aliased ones.</param>
/// <param name="First">
/// Where its coefficients start in <see cref="FamilyParameters.Coefficients"/>. The two thresholds share theirs.
/// </param>
internal sealed record PredictorRows(
    PredictorDesign Design,
    ImmutableArray<DesignColumn> Terms,
    Basis Basis,
    double[]? Offset,
    int First
)
{
    public PredictorIr Ir => Design.Ir;

    public int Width => Terms.Length;

    public Span<double> Of(double[] coefficients) => coefficients.AsSpan(First, Width);

    public static ImmutableArray<PredictorRows> Arrange(ResponseDesign response, RowOrder order)
    {
        List<PredictorRows> predictors = [];
        int next = 0;
        foreach (var design in response.Predictors)
        {
            double[]?[] columns = design.Fixed.Map(column => column.Dense is { } values ? order.Apply(values) : null);
            var basis = design.Ir.IsThreshold
                ? new Basis(columns, Indices(columns.Length), Matrix.Identity(columns.Length), columns.Map(_ => 1.0))
                : Basis.Orthonormal(columns, response.Y.Length);
            int first = design.Ir.Role == PredictorRole.UpperThreshold ? predictors[^1].First : next;
            double[]? offset = design.Offset is { } own ? order.Apply(own) : null;
            predictors.Add(new PredictorRows(design, [.. basis.Kept.Map(c => design.Fixed[c])], basis, offset, first));
            next = first + basis.Kept.Length;
        }
        return [.. predictors];
    }

    /// <summary>The coefficients, in our basis, that come nearest to adding one in every row.</summary>
    public double[] Constant() => Basis.Columns.Map(column => column is null ? 1 : Simd.Sum(column) / column.Length);

    /// <summary>Writes offset + Xγ for the rows from one on.</summary>
    public void Evaluate(double[] coefficients, int start, Span<double> target)
    {
        if (Offset is null)
            target.Clear();
        else
            Offset.AsSpan(start, target.Length).CopyTo(target);
        for (int c = 0; c < Width; c++)
        {
            double coefficient = coefficients[First + c];
            if (Basis.Columns[c] is { } column)
                Simd.AddScaled(target, coefficient, column.AsSpan(start));
            else
                Simd.Shift(target, coefficient);
        }
    }

    /// <summary>Adds X'v, over the rows from one on, to sums that are laid out as all the coefficients.</summary>
    public void AddScores(ReadOnlySpan<double> values, int start, Span<double> sums)
    {
        for (int c = 0; c < Width; c++)
            sums[First + c] += Basis.Columns[c] is { } column
                ? Simd.Dot(values, column.AsSpan(start))
                : Simd.Sum(values);
    }
}
