namespace CondInf.Runtime.Numerics;

/// <summary>A sparse square matrix by rows.</summary>
/// <param name="Starts">Where each row starts among the entries, and last where they end.</param>
internal sealed record SparseRows(int[] Starts, int[] Columns, double[] Values)
{
    public int Order() => Starts.Length - 1;

    public ReadOnlySpan<int> ColumnsOf(int row) => Columns.AsSpan(Starts[row]..Starts[row + 1]);

    public ReadOnlySpan<double> ValuesOf(int row) => Values.AsSpan(Starts[row]..Starts[row + 1]);

    public SparseRows Transposed()
    {
        var starts = new int[Starts.Length];
        foreach (int column in Columns)
            starts[column + 1]++;
        for (int row = 1; row < starts.Length; row++)
            starts[row] += starts[row - 1];
        int[] next = [.. starts];
        var result = new SparseRows(starts, new int[Columns.Length], new double[Columns.Length]);
        for (int row = 0; row < Order(); row++)
        {
            for (int at = Starts[row]; at < Starts[row + 1]; at++)
            {
                int place = next[Columns[at]]++;
                result.Columns[place] = row;
                result.Values[place] = Values[at];
            }
        }
        return result;
    }
}

/// <summary>Arithmetic on a lower triangle B whose rows have ascending columns, and end with the diagonal.</summary>
internal static class SparseTriangle
{
    /// <summary>Replaces X by B⁻¹X.</summary>
    public static void Solve(this SparseRows triangle, Matrix x)
    {
        var (starts, columns, values) = triangle;
        for (int row = 0; row < x.Rows; row++)
        {
            int diagonal = starts[row + 1] - 1;
            for (int k = 0; k < x.Columns; k++)
            {
                double rest = x[row, k];
                for (int at = starts[row]; at < diagonal; at++)
                    rest -= values[at] * x[columns[at], k];
                x[row, k] = rest / values[diagonal];
            }
        }
    }

    /// <summary>Replaces X by B⁻ᵀX.</summary>
    public static void SolveTransposed(this SparseRows triangle, Matrix x)
    {
        var (starts, columns, values) = triangle;
        for (int row = x.Rows - 1; row >= 0; row--)
        {
            int diagonal = starts[row + 1] - 1;
            for (int k = 0; k < x.Columns; k++)
            {
                double own = x[row, k] /= values[diagonal];
                for (int at = starts[row]; at < diagonal; at++)
                    x[columns[at], k] -= values[at] * own;
            }
        }
    }

    /// <summary>B'B, with both its triangles.</summary>
    public static SparseRows Gram(this SparseRows triangle)
    {
        int order = triangle.Order();
        var byColumn = triangle.Transposed();
        var starts = new int[order + 1];
        List<int> columns = [];
        List<double> values = [];
        var sums = new double[order];
        var seenBy = new int[order];
        for (int row = 0; row < order; row++)
        {
            // The first so many columns have been listed for this row.
            int full = 0;
            for (int at = byColumn.Starts[row]; at < byColumn.Starts[row + 1]; at++)
            {
                var reached = triangle.ColumnsOf(byColumn.Columns[at]);
                var entries = triangle.ValuesOf(byColumn.Columns[at]);
                bool isFull = reached[^1] == reached.Length - 1;
                foreach (int column in isFull ? reached[Math.Min(full, reached.Length)..] : reached)
                {
                    if (seenBy[column] != row + 1)
                        columns.Add(column);
                    seenBy[column] = row + 1;
                }
                if (isFull)
                {
                    full = Math.Max(full, reached.Length);
                    Simd.AddScaled(sums.AsSpan(0, reached.Length), byColumn.Values[at], entries);
                    continue;
                }
                for (int k = 0; k < reached.Length; k++)
                    sums[reached[k]] += byColumn.Values[at] * entries[k];
            }
            starts[row + 1] = columns.Count;
            for (int at = starts[row]; at < columns.Count; at++)
            {
                values.Add(sums[columns[at]]);
                sums[columns[at]] = 0;
            }
        }
        return new SparseRows(starts, [.. columns], [.. values]);
    }
}
