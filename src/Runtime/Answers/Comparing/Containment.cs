using CondInf.Model.Ir;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>
/// Whether one model is a special case of another, judged by their columns and densities and not by how they are
/// written.
/// </summary>
internal static class Containment
{
    /// <summary>
    /// How many of the larger model's parameters the smaller holds at the end of their range; null if it is no special
    /// case.
    /// </summary>
    public static int? BoundaryParameters(Problem smaller, Problem larger)
    {
        int? boundary = OfCorrelations(smaller, larger);
        foreach (var rows in smaller.Responses)
        {
            var other = larger.Responses.First(candidate => candidate.Ir.Name == rows.Ir.Name);
            boundary += Spans(rows, other) ? OfFamily(rows, other) : null;
        }
        // A curve is a straight line at a variance of zero.
        var curves = smaller.Components.Smooths;
        boundary += curves.All(curve => larger.Components.Smooths.Any(other => SameSmooth(curve, other)))
            ? larger.Components.Smooths.Length - curves.Length
            : null;
        var partners = smaller.Components.Groupings.ToDictionary(
            cluster => cluster,
            cluster => larger.Components.Groupings.FirstOrDefault(other => SameLevels(smaller, cluster, larger, other))
        );
        foreach (var (cluster, other) in partners)
            boundary += other is null ? null : OfCovariance(cluster, other) + OfMixture(cluster, other);

        // Without its variance, a new cluster's tails and factors have no meaning, and the statistic no known law.
        foreach (var added in larger.Components.Groupings.Except(partners.Values))
            boundary +=
                added!.Mixture is { Free.Length: > 0 } || added.Ir.Covariance.Kind > CovarianceKind.Diagonal
                    ? null
                    : added.Terms.Length;
        return boundary;
    }

    /// <summary>No correlation is an inner point of every kind but the exponential, whose range is then zero.</summary>
    private static int? OfCorrelations(Problem smaller, Problem larger)
    {
        var own = smaller.Design.Correlations.Select(design => design.Ir).ToList();
        var others = larger.Design.Correlations.Select(design => design.Ir).ToList();
        if (smaller.Residuals is null && larger.Residuals is null)
            return own.Select(ir => ir.Text).ToHashSet().SetEquals(others.Select(ir => ir.Text)) ? 0 : null;

        static bool Holds(CorrelationIr large, CorrelationIr small) =>
            small.Responses.All(large.Responses.Contains)
            && (large.Time?.Label, large.Within?.Name) == (small.Time?.Label, small.Within?.Name)
            && (large.Kind == small.Kind || large.Kind == CorrelationKind.Unstructured);
        return own.TrueForAll(small => others.Exists(large => Holds(large, small)))
            ? others.Count(large =>
                large.Kind == CorrelationKind.Exponential && !own.Exists(small => Holds(large, small))
            )
            : null;
    }

    private static bool Spans(ResponseRows smaller, ResponseRows larger)
    {
        var a = smaller.Design;
        var b = larger.Design;
        double[] Weights(double[]? values) => values ?? [.. Enumerable.Repeat(1.0, smaller.Count)];
        return Weights(a.Weights).AsSpan().SequenceEqual(Weights(b.Weights))
            && PredictorContainment.Spans(a.Fixed, a.Offset, b.Fixed, b.Offset, smaller.Count);
    }

    private static int? OfFamily(ResponseRows smaller, ResponseRows larger)
    {
        if (!(smaller.Ir.IsPlain && larger.Ir.IsPlain))
            return PredictorContainment.BoundaryParameters(smaller, larger);
        static bool Allows(double? larger, double? smaller) => larger is null || larger == smaller;
        if (!Allows(larger.Ir.Dispersion, smaller.Ir.Dispersion) || smaller.Ir.Link.Name != larger.Ir.Link.Name)
            return null;
        if (smaller.Ir.Link.KernelKey == larger.Ir.Link.KernelKey)
            return Allows(larger.Ir.Shape, smaller.Ir.Shape) ? 0 : null;
        if (larger.FreeShape is not { } shape || smaller.FreeShape is not null)
            return null;

        // A family may be another's limit, as the Poisson is the negative binomial's.
        var fit = StageOne.Pooled(smaller).Model;
        double own = DispersionEstimate.LogDensity(smaller, fit.Centre, fit.Family).Value;
        var swapped = smaller with { Kernel = larger.Kernel };
        double Gap(double x) =>
            Math.Abs(
                DispersionEstimate.LogDensity(swapped, fit.Centre, fit.Family with { Shape = shape.ValueAt(x) }).Value
                    - own
            );
        return Gap(shape.Bound) < 0.01 * Math.Abs(own) || Gap(-shape.Bound) < 0.01 * Math.Abs(own) ? 1 : null;
    }

