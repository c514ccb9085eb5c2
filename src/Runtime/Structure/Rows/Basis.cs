using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>The columns of a sparse term, in a response's order of rows.</summary>
/// <param name="Codes">The column in which each row has its value.</param>
internal sealed record SparseTerm(int Count, int[] Codes, IndexRuns Runs, double[] Values);

/// <summary>
/// Well-conditioned columns with the span of the user's: theirs = ours · <see cref="Triangle"/>.
/// All arithmetic uses ours, so that a year or a value near 1e9 needs no rescaling.
/// </summary>
/// <param name="Columns">Null stands for a column of ones.</param>
/// <param name="Kept">The user's columns that earlier ones do not determine.</param>
/// <param name="Sizes">The root mean square of each of our columns.</param>
internal sealed record Basis(double[]?[] Columns, int[] Kept, Matrix Triangle, double[] Sizes)
{
    /// <summary>
    /// A column is aliased if the others leave this share of its spread, or only rounding error. R's 1e-7 would drop
    /// the interaction of a time stamp.
    /// </summary>
    private const double AliasedShare = 1e-10,
        RoundingShare = 1e-13;

    /// <summary>Takes our coefficients to the user's.</summary>
    public Matrix ToUser { get; } = Triangle.TriangularInverse();

    /// <summary>
    /// For each column, the sparse term that it is in, if any. Such a column's entry in <see cref="Columns"/> means
    /// nothing.
    /// </summary>
    public SparseTerm?[] SparseTerms { get; init; } = new SparseTerm?[Columns.Length];

    /// <summary>Our columns that are zero, which stand for the aliased ones of <see cref="KeepingAliased"/>.</summary>
    public int[] Empty { get; init; } = [];

    /// <summary>
    /// The first column of each of the response's slots, and then the number of columns. Null if all are η's.
    /// </summary>
    public int[]? SlotStarts { get; init; }

    public (int From, int End) ColumnsOf(int slot) =>
        SlotStarts is { } starts ? (starts[slot], starts[slot + 1]) : (0, slot == 0 ? Columns.Length : 0);

    public int SlotOf(int column)
    {
        int slot = 0;
        while (column >= ColumnsOf(slot).End)
            slot++;
        return slot;
    }

    /// <summary>The columns of each slot in turn. Those of different predictors are never mixed.</summary>
    public static Basis Stacked(Basis[] parts)
    {
        if (parts is [var only])
            return only;
        int[] starts = Indices(parts.Length + 1).Map(slot => parts.Take(slot).Sum(part => part.Columns.Length));
        return new Basis(
            parts.Map(part => part.Columns).Flatten(),
            Indices(starts[^1]),
            Matrix.BlockDiagonal(parts.Map(part => part.Triangle)),
            parts.Map(part => part.Sizes).Flatten()
        )
        {
            Empty = parts.Map((part, slot) => part.Empty.Map(column => starts[slot] + column)).Flatten(),
            SlotStarts = starts,
        };
    }

    /// <summary>How many columns go together from this one, which opens a sparse term if it is in one.</summary>
    public int TermWidth(int column) => SparseTerms[column]?.Count ?? 1;

    /// <summary>In which of those columns a row has its value.</summary>
    public int Place(int column, int row) => SparseTerms[column]?.Codes[row] ?? 0;

    /// <summary>Each row's value among those columns; null for ones.</summary>
    public double[]? Values(int column) => SparseTerms[column]?.Values ?? Columns[column];

    /// <summary>Those of the user's columns that are not <see cref="Kept"/>.</summary>
    public int[] Dropped(int userColumns) => Indices(userColumns).Filter(column => !Kept.Contains(column));

