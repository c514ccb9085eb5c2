using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// Chooses the columns of X that the arithmetic uses, with as little copying as is safe: the user's own if they are
/// well conditioned; else orthonormal ones beside the sparse terms; and only if even those are nearly dependent,
/// orthonormal ones throughout.
/// </summary>
/// <param name="columns">In the response's order of rows.</param>
/// <param name="layOut">The response with a given basis.</param>
internal sealed class FixedBasis(DesignColumn[] columns, Tiling tiling, Func<Basis, ResponseRows> layOut)
{
    /// <summary>
    /// Shares of a column's sum of squares that the earlier ones leave. Cross products cannot tell less than the last
    /// from zero.
    /// </summary>
    private const double WellConditioned = 1e-3,
        Tolerable = 1e-6,
        Aliased = 1e-12;

    /// <summary>What rounding may leave of an aliased column whose root mean square is one.</summary>
    private const double Rounding = 1e-11;

    private readonly int rowCount = tiling.Starts[^1];

    public ResponseRows Choose()
    {
        int[] all = Indices(columns.Length);
        var (rows, shares) = Try(all, orthonormal: false);
        if (Array.TrueForAll(shares, share => share > WellConditioned))
            return rows;
        if (Array.Exists(columns, column => column.Sparse is not null))
        {
            double[] sizes = rows.Fixed.Basis.Sizes;
            (rows, shares) = Try(all, orthonormal: true);
            if (Array.Exists(shares, share => share <= Aliased))
                (rows, shares) = Try(
                    Indices(shares.Length).Filter(c => !(shares[c] <= Aliased)).Map(c => rows.Fixed.Basis.Kept[c]),
                    orthonormal: true
                );
            if (Array.TrueForAll(shares, share => share > Tolerable) && SpansTheRest(rows, sizes))
                return rows;
            if (
                DesignLimits.Check(rows.Ir, rowCount, columns.Length, 2 * columns.Length, () =>
                    "centre the covariates that nearly repeat a factor or interact with one"
                ) is
                { } refusal
            )
                throw new DiagnosticException(refusal);
        }
        return layOut(Basis.Orthonormal(columns.Map(column => column.Values), rowCount));
    }

    /// <summary>
    /// Also gives each column's share, which is NaN at a size whose cross products may overflow or vanish.
    /// </summary>
    private (ResponseRows Rows, double[] Shares) Try(int[] chosen, bool orthonormal)
    {
        var basis = orthonormal
            ? WithDenseOrthonormal(chosen)
            : new Basis(
                chosen.Map(c => columns[c].Dense),
                chosen,
                Matrix.Identity(chosen.Length),
                new double[chosen.Length]
            );
        var rows = layOut(basis with { SparseTerms = SparseTermsOf(basis.Kept) });
        var gram = rows.FixedBlock(rows.UnitProducts);
        double[] squares = gram.Diagonal();
        for (int c = 0; c < squares.Length; c++)
            basis.Sizes[c] = Math.Sqrt(squares[c] / rowCount);
        var factor = Matrix
            .Of(gram.Rows, gram.Rows, (i, j) =>
                gram[i, j] == 0 ? 0 : gram[i, j] / Math.Sqrt(squares[i]) / Math.Sqrt(squares[j])
            )
            .Cholesky(Aliased);
        return (
            rows,
            squares.Map(
                (square, c) =>
                    square is > 1e-60 and < 1e60
                    || columns[basis.Kept[c]].Values?.AsSpan().ContainsAnyExcept(0) is false
                        ? factor[c, c] * factor[c, c]
                        : double.NaN
            )
        );
    }

    /// <summary>
    /// Whether the dropped columns are truly aliased: in cross products a time stamp passes for a constant.
    /// One sum of them all serves, with irrational weights so that their residuals do not cancel.
    /// </summary>
    /// <param name="sizes">Of the user's columns.</param>
    private bool SpansTheRest(ResponseRows rows, double[] sizes)
    {
        int[] dropped = rows.Fixed.Basis.Dropped(columns.Length).Filter(c => sizes[c] > 0);
        if (dropped.Length == 0)
            return true;
        var sum = new double[rowCount];
        DesignColumn.AddPredictor(
            [.. dropped.Map(c => columns[c])],
            dropped.Map(c => (2 + Math.Sin(c)) / sizes[c]),
            RowSet.All(rowCount),
            sum
        );
        return new Regression(rows).Of(sum).Residual < Rounding;
    }

    private Basis WithDenseOrthonormal(int[] chosen)
    {
        int[] dense = chosen.Filter(c => columns[c].Sparse is null);
        var part = Basis.Orthonormal(dense.Map(c => columns[c].Dense), rowCount);
        int[] keptDense = part.Kept.Map(k => dense[k]);
        int[] kept = chosen.Filter(c => columns[c].Sparse is not null || keptDense.Contains(c));
        int[] place = kept.Map(c => Array.IndexOf(keptDense, c));
        var triangle = Matrix.Of(kept.Length, kept.Length, (i, j) => place[i] >= 0 && place[j] >= 0
                ? part.Triangle[place[i], place[j]]
            : i == j ? 1
            : 0);
        return new Basis(place.Map(p => p < 0 ? null : part.Columns[p]), kept, triangle, new double[kept.Length]);
    }

    private SparseTerm?[] SparseTermsOf(int[] kept)
    {
        var terms = new SparseTerm?[kept.Length];
        for (int k = 0; k < kept.Length; k += terms[k]?.Count ?? 1)
        {
            if (columns[kept[k]].Sparse is not { } term)
                continue;
            int[] places = kept.Filter(c => ReferenceEquals(columns[c].Sparse, term)).Map(c => columns[c].Place);
            var own = places.Length == term.Count ? term : term.Only(places);
            Array.Fill(
                terms,
                new SparseTerm(own.Count, own.Codes, new IndexRuns(own.Codes, tiling), own.Values),
                k,
                own.Count
            );
        }
        return terms;
    }
}
