using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Results;

/// <summary>The mean and covariance of u given the data, for each level of one cluster.</summary>
internal sealed class Posterior(int levels, int width)
{
    private readonly double[] means = new double[levels * width],
        covariances = new double[levels * width * width];

    /// <summary>E[s | data] for each level of a mixture.</summary>
    public double[]? OutlierWeights { get; set; }

    /// <summary>The normal law with the given mode and the selected inverse of the system.</summary>
    public static Posterior From(UnknownLayout layout, BlockMatrix inverse, int cluster, double[] unknowns)
    {
        int[] starts = layout.Starts[cluster];
        int width = layout.Widths[cluster];
        var posterior = new Posterior(starts.Length, width);
        for (int level = 0; level < starts.Length; level++)
        {
            unknowns.AsSpan(starts[level], width).CopyTo(posterior.Mean(level));
            inverse.CopyDiagonalBlock(starts[level], width, posterior.Covariance(level));
        }
        return posterior;
    }

    /// <summary>Level by level.</summary>
    public double[] Means => means;

    public Span<double> Mean(int level) => means.AsSpan(level * width, width);

    public Span<double> Covariance(int level) => covariances.AsSpan(level * width * width, width * width);

    /// <summary>The mean over the levels of E[u]E[u]', or with the covariances of E[uu'].</summary>
    public Matrix MeanSquare(bool withCovariance)
    {
        var sum = new Matrix(width, width);
        for (int level = 0; level < levels; level++)
        {
            for (int i = 0; i < width; i++)
            {
                for (int j = 0; j < width; j++)
                    sum[i, j] +=
                        (means[(level * width) + i] * means[(level * width) + j])
                        + (withCovariance ? covariances[(((level * width) + i) * width) + j] : 0);
            }
        }
        return 1.0 / levels * sum;
    }
}