    /// <summary>
    /// As <see cref="Orthonormal"/>, but an aliased column keeps its place, as its component may still have a variance
    /// of its own. Ours is zero there, so any pivot keeps the triangle both true and regular.
    /// </summary>
    public static Basis KeepingAliased(double[]?[] columns, int rows)
    {
        var (ours, triangle, kept) = GramSchmidt(columns, rows, aliasing: true);
        int[] all = Indices(columns.Length);
        int[] places = all.Map(c => Array.IndexOf(kept, c));
        int[] empty = all.Filter(c => places[c] < 0);
        var square = Matrix.Of(all.Length, all.Length, (i, j) => places[i] < 0 ? 0 : triangle[places[i], j]);
        foreach (int c in empty)
        {
            double size = 0;
            for (int i = 0; i < c; i++)
                size = double.Hypot(size, square[i, c]);
            square[c, c] = size > 0 ? size : 1;
        }
        return new Basis(
            places.Map(place => place < 0 ? new double[rows] : ours[place]),
            all,
            square,
            all.Map(_ => 1.0)
        )
        {
            Empty = empty,
        };
    }

    /// <summary>Orthogonal columns with a root mean square of one, by Gram-Schmidt applied twice.</summary>
    /// <param name="aliasing">False if the columns are known to be independent.</param>
    public static Basis Orthonormal(double[]?[] columns, int rows, bool aliasing = true)
    {
        var (ours, triangle, kept) = GramSchmidt(columns, rows, aliasing);
        return new Basis(ours, kept, triangle.Select(Indices(kept.Length), kept), kept.Map(_ => 1.0));
    }

    /// <summary>The triangle has a row for each kept column, and a column for each of the user's.</summary>
    private static (double[]?[] Ours, Matrix Triangle, int[] Kept) GramSchmidt(
        double[]?[] columns,
        int rows,
        bool aliasing
    )
    {
        List<double[]?> ours = [];
        List<int> found = [];
        var triangle = new Matrix(columns.Length, columns.Length);
        for (int c = 0; c < columns.Length; c++)
        {
            double[]? column =
                columns[c] is { } values ? [.. values]
                : ours.Count == 0 ? null
                : Indices(rows).Map(_ => 1.0);
            double size = column is null ? 1 : Orthogonalise(column, ours, triangle, c, aliasing);
            if (size == 0)
                continue;
            triangle[ours.Count, c] = size;
            ours.Add(column);
            found.Add(c);
        }
        return ([.. ours], triangle, [.. found]);
    }

    /// <summary>
    /// Normalises what the earlier columns leave of this one and returns its size, or zero if it is aliased.
    /// </summary>
    private static double Orthogonalise(
        double[] column,
        List<double[]?> earlier,
        Matrix triangle,
        int index,
        bool aliasing
    )
    {
        int rows = column.Length;
        double largest = 0;
        foreach (double value in column)
            largest = Math.Max(largest, Math.Abs(value));
        if (largest == 0)
            return 0;

        // A power of two scales exactly, and keeps the squares of 1e200 finite.
        double unit = Math.ScaleB(1, Math.ILogB(largest));
        Simd.Scale(column, 1 / unit);
        double mean = Simd.Sum(column) / rows;
        double squares = 0;
        foreach (double value in column)
            squares += (value - mean) * (value - mean);

        for (int round = 0; round < 2; round++)
        {
            for (int e = 0; e < earlier.Count; e++)
                triangle[e, index] += unit * Remove(column, earlier[e]);
        }
        double size = Math.Sqrt(Simd.Dot(column, column) / rows);
        if (size <= (aliasing ? Math.Max(AliasedShare * Math.Sqrt(squares / rows), RoundingShare * Math.Abs(mean)) : 0))
            return 0;
        Simd.Scale(column, 1 / size);
        return unit * size;
    }

    private static double Remove(double[] column, double[]? direction)
    {
        double share = (direction is null ? Simd.Sum(column) : Simd.Dot(column, direction)) / column.Length;
        if (direction is not null)
        {
            Simd.AddScaled(column, -share, direction);
            return share;
        }
        foreach (ref double value in column.AsSpan())
            value -= share;
        return share;
    }
}
