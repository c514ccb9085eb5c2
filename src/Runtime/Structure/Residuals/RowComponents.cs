using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Structure;

/// <summary>
/// Where a model is not Gaussian throughout, each correlation becomes a cluster after the model's own. Its levels are
/// the blocks, and it has a term for each position. A Gaussian response moves its whole residual there.
/// </summary>
/// <remarks>Derived in docs/mathematics.md#correlated-residuals.</remarks>
internal static class RowComponents
{
    public const int MaxTerms = 64;

    /// <summary>The share of a Gaussian response's spread that stays in its λ, as no kernel takes a λ of zero.</summary>
    private const double Remainder = 1e-6;

    /// <summary>Whether the model needs none, as its residuals are jointly normal.</summary>
    public static bool AreExact(ModelDesign design) =>
        design.Responses.All(response => response.Ir.IsQuadratic)
        && design.Clusters.All(cluster => cluster.Ir.Mixture is null);

    /// <summary>Whether the family leaves the variance of a row's component unidentified, so that it is one.</summary>
    public static bool HasUnitVariance(ResponseDesign response) =>
        response.Ir.Family.Outcomes == OutcomeKind.Categories
        || (
            response.Ir.Family.Outcomes == OutcomeKind.Proportions
            && (response.Weights is null || response.Ir.Outcome is ValueOutcome { Trials: null })
            && Array.TrueForAll(response.Y, y => y is 0 or 1)
        );

    /// <summary>The design with those clusters, and the covariance of each.</summary>
    public static (ModelDesign Design, RowCovariance[] Covariances) AddTo(ModelDesign design)
    {
        List<ClusterDesign> clusters = [.. design.Groupings];
        int own = clusters.Count;
        RandomDesign Shifted(RandomDesign terms) =>
            terms.Cluster < own ? terms : terms with { Cluster = terms.Cluster + design.Correlations.Length };
        ResponseDesign[] responses = design.Responses.Map(response =>
            response with
            {
                Random = [.. response.Random.Map(Shifted)],
            }
        );
        List<RowCovariance> covariances = [];
        foreach (var correlation in design.Correlations)
        {
            double[] positions = correlation.Positions();
            Require(correlation, positions.Length, responses);
            foreach (int r in correlation.Responses)
            {
                var terms = Terms(correlation, positions, r, responses[r], clusters.Count);
                responses[r] = WithoutResidual(responses[r], design.Constants) with
                {
                    Random = [.. responses[r].Random.Add(terms).OrderBy(random => random.Cluster)],
                };
            }
            var ir = new ClusterIr(
                correlation.Ir.Text,
                [],
                new(CovarianceKind.Unstructured),
                null,
                correlation.Ir.Span
            );
            clusters.Add(
                new ClusterDesign(ir, Indices(correlation.Blocks).Map(block => Count(block + 1))) { IsOfRows = true }
            );
            covariances.Add(new RowCovariance(correlation, correlation.Responses.Map(r => Given(responses[r]))));
        }
        return (
            design with
            {
                Responses = [.. responses],
                Clusters = [.. clusters, .. design.Clusters[own..]],
            },
            [.. covariances]
        );
    }

    private static void Require(CorrelationDesign correlation, int terms, ResponseDesign[] responses)
    {
        var ir = correlation.Ir;
        if (terms > MaxTerms)
            throw new DiagnosticException(
                CorrelationProblems.TooManyTimes.At(
                    ir.Span,
                    $"`{ir.Text}` has {Count(terms, "time")}, and takes at most {MaxTerms} unless the model is Gaussian throughout",
                    "round the times, or use a random slope in place of the correlation"
                )
            );
        foreach (var response in correlation.Responses.Map(r => responses[r].Ir))
        {
            if (response.IsWeightedNormal || response.Curve is not null)
                throw new DiagnosticException(
                    CorrelationProblems.Unsupported(
                        null,
                        response.Curve is null
                            ? $"a model that is not Gaussian throughout, with a formula for the dispersion of {Quote(response.Name)},"
                            : $"the nonlinear mean of {Quote(response.Name)}",
                        ir,
                        "remove one of the two"
                    )
                );
        }
    }

    private static double? Given(ResponseDesign response) =>
        response.Declared is { } declared
            ? (declared.Dispersion is { } whole ? Math.Sqrt(whole * (1 - Remainder)) : null)
        : HasUnitVariance(response) ? 1
        : null;

    private static RandomDesign Terms(
        CorrelationDesign correlation,
        double[] positions,
        int index,
        ResponseDesign response,
        int cluster
    )
    {
        int count = response.Y.Length;
        bool isSerial = correlation.Ir.Time is not null;
        double[]? weights = response.Ir.IsQuadratic ? response.Weights : null;
        int[] levels = new int[count];
        double[][] columns = Indices(isSerial ? positions.Length : 1).Map(_ => new double[count]);
        for (int block = 0; block < correlation.Blocks; block++)
        {
            foreach (var (owner, row, position) in correlation.Block(block))
            {
                if (owner != index)
                    continue;
                levels[row] = block;
                columns[isSerial ? Array.BinarySearch(positions, position) : 0][row] =
                    1 / Math.Sqrt(weights?[row] ?? 1);
            }
        }
        return new RandomDesign(
            cluster,
            levels,
            [
                .. columns.Map(
                    (column, t) =>
                        new DesignColumn($"row {t + 1}", "row", isSerial || weights is not null ? column : null)
                ),
            ]
        );
    }

    private static ResponseDesign WithoutResidual(ResponseDesign response, FittedConstants constants)
    {
        if (!response.Ir.IsQuadratic)
            return response;
        double mean = Simd.Sum(response.Y) / response.Y.Length;
        double spread = response.Y.Map((y, i) => (y - mean) * (y - mean) * (response.Weights?[i] ?? 1)).Average();
        if (response.Ir.Dispersion is null && !(spread > 0))
            throw new DiagnosticException(FitErrors.NoDispersion(response.Ir));
        var ir = response.Ir with { Dispersion = Remainder * (response.Ir.Dispersion ?? spread) };
        lock (constants)
            constants.Levels[ir] = constants.Levels[response.Ir];
        return response with { Ir = ir, Declared = response.Ir };
    }
}
