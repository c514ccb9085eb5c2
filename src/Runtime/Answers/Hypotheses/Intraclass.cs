using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>
/// The adjusted intraclass correlations of Nakagawa, Johnson and Schielzeth (2017), cluster by cluster.
/// </summary>
internal static class Intraclass
{
    public static IEnumerable<IntraclassCorrelation> Of(FittedState solution, Fit fit) =>
        Enumerable
            .Range(0, fit.Responses.Length)
            .Where(r => fit.Responses[r].Ir.Curve is null)
            .SelectMany(r => Of(solution, fit, r));

    private static IEnumerable<IntraclassCorrelation> Of(FittedState solution, Fit fit, int response)
    {
        var rows = solution.Problem.Responses[response];
        var optimum = solution.Estimates.Optimum;
        bool IsSmooth(int cluster) => solution.Problem.Components.Clusters[cluster].IsSmooth;
        int[] clusters =
        [
            .. rows
                .Design.Random.Where(random => random.Columns[0].Predictor == 0)
                .Select(random => random.Cluster)
                .Where(cluster => !IsSmooth(cluster)),
        ];
        var link = new LinkScale(rows.Ir, rows.Kernel, solution.Family(response));
        var atZero = new Effects(
            [.. solution.Estimates.Responses.Select(own => own.Fixed)],
            [
                .. solution.Pooled.Unknowns.Select(
                    (unknowns, c) => IsSmooth(c) ? unknowns : new Matrix(unknowns.Rows, unknowns.Columns)
                ),
            ]
        );
        double centre = Simd.Sum(solution.Eta(response, atZero)) / rows.Count;
        double? latent =
            rows.Ir.Family.Outcomes is OutcomeKind.Proportions or OutcomeKind.Categories && link.CoversLine
                ? LatentVariance(link)
                : null;

        // Each cluster's variance, and last the residual's. Our columns of Z are orthonormal, so the mean of z'Σz is a
        // trace.
        double[] Variances(double[] x)
        {
            double[] own = Array.ConvertAll(clusters, c =>
                solution
                    .Problem.Components.Clusters[c]
                    .Lambda(x)
                    .Gram()
                    .Diagonal()
                    .Skip(solution.FirstTerm(response, c))
                    .Take(rows.On(c)!.Basis.ColumnsOf(0).End)
                    .Sum()
            );
            double Noise(double eta) =>
                link.Form == LinkForm.Log && IsNoDispersionModel(rows.Ir) ? RelativeVariance(solution, response, x, eta)
                : rows.Ir.IsPlain ? link.WorkingVariance(eta, 1, solution.DispersionAt(x, response))
                : WrappedNoise(solution, response, x, eta, link.Mean(eta).Value);
            return
            [
                .. own,
                latent ?? (link.Form == LinkForm.Log ? double.LogP1(Noise(centre + (own.Sum() / 2))) : Noise(centre)),
            ];
        }
        double[] variances = Variances(optimum.X);
        var moves = optimum.DeltaMethod(x => Variances(x) is var all ? Simd.Scaled(1 / all.Sum(), all) : []);

        // The components of the rows come last, and count as residual.
        int declared = clusters.Count(c => c < fit.Clusters.Length);
        for (int k = 0; k < declared; k++)
        {
            var cluster = fit.Clusters[clusters[k]];
            bool isZero = cluster
                .Terms.Select(
                    (term, t) =>
                        term.Response != rows.Ir.Name || term.Predictor is not null || cluster.Covariance[t][t] == 0
                )
                .All(zero => zero);
            bool isOne =
                VanishingDispersion.Cause(solution.Problem, solution.Estimates, response) is not null
                && clusters.Length == 1;
            double share = isZero ? 0 : variances[k] / variances.Sum();
            double error = Math.Sqrt(Simd.Dot(moves.Row(k), moves.Row(k)));
            double End(int side) =>
                1 / (1 + ((1 - share) / share * Math.Exp(-side * Tails.Normal95 * error / (share * (1 - share)))));
            var estimate =
                isZero || isOne || optimum.IsUndetermined(moves.Row(k))
                    ? IntervalEstimate.Bare(share)
                    : new IntervalEstimate(share, error, End(-1), End(1));
            yield return new IntraclassCorrelation(
                rows.Ir.Name,
                cluster.Ir.Name,
                isZero ? 0 : variances[k],
                variances[declared..].Sum(),
                estimate
            );
        }
    }

    /// <summary>Its variance is not the inverse of its information, and nothing but censoring hides that variance.</summary>
    private static bool IsNoDispersionModel(ResponseIr response) =>
        (response.Family.HasOwnMean || response.Family.HasShapingDispersion)
        && response is { HasExtraZeros: false, Truncation: null };

    /// <summary>Var(y) / E[y]².</summary>
    private static double RelativeVariance(FittedState solution, int response, double[] x, double eta)
    {
        var rows = solution.Problem.Responses[response];
        var law = new ResponseDistribution(
            rows.Ir,
            rows.Kernel,
            solution.DispersionAt(x, response),
            solution.Family(response).Shape
        );
        double[] inputs = MeanInputs(solution, response, x);
        double mean = law.Mean(eta, 1, inputs);
        return law.Expect(y => Math.Pow((y / mean) - 1, 2), eta, 1, inputs);
    }

    private static double[] MeanInputs(FittedState solution, int response, double[] x)
    {
        var rows = solution.Problem.Responses[response];
        double[] coefficients = solution.PredictorCoefficients(x, response);
        var inputs = new double[rows.Ir.InputCount];
        foreach (var (k, predictor) in rows.Predictors.Index())
            inputs[k] =
                Simd.Dot(predictor.Of(coefficients), predictor.Constant()) + (Simd.Sum(predictor.Offset) / rows.Count);
        return inputs;
    }

    /// <summary>That of the family inside its wrappers, with every other predictor at its mean over the rows.</summary>
    private static double WrappedNoise(FittedState solution, int response, double[] x, double eta, double mean)
    {
        var rows = solution.Problem.Responses[response];
        var row = new KernelRows(
            [mean],
            [eta],
            [1],
            solution.DispersionAt(x, response),
            solution.Family(response).Shape
        )
        {
            Inputs = MeanInputs(solution, response, x),
            Stride = 1,
        };
        var information = new double[1];
        int slots = rows.Slots.Length;
        rows.Kernel.Newton(row, new double[1], new double[slots], new double[slots * slots], information);
        return 1 / information[0];
    }

    /// <summary>
    /// A success is a latent error below η, so the inverse link is that error's distribution function: π²/3 for the
    /// logit.
    /// </summary>
    private static double LatentVariance(LinkScale link)
    {
        double[] points = [.. Enumerable.Range(-800, 1601).Select(k => k * 0.05)];
        double[] density = Array.ConvertAll(link.Means(points).Slopes, slope =>
            double.IsFinite(slope) ? Math.Abs(slope) : 0
        );
        double total = Simd.Sum(density);
        double mean = Simd.Dot(points, density) / total;
        return Math.Abs((0.05 * total) - 1) < 1e-6
            ? points.Select((point, k) => (point - mean) * (point - mean) * density[k]).Sum() / total
            : double.NaN;
    }
}
