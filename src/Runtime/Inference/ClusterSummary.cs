using CondInf.Model.Diagnostics;
using CondInf.Runtime.Components;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;

namespace CondInf.Runtime.Inference;

/// <summary>One cluster's Σ in the user's terms, with intervals, and with what is on the boundary or undetermined named.</summary>
internal sealed class ClusterSummary(ClusterModel cluster, Estimation estimation)
{
    /// <summary>A direction of u is empty if the levels' predictions along it have less than this share of its variance.</summary>
    private const double Empty = 1e-7;

    /// <summary>Eliminating the levels loses the square of this ratio in precision.</summary>
    private const double MostSignalToNoise = 3e5;

    private readonly double[] x = estimation.Optimum.X;
    private readonly int terms = cluster.Terms.Length;
    private readonly Posterior posterior = estimation.Posteriors[cluster.Index];

    public ClusterFit Describe(List<Diagnostic> warnings)
    {
        var (loading, rank) = WithoutEmptyDirections();
        var covariance = loading.Gram();
        var moves = estimation.Optimum.Propagate(point => DeviationsAndCorrelations(cluster.UserLoading(point).Gram()).Values);
        var values = DeviationsAndCorrelations(covariance);

        List<string> undetermined = [];
        Estimate Entry(int i, int j)
        {
            var move = moves.Row((i * terms) + j);
            double value = values[i, j], error = Math.Sqrt(Simd.Dot(move, move));
            bool onBoundary = i == j ? value == 0 : !(Math.Abs(value) < 1 - 1e-6);
            if (!onBoundary && estimation.Optimum.IsUndetermined(move))
            {
                undetermined.Add(i == j ? $"the variance of `{cluster.TermName(i)}`" : $"the correlation of `{cluster.TermName(j)}` and `{cluster.TermName(i)}`");
                return Estimate.Bare(value);
            }
            var estimate = onBoundary ? Estimate.Bare(value) : i == j ? Intervals.OnLogScale(value, error / value) : Intervals.OfCorrelation(value, error);
            double Function(double[] point) => DeviationsAndCorrelations(cluster.UserLoading(point).Gram())[i, j];
            return (double.IsNaN(value) ? null : estimation.Profile)?.Refine(estimate, Function, i == j ? 0 : -1, i == j ? double.PositiveInfinity : 1, i == j ? Noise(i) : 0.3) ?? estimate;
        }
        Estimate?[][] lower = Indices(terms).Map(i => Indices(i + 1).Map(j => i == j || cluster.MayCorrelate(i, j) ? Entry(i, j) : null));

        int sharpest = Descending(Indices(terms).Map(SignalToNoise))[0];
        if (SignalToNoise(sharpest) > MostSignalToNoise)
            warnings.Add(FitWarnings.Rounding(cluster.Ir, cluster.TermName(sharpest), SignalToNoise(sharpest)));
        if (rank < terms)
            warnings.Add(FitWarnings.SingularCovariance(cluster.Ir, rank, terms, Indices(terms).Filter(t => values[t, t] == 0).Map(cluster.TermName)));
        if (undetermined.Count > 0)
            warnings.Add(FitWarnings.Undetermined(cluster.Ir, undetermined));
        return new ClusterFit(
            cluster.Ir,
            cluster.Levels,
            [.. cluster.Terms.Map(term => new ComponentTerm(term.Ir.Name, term.Column.Name))],
            covariance.ToRows(),
            [.. lower.Map(row => row[^1]!)],
            [.. Indices(terms).Map(i => Indices(terms).Map(j => i == j ? null : lower[Math.Max(i, j)][Math.Min(i, j)]).AsSpan().ToImmutableArray())],
            [.. MixtureParameters(warnings)],
            rank < terms,
            new Lazy<ImmutableArray<LevelPrediction>>(() => [.. Indices(cluster.Levels).Map(level => Predict(loading, level))]))
        {
            OutlierWeights = [.. posterior.OutlierWeights?.Map((weight, level) => (cluster.Design.Levels[level], weight)) ?? []],
        };
    }

    /// <summary>Standard deviations on the diagonal, and correlations beside it.</summary>
    private static Matrix DeviationsAndCorrelations(Matrix covariance) => Matrix.Of(covariance.Rows, covariance.Rows, (i, j) =>
        i == j ? Math.Sqrt(covariance[i, i]) : Math.Clamp(covariance[i, j] / Math.Sqrt(covariance[i, i]) / Math.Sqrt(covariance[j, j]), -1, 1));

    private double SignalToNoise(int term) => Math.Sqrt(cluster.Loading(x).Gram()[term, term] * estimation.MeanInformation[cluster.Index][term, term]);

    /// <summary>The standard error of a level's own estimate of a term, if it had no other.</summary>
    private double Noise(int term)
    {
        var (group, first) = (cluster.Terms[term].Group, term - cluster.Terms[term].Index);
        var information = estimation.MeanInformation[cluster.Index].Slice(first, first, group.Width, group.Width);
        return 1 / Math.Sqrt(group.Basis.Triangle.Transposed().Around(information)[term - first, term - first]);
    }

    /// <summary>A search only approaches the boundary. This puts Λ on it, so that a zero variance is reported as zero.</summary>
    private (Matrix Loading, int Rank) WithoutEmptyDirections()
    {
        var loading = cluster.UserLoading(x);
        var spread = posterior.MeanSquare(withCovariance: false);
        int rank = Math.Min(terms, spread.Eigen().Values.Filter(share => share > Empty).Length);
        var explained = loading.Around(spread);
        for (int t = 0; t < terms && rank < terms; t++)
        {
            double variance = Simd.Dot(loading.Row(t), loading.Row(t));
            if (explained[t, t] <= Empty * variance || variance <= Empty * Noise(t) * Noise(t))
                loading.Row(t).Clear();
        }

        // Fewer levels than terms cannot fill every direction, even where a structured Σ is regular.
        bool unfillable = cluster.Levels <= terms + 1 && cluster.Ir.Covariance.Kind != Model.Ir.CovarianceKind.Unstructured;
        return (loading, unfillable ? terms - loading.Gram().Diagonal().AsSpan().Count(0) : rank);
    }

    private IEnumerable<ParameterFit> MixtureParameters(List<Diagnostic> warnings)
    {
        int free = 0;
        foreach (var (parameter, given) in cluster.Mixture?.Ir.Parameters ?? [])
        {
            int index = cluster.MixtureOffset + free;
            yield return given is { } value
                ? new ParameterFit(parameter.Name, Estimate.Bare(value), IsEstimated: false)
                : Intervals.OnOwnScale(cluster.Mixture!.Free[free++], x[index], estimation.Optimum.StandardError(index), estimation.Profile, index, limit =>
                    warnings.Add(FitWarnings.MixtureAtLimit(cluster.Ir, parameter.Name, limit)));
        }
    }

    private LevelPrediction Predict(Matrix loading, int level)
    {
        var unshrunken = cluster.Terms.Map(term => estimation.Unshrunken(term, level));
        return new LevelPrediction(
            cluster.Design.Levels[level],
            [.. loading * posterior.Mean(level)],
            [.. loading.Around(new Matrix(cluster.Unknowns, cluster.Unknowns, [.. posterior.Covariance(level)])).Diagonal()],
            [.. unshrunken.Map(effect => effect.Value)],
            [.. unshrunken.Map(effect => effect.Variance)]);
    }
}
