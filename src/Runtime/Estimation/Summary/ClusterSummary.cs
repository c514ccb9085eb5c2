using CondInf.Model.Diagnostics;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// One cluster's Σ in the user's terms, with intervals, and with what is on the boundary or undetermined named.
/// </summary>
internal sealed class ClusterSummary(ClusterModel cluster, Estimates estimates)
{
    /// <summary>
    /// A direction of u is empty if the levels' predictions along it have less than this share of its variance.
    /// </summary>
    private const double Empty = 1e-7;

    /// <summary>
    /// Eliminating the levels loses the square of this ratio in precision. The degrees of freedom, which are
    /// differences, feel it first.
    /// </summary>
    private const double MaxSignalToNoise = 5e4;

    /// <summary>
    /// Of a standard deviation that the default does not warn of. Its interval then spans a factor of ten.
    /// </summary>
    private const double MaxRelativeError = 0.6;

    private readonly double[] x = estimates.Optimum.X;
    private readonly int terms = cluster.Terms.Length;
    private readonly Posterior posterior = estimates.Posteriors[cluster.Index];
    private readonly Relationship? relationship = cluster.Design.Relationship;

    /// <summary>The inner nodes of a tree are no levels to the user.</summary>
    private int FirstShown => relationship?.Unnamed ?? 0;

    public ClusterFit Describe(List<Diagnostic> warnings)
    {
        var (lambda, rank) = WithoutEmptyDirections();
        var covariance = Covariance(lambda);
        var moves = estimates.Optimum.DeltaMethod(point =>
            DeviationsAndCorrelations(Covariance(cluster.UserLambda(point))).Values
        );
        var values = DeviationsAndCorrelations(covariance);

        List<string> undetermined = [];
        IntervalEstimate Entry(int i, int j)
        {
            var move = moves.Row((i * terms) + j);
            double value = values[i, j];
            double error = Math.Sqrt(Simd.Dot(move, move));
            bool onBoundary = i == j ? value == 0 : !(Math.Abs(value) < 1 - 1e-6);
            if (!onBoundary && estimates.Optimum.IsUndetermined(move))
            {
                undetermined.Add(
                    i == j
                        ? $"the variance of `{cluster.TermName(i)}`"
                        : $"the correlation of `{cluster.TermName(j)}` and `{cluster.TermName(i)}`"
                );
                return IntervalEstimate.Bare(value);
            }
            var estimate =
                onBoundary ? IntervalEstimate.Bare(value)
                : i == j ? Intervals.OnLogScale(value, error / value)
                : Intervals.OfCorrelation(value, error);
            double Function(double[] point) => DeviationsAndCorrelations(Covariance(cluster.UserLambda(point)))[i, j];
            return (double.IsNaN(value) ? null : estimates.Profile)?.Refine(
                estimate,
                Function,
                i == j ? 0 : -1,
                i == j ? double.PositiveInfinity : 1,
                i == j ? LevelStandardError(i) : 0.3
            )
                ?? estimate;
        }
        IntervalEstimate?[][] lower = Indices(terms)
            .Map(i => Indices(i + 1).Map(j => i == j || cluster.MayCorrelate(i, j) ? Entry(i, j) : null));

        int sharpest = Descending(Indices(terms).Map(SignalToNoise))[0];
        if (SignalToNoise(sharpest) > MaxSignalToNoise)
            warnings.Add(FitWarnings.Rounding(cluster.Ir, cluster.TermName(sharpest), SignalToNoise(sharpest)));
        if (rank < terms)
            warnings.Add(
                FitWarnings.SingularCovariance(
                    cluster.Ir,
                    rank,
                    terms,
                    Indices(terms).Filter(t => values[t, t] == 0).Map(cluster.TermName)
                )
            );
        if (undetermined.Count > 0)
            warnings.Add(FitWarnings.Undetermined(cluster.Ir, undetermined));
        int[] vague = Indices(terms).Filter(t => lower[t][t]!.StandardError > MaxRelativeError * lower[t][t]!.Value);
        if (vague.Length > 0 && rank == terms && estimates.Reason is not null)
            warnings.Add(IntegralProblems.PoorlyDetermined(cluster.Ir, vague.Map(cluster.TermName)));
        return new ClusterFit(
            cluster.Ir,
            cluster.Levels - FirstShown,
            [
                .. cluster.Terms.Map(term => new ComponentTerm(term.Ir.Name, term.Column.Name)
                {
                    Predictor = term.Ir.PredictorName(term.Column.Predictor),
                }),
            ],
            covariance.ToRows(),
            [.. lower.Map(row => row[^1]!)],
            [
                .. Indices(terms)
                    .Map(i =>
                        Indices(terms)
                            .Map(j => i == j ? null : lower[Math.Max(i, j)][Math.Min(i, j)])
                            .AsSpan()
                            .ToImmutableArray()
                    ),
            ],
            [.. MixtureParameters(warnings)],
            rank < terms,
            new Lazy<ImmutableArray<LevelPrediction>>(() =>
                [.. Indices(cluster.Levels - FirstShown).Map(shown => Predict(lambda, FirstShown + shown))]
            )
        )
        {
            ObservedLevels = cluster.ObservedLevels,
            OutlierWeights =
            [
                .. posterior.OutlierWeights?.Map((weight, level) => (cluster.Design.Levels[level], weight)) ?? [],
            ],
        };
    }

