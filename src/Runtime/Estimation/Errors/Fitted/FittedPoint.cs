using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>Any method's estimates as the row passes take them.</summary>
internal sealed class FittedPoint(Problem problem, Estimates estimates)
{
    /// <summary>The share of the way to the interior by which <see cref="OffBoundary"/> moves.</summary>
    private const double Nudge = 1e-4;

    public Matrix[] Lambdas { get; } = problem.Components.Lambdas(estimates.Optimum.X);

    public Matrix[] Covariances => field ??= Lambdas.Map(lambda => lambda.Gram());

    /// <summary>Whether the data is normal, with a covariance V that does not depend on β.</summary>
    public static bool IsGaussian(Problem problem) => problem.IsLinearNormal && !problem.Components.HasMixture;

    /// <summary>Where a response's β starts among those of all.</summary>
    public static int FirstFixed(Problem problem, int response) =>
        problem.Responses.AsSpan()[..response].Sum(rows => rows.Fixed.Width);

    /// <summary>A row for each of a response's coefficients, as a contrast of all those in our basis.</summary>
    public static Matrix UserCoefficients(Problem problem, int response)
    {
        var toUser = problem.Responses[response].Fixed.Basis.ToUser;
        var contrasts = new Matrix(toUser.Rows, FirstFixed(problem, problem.Responses.Length));
        contrasts.Paste(0, FirstFixed(problem, response), toUser);
        return contrasts;
    }

    public FamilyParameters Family(int response)
    {
        var rows = problem.Responses[response];
        var own = estimates.Responses[response];
        return new FamilyParameters(own.Dispersion, rows.FreeShape?.ValueAt(own.Shape.X) ?? rows.Ir.Shape ?? 0);
    }

    /// <summary>A response's coefficients with β̂ and no b.</summary>
    public double[] Fixed(int response)
    {
        var rows = problem.Responses[response];
        var coefficients = new double[rows.CoefficientCount];
        (rows.Fixed.Basis.Triangle * estimates.Responses[response].Fixed).CopyTo(rows.Fixed.Of(coefficients));
        return coefficients;
    }

    /// <summary>A response's coefficients with β̂ and the predicted b.</summary>
    public double[] Predicted(int response)
    {
        double[] coefficients = Fixed(response);
        foreach (var cluster in problem.Components.Clusters)
        {
            var posterior = estimates.Posteriors[cluster.Index];
            for (int t = 0; t < cluster.Terms.Length; t++)
            {
                var term = cluster.Terms[t];
                for (int level = 0; level < cluster.Levels && term.Response == response; level++)
                    term.Group.Of(coefficients, level)[term.Index] = Simd.Dot(
                        Lambdas[cluster.Index].Row(t),
                        posterior.Mean(level)
                    );
            }
        }
        return coefficients;
    }

    /// <summary>The variance of each term's unshrunken effect in a typical level, which is never zero.</summary>
    public double[] TermVariances(ClusterModel cluster) =>
        Covariances[cluster.Index]
            .Diagonal()
            .Map((variance, t) => variance + (1 / estimates.MeanInformation[cluster.Index][t, t]));

    /// <summary>The parameters moved a little, so that no Σ is singular and no derivative of Σ vanishes.</summary>
    public double[] OffBoundary() => Towards(_ => Nudge);

    /// <summary>
    /// Parameters at which the derivatives of Σ span its family's tangent space at the estimate. A linear family has
    /// the same one everywhere, so it takes a point well inside.
    /// </summary>
    public double[] ForTangents() =>
        Towards(cluster =>
            cluster.Ir.Covariance.Kind is CovarianceKind.Unstructured or CovarianceKind.Diagonal ? 1 : Nudge
        );

    private double[] Towards(Func<ClusterModel, double> share)
    {
        double[] x = [.. estimates.Optimum.X];
        double[] inside = [.. x];
        foreach (var cluster in problem.Components.Clusters)
        {
            double[] variances = TermVariances(cluster);
            var margin = Matrix.Of(variances.Length, variances.Length, (a, b) => a == b ? variances[a] : 0);
            cluster.Start(Covariances[cluster.Index] + margin, inside);
            for (int p = cluster.Offset; p < cluster.MixtureOffset; p++)
                x[p] += share(cluster) * (inside[p] - x[p]);
        }
        return x;
    }
}
