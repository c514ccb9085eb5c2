using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>U with H = U'U. Beyond <see cref="IFactor"/> it gives what only a direct factor can.</summary>
/// <param name="spare">Memory for an inverse beside the factor.</param>
internal sealed class CholeskyFactor(BlockCholesky cholesky, Lease lease, Func<BlockCholesky> spare) : IFactor
{
    private BlockMatrix? inverse;

    public bool HasEnded => lease.HasEnded;

    public double LogDeterminant { get; } = cholesky.LogDeterminant;

    /// <summary>How many of the last unknowns <see cref="SolveLower"/> gives as a dense vector.</summary>
    public int DenseCount => lease.Pattern.TailSize;

    private BlockCholesky Current
    {
        get
        {
            lease.ThrowIfEnded();
            return cholesky;
        }
    }

    public double[] Solve(double[] rightSide) => Current.Solve(rightSide);

    public BlockMatrix SelectedInverse()
    {
        if (inverse is null)
        {
            var copy = spare();
            lease.Values.CopyTo(copy.Storage, 0);
            copy.Invert();
            inverse = new BlockMatrix(copy.Renew());
        }
        return inverse;
    }

    public BlockMatrix IntoSelectedInverse()
    {
        Current.Invert();
        return new BlockMatrix(cholesky.Renew());
    }

    /// <summary>An entry of U's diagonal. It is zero for a dropped unknown.</summary>
    public double Pivot(int unknown) => Entry(unknown, unknown);

    /// <summary>The Schur complement on β: its information with u integrated out.</summary>
    public Matrix FixedInformation()
    {
        int first = lease.Pattern.FixedStart;
        int count = lease.Pattern.Unknowns - first;
        return Matrix.Of(count, count, (i, j) => j <= i ? Entry(first + j, first + i) : 0).Gram();
    }

    /// <summary>Solves U'x = b for a sparse b, which it uses up.</summary>
    public void SolveLower(
        SortedDictionary<int, double> rightSide,
        Dictionary<int, double> sparsePart,
        double[] densePart
    ) => Current.SolveLower(rightSide, sparsePart, densePart);

    /// <summary>A draw from N(0, H⁻¹), as H⁻¹U'ε.</summary>
    public double[] Draw(RandomSource random)
    {
        var pattern = lease.Pattern;
        var rightSide = new double[pattern.Unknowns];
        for (int row = 0; row < pattern.Unknowns; row++)
        {
            double noise = random.NextNormal();
            bool inPanel = row < pattern.TailStart;
            int end = inPanel ? pattern.PanelOf(row).First + pattern.PanelOf(row).Width : pattern.Unknowns;
            for (int column = row; column < end; column++)
                rightSide[column] += noise * Entry(row, column);
            foreach (int column in inPanel ? pattern.Columns(pattern.PanelOf(row)) : [])
                rightSide[column] += noise * Entry(row, column);
        }
        return Solve(rightSide);
    }

    private double Entry(int row, int column) => lease.Values[lease.Pattern.Locate(row, column).Offset];
}
