using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// A symmetric matrix over the unknowns, such as H or its selected inverse. It has a block for each level, for each
/// pair of linked levels, and for β with everything.
/// </summary>
internal sealed class BlockMatrix(Lease lease)
{
    /// <summary>For the solver alone.</summary>
    public Lease Storage => lease;

    /// <summary>The entry above the diagonal that stands for both.</summary>
    public ref double this[int row, int column] =>
        ref lease.Values[lease.Pattern.Locate(Math.Min(row, column), Math.Max(row, column)).Offset];

    /// <summary>The block between two levels, by their first unknowns. It is zero where they are not linked.</summary>
    public Matrix Block(int row, int rows, int column, int columns)
    {
        if (row > column)
            return Block(column, columns, row, rows).Transposed();
        var block = new Matrix(rows, columns);
        CopyBlock(row, rows, column, columns, block.Values);
        return block;
    }

    public Matrix DiagonalBlock(int start, int width) => Block(start, width, start, width);

    /// <summary>Writes a block by rows, without allocating.</summary>
    public void CopyDiagonalBlock(int start, int width, Span<double> target) =>
        CopyBlock(start, width, start, width, target);

    /// <summary>Adds weight · block between two levels, if they are linked.</summary>
    public void AddBlock(int row, int column, double weight, Matrix block)
    {
        if (row > column)
            AddBlock(column, row, weight, block.Transposed());
        else
            AddBlock(row, block.Rows, column, block.Columns, weight, block.Values);
    }

    public void AddDiagonalBlock(int start, int width, ReadOnlySpan<double> block) =>
        AddBlock(start, width, start, width, 1, block);

    /// <summary>Adds the identity to the blocks of some levels.</summary>
    public void AddIdentity(int[] starts, int width)
    {
        double[] values = lease.Values;
        var pattern = lease.Pattern;
        foreach (int start in starts)
        {
            var (offset, stride) = pattern.Locate(start, start);
            for (int i = 0; i < width; i++)
                values[offset + (i * stride) + i] += 1;
        }
    }

    /// <summary>Adds weight · I between two linked levels of one cluster, of which the row's is not the later.</summary>
    public void AddScaledIdentity(int row, int column, int width, double weight)
    {
        var (offset, stride) = lease.Pattern.Locate(row, column);
        double[] values = lease.Values;
        for (int i = 0; i < width; i++)
            values[offset + (i * stride) + i] += weight;
    }

    /// <summary>Writes a block by rows. Its row must not come after its column.</summary>
    public void CopyBlock(int row, int rows, int column, int columns, Span<double> target)
    {
        if (rows == 0)
            return;
        var (offset, stride) = lease.Pattern.Locate(row, column);
        double[] values = lease.Values;
        for (int i = 0; i < rows && offset >= 0; i++)
        {
            for (int j = 0; j < columns; j++)
                target[(i * columns) + j] = values[offset + (i * stride) + j];
        }
    }

    /// <summary>Adds weight · block, by rows. Its row must not come after its column.</summary>
    public void AddBlock(int row, int rows, int column, int columns, double weight, ReadOnlySpan<double> block)
    {
        var (offset, stride) = lease.Pattern.Locate(row, column);
        for (int i = 0; i < rows && offset >= 0; i++)
            Simd.AddScaled(lease.Values.AsSpan(offset + (i * stride), columns), weight, block[(i * columns)..]);
    }
}
