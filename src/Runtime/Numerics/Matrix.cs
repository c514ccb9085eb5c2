namespace CondInf.Runtime.Numerics;

/// <summary>
/// A small dense matrix, by rows. Most are of order one to four and are made once for each level,
/// where the dispatch and start-up of a general library would cost more than the arithmetic.
/// </summary>
internal sealed class Matrix(int rows, int columns, double[] values)
{
    public Matrix(int rows, int columns)
        : this(rows, columns, new double[rows * columns]) { }

    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    public double[] Values { get; } = values;

    public ref double this[int row, int column] => ref Values[(row * Columns) + column];

    public static Matrix Of(int rows, int columns, Func<int, int, double> entry)
    {
        var result = new Matrix(rows, columns);
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
                result[i, j] = entry(i, j);
        }
        return result;
    }

    public static Matrix Identity(int rows, int columns) => Of(rows, columns, static (i, j) => i == j ? 1 : 0);

    public static Matrix Identity(int order) => Identity(order, order);

    public static Matrix Outer(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var result = new Matrix(left.Length, right.Length);
        for (int i = 0; i < left.Length; i++)
            Simd.AddScaled(result.Row(i), left[i], right);
        return result;
    }

    public static Matrix BlockDiagonal(ReadOnlySpan<Matrix> blocks)
    {
        var result = new Matrix(blocks.Sum(block => block.Rows), blocks.Sum(block => block.Columns));
        int row = 0,
            column = 0;
        foreach (var block in blocks)
        {
            result.Paste(row, column, block);
            row += block.Rows;
            column += block.Columns;
        }
        return result;
    }

    public static Matrix operator *(Matrix left, Matrix right)
    {
        var result = new Matrix(left.Rows, right.Columns);
        result.AddProduct(left, right);
        return result;
    }

    public static double[] operator *(Matrix left, ReadOnlySpan<double> right)
    {
        var result = new double[left.Rows];
        for (int i = 0; i < result.Length; i++)
            result[i] = Simd.Dot(left.Row(i), right);
        return result;
    }

    public static Matrix operator *(double factor, Matrix matrix) =>
        new(matrix.Rows, matrix.Columns, Simd.Scaled(factor, matrix.Values));

    public static Matrix operator +(Matrix left, Matrix right) =>
        new(left.Rows, left.Columns, Simd.Add(left.Values, right.Values));

    public static Matrix operator -(Matrix left, Matrix right) =>
        new(left.Rows, left.Columns, Simd.Subtract(left.Values, right.Values));

    public Matrix Copy() => new(Rows, Columns, [.. Values]);

    public Span<double> Row(int row) => Values.AsSpan(row * Columns, Columns);

    public void Add(double factor, Matrix other) => Simd.AddScaled(Values, factor, other.Values);

    public void AddProduct(Matrix left, Matrix right)
    {
        for (int i = 0; i < left.Rows; i++)
        {
            for (int k = 0; k < left.Columns; k++)
                Simd.AddScaled(Row(i), left[i, k], right.Row(k));
        }
    }

    public Matrix Transposed()
    {
        var result = new Matrix(Columns, Rows);
        for (int i = 0; i < Rows; i++)
        {
            for (int j = 0; j < Columns; j++)
                result[j, i] = this[i, j];
        }
        return result;
    }

    public Matrix Symmetrised()
    {
        var result = Transposed();
        result.Add(1, this);
        Simd.Scale(result.Values, 0.5);
        return result;
    }

    /// <summary>A M A'.</summary>
    public Matrix Sandwich(Matrix middle) => this * middle * Transposed();

    /// <summary>A A'.</summary>
    public Matrix Gram() => this * Transposed();

    public double[] Diagonal()
    {
        var diagonal = new double[Rows];
        for (int i = 0; i < Rows; i++)
            diagonal[i] = this[i, i];
        return diagonal;
    }

    public Matrix Slice(int row, int column, int rows, int columns) =>
        Of(rows, columns, (i, j) => this[row + i, column + j]);

    public Matrix Select(int[] rows, int[] columns) =>
        Of(rows.Length, columns.Length, (i, j) => this[rows[i], columns[j]]);

    public void Paste(int row, int column, Matrix block)
    {
        for (int i = 0; i < block.Rows; i++)
            block.Row(i).CopyTo(Row(row + i)[column..]);
    }

    public ImmutableArray<ImmutableArray<double>> ToRows()
    {
        var rows = ImmutableArray.CreateBuilder<ImmutableArray<double>>(Rows);
        for (int i = 0; i < Rows; i++)
            rows.Add([.. Row(i)]);
        return rows.MoveToImmutable();
    }
}
