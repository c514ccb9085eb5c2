using System.Numerics;

namespace CondInf.Runtime.Numerics;

/// <summary>
/// The algebra of matrices of order one to four, with a vector as a matrix of one column. An algorithm written against
/// it runs on <see cref="Scalar"/> with no allocation, and on <see cref="SmallMatrix"/> in any dimension.
/// </summary>
internal interface ISmallMatrix<T>
    : IAdditionOperators<T, T, T>,
        ISubtractionOperators<T, T, T>,
        IMultiplyOperators<T, T, T>
    where T : struct, ISmallMatrix<T>
{
    T Transposed { get; }

    /// <summary>L with A = LL'. It is NaN unless A is positive definite.</summary>
    T Root { get; }

    /// <summary>Of a lower triangle.</summary>
    T LowerInverse { get; }

    /// <summary>Of a triangle.</summary>
    double LogDeterminant { get; }

    double Trace { get; }

    /// <summary>The sum of the squared entries.</summary>
    double SquaredNorm { get; }

    double this[int row, int column] { get; }

    static abstract T operator *(double factor, T matrix);

    static abstract T Identity(int order);

    static abstract T Read(ReadOnlySpan<double> byRows, int rows, int columns);

    void Write(Span<double> byRows);
}

internal readonly struct Scalar(double value) : ISmallMatrix<Scalar>
{
    private readonly double value = value;

    public Scalar Transposed => this;

    public Scalar Root => new(value > 0 ? Math.Sqrt(value) : double.NaN);

    public Scalar LowerInverse => new(1 / value);

    public double LogDeterminant => Math.Log(value);

    public double Trace => value;

    public double SquaredNorm => value * value;

    public double this[int row, int column] => value;

    public static Scalar operator +(Scalar left, Scalar right) => new(left.value + right.value);

    public static Scalar operator -(Scalar left, Scalar right) => new(left.value - right.value);

    public static Scalar operator *(Scalar left, Scalar right) => new(left.value * right.value);

    public static Scalar operator *(double factor, Scalar matrix) => new(factor * matrix.value);

    public static Scalar Identity(int order) => new(1);

    public static Scalar Read(ReadOnlySpan<double> byRows, int rows, int columns) => new(byRows[0]);

    public void Write(Span<double> byRows) => byRows[0] = value;
}

internal readonly struct SmallMatrix(Matrix value) : ISmallMatrix<SmallMatrix>
{
    private readonly Matrix value = value;

    public SmallMatrix Transposed => new(value.Transposed());

    public SmallMatrix Root => new(value.StrictCholesky()?.Transposed() ?? (double.NaN * value));

    public SmallMatrix LowerInverse => new(value.Transposed().TriangularInverse().Transposed());

    public double LogDeterminant => value.Diagonal().Sum(Math.Log);

    public double Trace => Simd.Sum(value.Diagonal());

    public double SquaredNorm => Simd.Dot(value.Values, value.Values);

    public double this[int row, int column] => value[row, column];

    public static SmallMatrix operator +(SmallMatrix left, SmallMatrix right) => new(left.value + right.value);

    public static SmallMatrix operator -(SmallMatrix left, SmallMatrix right) => new(left.value - right.value);

    public static SmallMatrix operator *(SmallMatrix left, SmallMatrix right) => new(left.value * right.value);

    public static SmallMatrix operator *(double factor, SmallMatrix matrix) => new(factor * matrix.value);

    public static SmallMatrix Identity(int order) => new(Matrix.Identity(order));

    public static SmallMatrix Read(ReadOnlySpan<double> byRows, int rows, int columns) =>
        new(new Matrix(rows, columns, [.. byRows[..(rows * columns)]]));

    public void Write(Span<double> byRows) => value.Values.CopyTo(byRows);
}