    private static bool SameSmooth(ClusterModel a, ClusterModel b) =>
        a.Terms.Length == b.Terms.Length
        && a.Terms[0].Ir.Name == b.Terms[0].Ir.Name
        && a.Terms.Zip(b.Terms).All(pair => pair.First.Column.Dense.AsSpan().SequenceEqual(pair.Second.Column.Dense));

    private static bool SameLevels(Problem first, ClusterModel a, Problem second, ClusterModel b)
    {
        int[]? Levels(Problem problem, ClusterModel cluster) =>
            problem
                .Design.Responses.First(response => response.Ir.Name == a.Terms[0].Ir.Name)
                .Random.FirstOrDefault(terms => terms.Cluster == cluster.Index)
                ?.Levels;
        bool areRelatedAlike = (a.Design.Relationship, b.Design.Relationship) switch
        {
            (null, null) => true,
            ({ } one, { } another) => one.HasMatrixOf(another),
            _ => false,
        };
        return areRelatedAlike
            && Levels(first, a) is { } own
            && Levels(second, b) is { } other
            && own.Zip(other).Distinct().Count() is var pairs
            && pairs == own.Distinct().Count()
            && pairs == other.Distinct().Count();
    }

    private static int? OfCovariance(ClusterModel smaller, ClusterModel larger)
    {
        int[] places =
        [
            .. smaller.Terms.Select(term =>
                larger
                    .Terms.Select(other => (other.Ir.Name, other.Column.Name))
                    .ToList()
                    .IndexOf((term.Ir.Name, term.Column.Name))
            ),
        ];
        var pairs = Enumerable
            .Range(0, places.Length)
            .SelectMany(i => Enumerable.Range(0, i).Select(j => (i, j)))
            .Where(pair => smaller.MayCorrelate(pair.i, pair.j))
            .ToArray();
        if (places.Contains(-1) || pairs.Any(pair => !larger.MayCorrelate(places[pair.i], places[pair.j])))
            return null;

        int added = larger.Terms.Length - places.Length;
        bool isAlike = added == 0 && places.SequenceEqual(places.Order());
        bool same =
            isAlike
            && smaller.Ir.Covariance == larger.Ir.Covariance
            && smaller.CovarianceParameters == larger.CovarianceParameters;
        bool freesVariances =
            isAlike
            && smaller.Ir.Covariance == larger.Ir.Covariance with { SharesVariance = true }
            && smaller.Blocks.Length == larger.Blocks.Length;
        return larger.Ir.Covariance.Kind switch
        {
            CovarianceKind.Unstructured or CovarianceKind.Diagonal => added,
            CovarianceKind.Exchangeable
            or CovarianceKind.Ar1 when added == 0 && pairs.Length == 0 && !larger.Ir.Covariance.SharesVariance => 0,
            CovarianceKind.Graph => pairs.All(pair =>
                !smaller.AreJoined(pair.i, pair.j) || larger.AreJoined(places[pair.i], places[pair.j])
            )
                ? added
                : null,
            _ => same || freesVariances ? 0 : null,
        };
    }

    private static int? OfMixture(ClusterModel smaller, ClusterModel larger)
    {
        if (smaller.Mixture is { } own)
        {
            return
                larger.Mixture is { } other
                && own.Ir.KernelKey == other.Ir.KernelKey
                && own.Ir.Parameters.Zip(other.Ir.Parameters)
                    .All(pair => pair.Second.Value is null || pair.Second.Value == pair.First.Value)
                ? 0
                : null;
        }
        if (larger.Mixture is not { } mixture)
            return 0;

        // The normal is a limit of a mixture whose scale stops varying there.
        bool IsNormalAt(double x) =>
            mixture.Rule([x]) is var rule
            && rule.Scales.Zip(rule.LogWeights, (s, weight) => Math.Exp(weight) * (s - 1) * (s - 1)).Sum() < 1e-3;
        return mixture.Free is [var free] && (IsNormalAt(free.Bound) || IsNormalAt(-free.Bound)) ? 1 : null;
    }
}
