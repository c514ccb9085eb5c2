using CondInf.Runtime.Estimation;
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
    public static LevelEquations Of(FittedState solution)
    {
        var problem = solution.Problem;
        var clusters = solution.Problem.Components.Clusters;
        return new LevelEquations(
            [.. clusters.Select(cluster => cluster.Levels)],
            problem.Components.Unknowns,
            [.. solution.Estimates.Posteriors.Select(posterior => posterior.OutlierWeights ?? [])],
            solution.FirstFixed(problem.Responses.Length),
            problem.Residuals is null
                ? [.. Enumerable.Range(0, problem.Responses.Length).SelectMany(r => ProductsOf(solution, r))]
                : CorrelatedProducts.Of(problem, solution.Estimates.Optimum.X)
        );
    }

    private static IEnumerable<ProductBlocks> ProductsOf(FittedState solution, int response)
    {
        var rows = solution.Problem.Responses[response];
        var coefficients = new double[rows.CoefficientCount];
        (rows.Fixed.Basis.Triangle * solution.Pooled.Fixed[response]).CopyTo(rows.Fixed.Of(coefficients));
        Dictionary<int, Tie[]> ties = new()
        {
            [TermGroup.Fixed] =
            [
                .. Enumerable.Range(0, rows.Fixed.Width).Select(k => new Tie(k, solution.FirstFixed(response) + k, 1)),
            ],
        };
        foreach (var group in rows.Clusters)
        {
            var whole = solution.Problem.Components.Clusters[group.Cluster].Lambda(solution.Estimates.Optimum.X);
            var lambda = whole.Slice(solution.FirstTerm(response, group.Cluster), 0, group.Width, whole.Columns);
            (solution.Pooled.Unknowns[group.Cluster] * lambda.Transposed()).Values.CopyTo(group.Of(coefficients));
            ties[group.Cluster] =
            [
                .. lambda
                    .Values.Select((weight, at) => new Tie(at / lambda.Columns, at % lambda.Columns, weight))
                    .Where(tie => tie.Weight != 0),
            ];
        }
        double[] products = Linearisation.At(rows, coefficients, solution.Family(response)).Products;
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
