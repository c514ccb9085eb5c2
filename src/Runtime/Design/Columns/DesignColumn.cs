using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Design;

/// <param name="Name">R's name for the column: <c>(Intercept)</c>, <c>sexm</c>, <c>verbal:sexM</c>.</param>
/// <param name="Term">The label of the term that it codes: <c>sex</c>, <c>verbal:sex</c>.</param>
/// <param name="Dense">Null for the intercept, which is all ones, and for one of <see cref="Sparse"/>.</param>
/// <param name="Group">For a column of Z: it may correlate only with those of the same number on its cluster.</param>
internal sealed record DesignColumn(string Name, string Term, double[]? Dense, int Group = 0)
{
    /// <summary>Shared by the columns of a wide term of X, which follow each other.</summary>
    public SparseColumns? Sparse { get; init; }

    /// <summary>Among <see cref="Sparse"/>.</summary>
    public int Place { get; init; }

    /// <summary>For a column of Z: the predictor that it enters, of which zero is η.</summary>
    public int Predictor { get; init; }

    /// <summary>A column of Z that belongs to a curve.</summary>
    public bool IsPenalised { get; init; }

    public bool IsIntercept => Dense is null && Sparse is null;

    /// <summary>Null for the intercept. A sparse column is written out anew for each call.</summary>
    public double[]? Values => Sparse?.Dense(Place) ?? Dense;

    public double this[int row] =>
        Sparse is { } sparse ? (sparse.Codes[row] == Place ? sparse.Values[row] : 0) : Dense?[row] ?? 1;

    /// <summary>The same columns on other rows.</summary>
    public static DesignColumn[] Rearranged(
        ImmutableArray<DesignColumn> columns,
        Func<double[], double[]> values,
        Func<int[], int[]> codes
    )
    {
        SparseColumns? old = null,
            current = null;
        return columns.Map(column =>
        {
            if (column.Sparse is { } sparse && !ReferenceEquals(sparse, old))
                (old, current) = (sparse, sparse with { Codes = codes(sparse.Codes), Values = values(sparse.Values) });
            return column.Sparse is not null ? column with { Sparse = current }
                : column.Dense is { } dense ? column with { Dense = values(dense) }
                : column;
        });
    }

    /// <summary>η += X β on some rows. The columns of a sparse term take one step together.</summary>
    public static void AddPredictor(
        ImmutableArray<DesignColumn> columns,
        ReadOnlySpan<double> coefficients,
        RowSet rows,
        double[] eta
    )
    {
        for (int k = 0; k < columns.Length; )
        {
            var sparse = columns[k].Sparse;
            var dense = columns[k].Dense;
            var own = new double[sparse?.Count ?? 1];
            do own[columns[k].Place] = coefficients[k];
            while (++k < columns.Length && sparse is not null && ReferenceEquals(columns[k].Sparse, sparse));
            for (int i = 0; i < eta.Length; i++)
                eta[i] += sparse is null
                    ? own[0] * (dense?[rows[i]] ?? 1)
                    : own[sparse.Codes[rows[i]]] * sparse.Values[rows[i]];
        }
    }
}
