using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>The laws of all clusters. Their parameters open the parameter vector of every objective.</summary>
internal sealed class ComponentModel(ImmutableArray<ClusterModel> clusters, ImmutableArray<ResponseRows> responses)
{
    public ImmutableArray<ClusterModel> Clusters { get; } = clusters;

    public int Parameters { get; } = clusters.Sum(cluster => cluster.Parameters);

    public int[] Unknowns => Clusters.Map(cluster => cluster.Unknowns);

    /// <summary>The unknowns of one level of every cluster.</summary>
    public int Dimensions => Clusters.Sum(cluster => cluster.Unknowns);

    /// <summary>The clusters that are no curves. They come first, so their indices hold.</summary>
    public ClusterModel[] Groupings => Clusters.Filter(cluster => !cluster.IsSmooth);

    /// <summary>Those of the groupings that the model names, without the components of the rows.</summary>
    public ClusterModel[] Declared => Clusters.Filter(cluster => cluster.Design.IsGrouping);

    public ClusterModel[] Smooths => Clusters.Filter(cluster => cluster.IsSmooth);

    public bool HasMixture => Clusters.Any(cluster => cluster.Mixture is not null);

    /// <summary>The first cluster with a pedigree, a tree or a kinship matrix.</summary>
    public ClusterModel? Related => Clusters.FirstOrDefault(cluster => cluster.IsRelated);

    /// <summary>Kept for <see cref="Problem.FactorOperations"/>.</summary>
    public double? FactorOperations { get; set; }

    public Matrix[] Lambdas(double[] x) => Clusters.Map(cluster => cluster.Lambda(x));

    public ScaleRule[] Rules(double[] x) => Clusters.Map(cluster => cluster.Rule(x));

    public Matrix[] ZeroLambdas() => Clusters.Map(cluster => new Matrix(cluster.Terms.Length, cluster.Unknowns));

    /// <summary>The log determinant of the precision of all u.</summary>
    public double LogPrecision => Clusters.Sum(cluster => cluster.Unknowns * cluster.Prior.LogDeterminant);

    /// <summary>Adds the precision of all u to H.</summary>
    public void AddPrecision(BlockMatrix hessian, UnknownLayout layout)
    {
        foreach (var cluster in Clusters)
            cluster.Prior.AddPrecision(hessian, layout, cluster.Index);
    }

    /// <summary>The precision of all u times a vector. The result must not be written to.</summary>
    public double[] PrecisionTimes(double[] unknowns, UnknownLayout layout)
    {
        foreach (var cluster in Clusters)
            unknowns = cluster.Prior.Multiply(unknowns, layout, cluster.Index);
        return unknowns;
    }

    public ClusterModel Owner(int parameter) => Clusters.Last(cluster => cluster.Offset <= parameter);

    public bool IsMixtureParameter(int parameter) =>
        parameter < Parameters && parameter >= Owner(parameter).MixtureOffset;

    /// <summary>
    /// For each cluster, the mean of Z'WZ over its levels. It sets the scale of starts and steps, so the empty column
    /// of an aliased term borrows that of the first term.
    /// </summary>
    public Matrix[] MeanInformation(double[][] products) =>
        [
            .. Clusters.Map(cluster =>
                Matrix.BlockDiagonal(
                    cluster
                        .Terms.Filter(term => term.Index == 0)
                        .Map(term =>
                        {
                            var pair = responses[term.Response].Pair(term.Group, term.Group);
                            var sum = new Matrix(term.Group.Width, term.Group.Width);
                            for (int level = 0; level < pair.Blocks; level++)
                                Simd.AddScaled(
                                    sum.Values,
                                    1.0 / cluster.ObservedLevels,
                                    pair.Of(products[term.Response], level)
                                );
                            foreach (int empty in term.Group.Basis.Empty)
                                sum[empty, empty] = sum[0, 0];
                            return sum;
                        })
                )
            ),
        ];

    /// <summary>
    /// The information on the parameters if the levels were independent and all alike: (q/2) tr(V⁻¹ Σᵢ V⁻¹ Σⱼ), with V
    /// = Σ + D⁻¹. That vanishes at a singular Σ, where a term of the size of the score's own noise, √q, takes over.
    /// </summary>
    public Matrix ApproximateHessian(double[] x, Matrix[] meanInformation)
    {
        var approximation = new Matrix(Parameters, Parameters);
        foreach (var cluster in Clusters)
        {
            var lambda = cluster.Lambda(x);
            var whiten = (lambda.Gram() + meanInformation[cluster.Index].Inverse())
                .Cholesky()
                .TriangularInverse()
                .Transposed();
            Matrix[] slopes = cluster.Derivatives(x).Map(derivative => whiten * derivative);
            var whitened = (whiten * lambda).Transposed();
            Matrix[] changes = Array.ConvertAll(slopes, slope => (slope * whitened).Symmetrised());
            approximation.Paste(
                cluster.Offset,
                cluster.Offset,
                Matrix.Of(slopes.Length, slopes.Length, (i, j) =>
                    (2 * cluster.ObservedLevels * Simd.Dot(changes[i].Values, changes[j].Values))
                    + (0.1 * Math.Sqrt(cluster.ObservedLevels) * Simd.Dot(slopes[i].Values, slopes[j].Values))
                )
            );
            for (int p = cluster.MixtureOffset; p < cluster.Offset + cluster.Parameters; p++)
                approximation[p, p] = 0.1 + (0.005 * cluster.Levels);
        }
        return approximation;
    }
}