    /// <summary>Standard deviations on the diagonal, and correlations beside it.</summary>
    private static Matrix DeviationsAndCorrelations(Matrix covariance) =>
        Matrix.Of(covariance.Rows, covariance.Rows, (i, j) =>
            i == j
                ? Math.Sqrt(covariance[i, i])
                : Math.Clamp(covariance[i, j] / Math.Sqrt(covariance[i, i]) / Math.Sqrt(covariance[j, j]), -1, 1)
        );

    /// <summary>Σ, for the user's own scale of a kinship matrix.</summary>
    private Matrix Covariance(Matrix lambda) => 1 / (relationship?.Scale ?? 1) * lambda.Gram();

    private double SignalToNoise(int term) =>
        Math.Sqrt(cluster.Lambda(x).Gram()[term, term] * estimates.MeanInformation[cluster.Index][term, term]);

    /// <summary>The standard error of a level's own estimate of a term, if it had no other.</summary>
    private double LevelStandardError(int term)
    {
        var group = cluster.Terms[term].Group;
        var first = term - cluster.Terms[term].Index;
        var information = estimates.MeanInformation[cluster.Index].Slice(first, first, group.Width, group.Width);
        return 1 / Math.Sqrt(group.Basis.Triangle.Transposed().Sandwich(information)[term - first, term - first]);
    }

    /// <summary>
    /// A search only approaches the boundary. This puts Λ on it, so that a zero variance is reported as zero.
    /// </summary>
    private (Matrix Loading, int Rank) WithoutEmptyDirections()
    {
        var lambda = cluster.UserLambda(x);
        var meanSquare = posterior.MeanSquare(withCovariance: false);
        int rank = cluster.Rank(meanSquare, Empty);
        var explained = lambda.Sandwich(meanSquare);
        for (int t = 0; t < terms && rank < terms; t++)
        {
            double variance = Simd.Dot(lambda.Row(t), lambda.Row(t));
            if (
                explained[t, t] <= Empty * variance
                || variance <= Empty * LevelStandardError(t) * LevelStandardError(t)
            )
                lambda.Row(t).Clear();
        }

        // Fewer levels than terms cannot fill every direction, even where a structured Σ is regular.
        bool unfillable =
            cluster.Levels <= terms + 1 && cluster.Ir.Covariance.Kind != Model.Ir.CovarianceKind.Unstructured;
        return (lambda, unfillable ? terms - lambda.Gram().Diagonal().AsSpan().Count(0) : rank);
    }

    private IEnumerable<ParameterFit> MixtureParameters(List<Diagnostic> warnings)
    {
        int free = 0;
        foreach (var (parameter, given) in cluster.Mixture?.Ir.Parameters ?? [])
        {
            int index = cluster.MixtureOffset + free;
            yield return given is { } value
                ? new ParameterFit(parameter.Name, IntervalEstimate.Bare(value), IsEstimated: false)
                : Intervals.OnOwnScale(
                    cluster.Mixture!.Free[free++],
                    x[index],
                    estimates.Optimum.StandardError(index),
                    estimates.Profile,
                    index,
                    limit => warnings.Add(FitWarnings.MixtureAtLimit(cluster.Ir, parameter.Name, limit))
                );
        }
    }

    private LevelPrediction Predict(Matrix lambda, int level)
    {
        var unshrunken = cluster.Terms.Map(term => estimates.Unshrunken(term, level));
        double[] errors = lambda
            .Sandwich(new Matrix(cluster.Unknowns, cluster.Unknowns, [.. posterior.Covariance(level)]))
            .Diagonal();
        return new LevelPrediction(
            cluster.Design.Levels[level],
            [.. lambda * posterior.Mean(level)],
            [.. errors],
            [.. unshrunken.Map(effect => effect.Value)],
            [.. unshrunken.Map(effect => effect.Variance)]
        )
        {
            Accuracy = relationship is null
                ? []
                : [.. errors.Map((error, t) => Accuracy(error, relationship.Variances[level], lambda.Row(t)))],
        };
    }

    /// <summary>The correlation of a prediction with the true component. NaN if that has no variance.</summary>
    private static double Accuracy(double errorVariance, double ownRelationship, ReadOnlySpan<double> loading) =>
        Math.Sqrt(Math.Max(0, 1 - (errorVariance / (ownRelationship * Simd.Dot(loading, loading)))));
}
