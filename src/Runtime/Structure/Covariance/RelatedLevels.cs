using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>Q = A⁻¹ = B'B, for a pedigree, a tree or a kinship matrix.</summary>
/// <param name="root">B</param>
/// <param name="precision">Q, with both its triangles.</param>
internal sealed class RelatedLevels(SparseRows root, SparseRows precision) : ILevelPrior
{
    public double LogDeterminant { get; } = 2 * root.Starts.AsSpan(1).Sum(end => Math.Log(root.Values[end - 1]));

    public (int[] First, int[] Second) Links
    {
        get
        {
            int count = (precision.Columns.Length - precision.Order()) / 2;
            var links = (First: new int[count], Second: new int[count]);
            for (int level = 0, next = 0; level < precision.Order(); level++)
            {
                foreach (int other in precision.ColumnsOf(level))
                {
                    if (other <= level)
                        continue;
                    links.First[next] = level;
                    links.Second[next++] = other;
                }
            }
            return links;
        }
    }

    public void AddPrecision(BlockMatrix hessian, UnknownLayout layout, int cluster)
    {
        int[] starts = layout.Starts[cluster];
        for (int level = 0; level < starts.Length; level++)
        {
            var others = precision.ColumnsOf(level);
            var values = precision.ValuesOf(level);
            for (int k = 0; k < others.Length; k++)
            {
                if (starts[others[k]] >= starts[level])
                    hessian.AddScaledIdentity(starts[level], starts[others[k]], layout.Widths[cluster], values[k]);
            }
        }
    }

    public double[] Multiply(double[] unknowns, UnknownLayout layout, int cluster)
    {
        int[] starts = layout.Starts[cluster];
        double[] product = [.. unknowns];
        for (int level = 0; level < starts.Length; level++)
        {
            var others = precision.ColumnsOf(level);
            var values = precision.ValuesOf(level);
            for (int i = 0; i < layout.Widths[cluster]; i++)
            {
                double sum = 0;
                for (int k = 0; k < others.Length; k++)
                    sum += values[k] * unknowns[starts[others[k]] + i];
                product[starts[level] + i] = sum;
            }
        }
        return product;
    }

    public Matrix CovarianceTimes(Matrix byLevel)
    {
        var product = byLevel.Copy();
        root.SolveTransposed(product);
        root.Solve(product);
        return product;
    }
}
