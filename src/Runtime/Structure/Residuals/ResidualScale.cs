using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// The log of each residual's variance in one Gaussian response: x'γ - log w. Without a formula for the dispersion, x
/// is a one, or is empty if λ is given. Rows count in the order of the data.
/// </summary>
internal sealed class ResidualScale
{
    private const int ScoringSteps = 6;

    private readonly double[]? offsets;
    private readonly double constant;

    /// <summary>They are orthonormal.</summary>
    private readonly double[]?[] columns;

    /// <param name="places">As <see cref="CentredResponse.Places"/>.</param>
    /// <param name="first">Where γ starts among the parameters.</param>
    public ResidualScale(ResponseRows rows, int[] places, int first)
    {
        First = first;
        Rows = rows.Count;
        offsets = rows.Design.Weights?.Map(weight => -Math.Log(weight));
        if (rows.Predictors is not [var formula])
        {
            constant = Math.Log(rows.Ir.Dispersion ?? 1);
            columns = rows.HasFreeDispersion ? [null] : [];
            return;
        }
        columns = formula.Basis.Columns.Map(column => column is null ? null : places.Map(place => column[place]));
        if (formula.Design.Offset is { } own)
            offsets = offsets is null ? own : Simd.Add(offsets, own);
    }

    public int First { get; }

    public int Rows { get; }

    public int Parameters => columns.Length;

    public double LogVariance(double[] x, int row)
    {
        double sum = constant + (offsets?[row] ?? 0);
        for (int k = 0; k < columns.Length; k++)
            sum += x[First + k] * (columns[k]?[row] ?? 1);
        return sum;
    }

    public void AddGradient(double[] gradient, int row, double slope)
    {
        for (int k = 0; k < columns.Length; k++)
            gradient[First + k] += slope * (columns[k]?[row] ?? 1);
    }

    /// <summary>Fits γ roughly to some residuals: a common factor first, and then short steps of Fisher's scoring.</summary>
    public void Start(double[] residuals, double[] x)
    {
        double[] Ratios() => residuals.Map((value, row) => value * value * Math.Exp(-LogVariance(x, row)));
        double Mean(double[] values, double[]? column) =>
            (column is null ? Simd.Sum(values) : Simd.Dot(values, column)) / Rows;
        double common = Math.Log(Mean(Ratios(), null));
        for (int k = 0; k < columns.Length; k++)
            x[First + k] = common * (columns[k] is { } column ? Mean(column, null) : 1);
        for (int step = 0; step < ScoringSteps && columns.Length > 1; step++)
        {
            double[] excess = Ratios().Map(ratio => Math.Min(ratio - 1, 3));
            for (int k = 0; k < columns.Length; k++)
                x[First + k] += Mean(excess, columns[k]);
        }
    }
}
