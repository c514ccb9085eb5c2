using System.Text.Json.Serialization;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>
/// Henderson's equations H in u and β at the fitted values, as the cross products that they are made of. Their inverse
/// is the covariance of the prediction errors: exactly for a linear normal model at a known Σ, and else by the normal
/// approximation.
/// </summary>
/// <param name="Widths">The unknowns of one level, for each cluster.</param>
/// <param name="Scales">
/// For each cluster, the prior variance of each level's u: E[s | data] for a mixture, and empty for one.
/// </param>
internal sealed record LevelEquations(
    int[] Levels,
    int[] Widths,
    double[][] Scales,
    int Coefficients,
    ProductBlocks[] Products
)
{
    /// <summary>For each cluster with related levels, B with A⁻¹ = B'B. Null if there is none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Dictionary<int, SparseRows>? Relationships { get; init; }

    /// <param name="isObserved">
    /// Takes the observed curvature of a response that is not plain, which may not be positive.
    /// </param>
    public static LevelEquations Of(FittedState solution, bool isObserved)
    {
        var problem = solution.Problem;
        var clusters = solution.Problem.Components.Clusters;
        return new LevelEquations(
            [.. clusters.Select(cluster => cluster.Levels)],
            problem.Components.Unknowns,
            [.. solution.Estimates.Posteriors.Select(posterior => posterior.OutlierWeights ?? [])],
            solution.FirstFixed(problem.Responses.Length),
            problem.Residuals is null
                ?
                [
                    .. Enumerable
                        .Range(0, problem.Responses.Length)
                        .SelectMany(r => ProductsOf(solution, r, isObserved)),
                ]
                : CorrelatedProducts.Of(problem, solution.Estimates.Optimum.X)
        )
        {
            Relationships = problem.Components.Related is null
                ? null
                : clusters
                    .Where(cluster => cluster.IsRelated)
                    .ToDictionary(cluster => cluster.Index, cluster => cluster.Design.Relationship!.Root),
        };
    }

    /// <summary>
    /// Around a wrapper the kernel's information is only a guide, and the observed curvature is right: an extra zero
    /// says nothing of its level.
    /// </summary>
    private static double[] Curvatures(
        ResponseRows rows,
        double[] coefficients,
        FamilyParameters family,
        bool isObserved
    )
    {
        if (rows.Ir.IsPlain || !isObserved)
            return Linearisation.At(rows, coefficients, family).Products;
        return rows.Sweep(family, vectors: 0, products: true, tile =>
        {
            tile.SetLinearPredictor(coefficients);
            tile.SetDerivatives();
            tile.AddCurvatures();
        }).Products;
    }

    private static IEnumerable<ProductBlocks> ProductsOf(FittedState solution, int response, bool isObserved)
    {
        var rows = solution.Problem.Responses[response];

        Dictionary<int, Tie[]> ties = new()
        {
            [TermGroup.Fixed] =
            [
                .. Enumerable.Range(0, rows.Fixed.Width).Select(k => new Tie(k, solution.FirstFixed(response) + k, 1)),
            ],
        };
        foreach (var group in rows.Clusters)
        {
            var lambda = solution.Lambda(response, group.Cluster);
            ties[group.Cluster] =
            [
                .. lambda
                    .Values.Select((weight, at) => new Tie(at / lambda.Columns, at % lambda.Columns, weight))
                    .Where(tie => tie.Weight != 0),
            ];
        }
        double[] products = Curvatures(rows, solution.Coefficients(response), solution.Family(response), isObserved);
        BlockSide Side(TermGroup group, int[] levels) => new(group.Cluster, group.Width, levels, ties[group.Cluster]);
        return rows.Pairs.Select(pair => new ProductBlocks(
            Side(pair.First, pair.FirstLevels),
            Side(pair.Second, pair.SecondLevels),
            [.. pair.Of(products)]
        ));
    }
}

/// <summary>One response's <see cref="GroupPair"/> with its values.</summary>
internal sealed record ProductBlocks(BlockSide First, BlockSide Second, double[] Values);

/// <param name="Cluster">Or <see cref="TermGroup.Fixed"/>.</param>
/// <param name="Levels">One for each block.</param>
internal sealed record BlockSide(int Cluster, int Width, int[] Levels, Tie[] Ties);

/// <summary>An entry of Λ that is not zero.</summary>
internal sealed record Tie(int Term, int Unknown, double Weight);
