using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The second moments of one piece's residuals given the data: S = ee' + MKM', where K is the covariance of the
/// unknowns. For maximum likelihood that is their covariance given β. It is scratch space, and serves one thread.
/// </summary>
internal sealed class PieceErrors
{
    private readonly PieceDesign design;
    private readonly UnknownLayout layout;
    private readonly BlockMatrix inverse;
    private readonly double[] unknowns,
        local,
        errors,
        block;

    /// <summary>K and MK, with the most columns that a piece can have.</summary>
    private readonly Matrix covariance,
        spread;

    /// <summary>The inverse of K's block in β, if β is given.</summary>
    private readonly Matrix? fixedInformation;

    public PieceErrors(PieceDesign design, UnknownLayout layout, NormalPosterior posterior, bool restricted)
    {
        this.design = design;
        this.layout = layout;
        (unknowns, inverse) = (posterior.Mean, posterior.Covariance);
        int columns = design.MaxColumns;
        (covariance, spread) = (new Matrix(columns, columns), new Matrix(design.MaxRows, columns));
        (local, errors) = (new double[columns], new double[design.MaxRows]);
        block = new double[columns * layout.Widths.DefaultIfEmpty().Max()];

        FixedCovariance = inverse.DiagonalBlock(layout.FixedStart, layout.FixedCount);
        if (restricted)
            covariance.Paste(0, 0, FixedCovariance);
        else
            fixedInformation = FixedCovariance.Inverse();
        unknowns.AsSpan(layout.FixedStart).CopyTo(local);
        local[layout.FixedCount] = -1;
    }

    public Matrix FixedCovariance { get; }

    /// <summary>Takes the piece that the design holds, and returns its residuals.</summary>
    public ReadOnlySpan<double> Load()
    {
        LoadLevels();
        for (int i = 0; i < design.Rows; i++)
        {
            var row = design.Row(i);
            var own = spread.Row(i)[..row.Length];
            errors[i] = -Simd.Dot(row, local);
            own.Clear();
            for (int a = 0; a < row.Length; a++)
            {
                if (row[a] != 0)
                    Simd.AddScaled(own, row[a], covariance.Row(a));
            }
        }
        return errors.AsSpan(0, design.Rows);
    }

    /// <summary>An entry of S.</summary>
    public double Moment(int first, int second) =>
        (errors[first] * errors[second]) + Simd.Dot(design.Row(first), spread.Row(second));

    /// <summary>Half the derivative of tr(PS) in the levels' columns of one row of M.</summary>
    public Span<double> Slope(ReadOnlySpan<double> precisions)
    {
        int first = design.FixedCount + 1;
        var slope = block.AsSpan(0, design.Columns);
        slope.Clear();
        for (int j = 0; j < precisions.Length; j++)
            Simd.AddScaled(slope[first..], precisions[j], spread.Row(j)[first..]);
        Simd.AddScaled(slope[first..], -Simd.Dot(precisions, errors), local.AsSpan(first));
        return slope;
    }

    private void LoadLevels()
    {
        var cells = design.Cells;
        int count = design.FixedCount;
        for (int a = 0; a < cells.Length; a++)
        {
            int start = layout.Starts[cells[a].Cluster][cells[a].Level];
            unknowns.AsSpan(start, cells[a].Width).CopyTo(local.AsSpan(cells[a].Column));
            Copy(start, cells[a].Column, cells[a].Width, layout.FixedStart, 0, count);
            foreach (var other in cells)
            {
                int later = layout.Starts[other.Cluster][other.Level];
                if (later >= start)
                    Copy(start, cells[a].Column, cells[a].Width, later, other.Column, other.Width);
            }
        }
        if (fixedInformation is null)
            return;

        for (int a = count + 1; a < design.Columns; a++)
        {
            double[] following = fixedInformation * covariance.Row(a)[..count];
            for (int b = count + 1; b < design.Columns; b++)
                covariance[a, b] -= Simd.Dot(following, covariance.Row(b));
        }
        for (int a = count + 1; a < design.Columns; a++)
        {
            for (int k = 0; k < count; k++)
                covariance[a, k] = covariance[k, a] = 0;
        }
    }

    private void Copy(int start, int column, int width, int laterStart, int laterColumn, int laterWidth)
    {
        if (laterWidth == 0)
            return;
        inverse.CopyBlock(start, width, laterStart, laterWidth, block);
        for (int i = 0; i < width; i++)
        {
            for (int j = 0; j < laterWidth; j++)
                covariance[column + i, laterColumn + j] = covariance[laterColumn + j, column + i] = block[
                    (i * laterWidth) + j
                ];
        }
    }
}
