using System.Runtime.CompilerServices;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// The linear map from the cross products C of one pair of groups to their share Λ₁'CΛ₂ of the system, with its two
/// adjoints. It is one short list of entries, applied to every block. It has scratch space, so it serves one thread.
/// </summary>
internal sealed class PairPlacement
{
    private readonly GroupPair pair;
    private readonly GroupPlacement first,
        second;
    private readonly Entry[] entries;
    private readonly double[] scratch;

    /// <summary>A negative stride marks a block that is stored transposed, as its second level comes first.</summary>
    private readonly (int Offset, int Stride)[] blocks;

    public PairPlacement(GroupPair pair, GroupPlacement first, GroupPlacement second, FactorPattern pattern)
    {
        this.pair = pair;
        this.first = first;
        this.second = second;
        entries = new Entry[first.LambdaEntries.Length * second.LambdaEntries.Length];
        for (int e = 0; e < entries.Length; e++)
        {
            var ((a, i), (b, j)) = (
                first.LambdaEntries[e / second.LambdaEntries.Length],
                second.LambdaEntries[e % second.LambdaEntries.Length]
            );
            entries[e] = new Entry((a * pair.Second.Width) + b, i, j);
        }
        scratch = new double[entries.Length];
        blocks = new (int, int)[entries.Length == 0 ? 0 : pair.Blocks];
        for (int block = 0; block < blocks.Length; block++)
        {
            int row = first.Starts[pair.FirstLevels[block]];
            int column = second.Starts[pair.SecondLevels[block]];
            var (offset, stride) = pattern.Locate(Math.Min(row, column), Math.Max(row, column));
            blocks[block] = (offset, row > column ? -stride : stride);
        }
    }

    /// <summary>H += scale · Λ₁'CΛ₂</summary>
    public void Assemble(double[] products, Matrix[] lambdas, double scale, double[] storage)
    {
        var factors = Factors(lambdas, scale);
        for (int block = 0, source = pair.Offset, size = pair.BlockSize; block < blocks.Length; block++, source += size)
        {
            var (offset, stride) = blocks[block];
            for (int e = 0; e < entries.Length; e++)
                storage[offset + entries[e].Place(stride)] += factors[e] * products[source + entries[e].Source];
        }
    }

    /// <summary>Writes Λ₁KΛ₂' in the layout of the cross products.</summary>
    public void Expand(double[] storage, Matrix[] lambdas, double[] products)
    {
        var factors = Factors(lambdas, 1);
        for (int block = 0, source = pair.Offset, size = pair.BlockSize; block < blocks.Length; block++, source += size)
        {
            var (offset, stride) = blocks[block];
            for (int e = 0; e < entries.Length; e++)
                products[source + entries[e].Source] += factors[e] * storage[offset + entries[e].Place(stride)];
        }
    }

    /// <summary>
    /// Returns this pair's share of scale · tr(KH), for a symmetric K in the storage, and adds its derivative in the
    /// loadings.
    /// </summary>
    public double Trace(double[] storage, double[] products, Matrix[] lambdas, double scale, Matrix[] gradients)
    {
        double[] sums = scratch;
        Array.Clear(sums);
        for (int block = 0, source = pair.Offset, size = pair.BlockSize; block < blocks.Length; block++, source += size)
        {
            var (offset, stride) = blocks[block];
            for (int e = 0; e < entries.Length; e++)
                sums[e] += products[source + entries[e].Source] * storage[offset + entries[e].Place(stride)];
        }
        double trace = 0;
        double weight = pair.IsDiagonal ? scale : 2 * scale;
        for (int e = 0; e < entries.Length; e++)
        {
            var (left, right) = Math.DivRem(e, second.LambdaEntries.Length);
            double a = first.Lambda(lambdas, left);
            double b = second.Lambda(lambdas, right);
            trace += weight * sums[e] * a * b;
            first.AddToLambda(gradients, left, weight * sums[e] * b);
            second.AddToLambda(gradients, right, weight * sums[e] * a);
        }
        return trace;
    }

    private double[] Factors(Matrix[] lambdas, double scale)
    {
        double[] factors = scratch;
        for (int e = 0; e < factors.Length; e++)
            factors[e] =
                scale
                * first.Lambda(lambdas, e / second.LambdaEntries.Length)
                * second.Lambda(lambdas, e % second.LambdaEntries.Length);
        return factors;
    }

    private readonly record struct Entry(int Source, int Row, int Column)
    {
        [MethodImpl(Simd.Inline)]
        public int Place(int stride) => stride > 0 ? (Row * stride) + Column : Row - (Column * stride);
    }
}
