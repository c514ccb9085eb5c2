using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Support;
using MathNet.Numerics.LinearAlgebra;

namespace CondInf.Runtime.Tests.Correlated;

/// <summary>
/// A Gaussian model with its whole V written out, in the parameters that a fit reports: the entries of each Σ, each
/// log λ, and the values of the correlations. Times and groups are read from the sample.
/// </summary>
internal sealed class DenseModel
{
    private readonly Sample sample;
    private readonly ModelDesign design;
    private readonly Fit fit;
    private readonly (int Response, int Row)[] observations;
    private readonly List<(int Cluster, int First, int Second)> entries = [];

    public DenseModel(Sample sample, ModelDesign design, Fit fit)
    {
        (this.sample, this.design, this.fit) = (sample, design, fit);
        observations = [.. design.Responses.SelectMany((own, r) => own.Y.Select((_, row) => (r, row)))];
        var parts = design.Responses.Select((_, r) => DenseResponse.Of(design, r)).ToList();
        X = parts.Select(part => part.X).Aggregate((a, b) => a.DiagonalStack(b));
        Y = Vector<double>.Build.DenseOfEnumerable(
            observations.Select(at =>
                design.Responses[at.Response].Y[at.Row] - (design.Responses[at.Response].Offset?[at.Row] ?? 0)
            )
        );
        foreach (var (c, cluster) in fit.Clusters.Index())
            entries.AddRange(cluster.Terms.SelectMany((_, i) => Enumerable.Range(0, i + 1).Select(j => (c, i, j))));
        Estimates =
        [
            .. entries.Select(entry => fit.Clusters[entry.Cluster].Covariance[entry.First][entry.Second]),
            .. fit.Responses.Select(response => Math.Log(response.Dispersion.Estimate.Value)),
            .. fit.Correlations.SelectMany(own => own.Parameters).Select(own => own.Estimate.Value),
        ];
    }

    public Matrix<double> X { get; }

    public Vector<double> Y { get; }

    public double[] Estimates { get; }

    public double[] Moved(params (int Parameter, double By)[] moves)
    {
        double[] theta = [.. Estimates];
        foreach (var (parameter, by) in moves)
            theta[parameter] += by;
        return theta;
    }

    public Matrix<double> V(double[] theta) =>
        Matrix<double>.Build.Dense(Y.Count, Y.Count, (i, j) => OfClusters(theta, i, j) + OfResiduals(theta, i, j));

    public Matrix<double> FixedCovariance(double[] theta) => (X.Transpose() * V(theta).Cholesky().Solve(X)).Inverse();

    public Vector<double> Fixed() => FixedCovariance(Estimates) * (X.Transpose() * V(Estimates).Cholesky().Solve(Y));

    public double LogLikelihood(double[] theta)
    {
        var v = V(theta);
        double restricted = DenseResponse.Restricted(Y, X, v);
        return fit.Method.Reml
            ? restricted - ((Y.Count - X.ColumnCount) * Math.Log(Math.Tau) / 2)
            : restricted
                + (
                    ((X.Transpose() * v.Cholesky().Solve(X)).Cholesky().DeterminantLn - (Y.Count * Math.Log(Math.Tau)))
                    / 2
                );
    }

    /// <summary>The inverse of the observed information.</summary>
    public Matrix<double> ParameterCovariance()
    {
        const double Step = 5e-4;
        var hessian = Matrix<double>.Build.Dense(Estimates.Length, Estimates.Length);
        for (int a = 0; a < Estimates.Length; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                double At(int i, int j) => LogLikelihood(Moved((a, i * Step), (b, j * Step)));
                hessian[a, b] = hessian[b, a] = (At(1, -1) + At(-1, 1) - At(1, 1) - At(-1, -1)) / (4 * Step * Step);
            }
        }
        return hessian.Inverse();
    }

    public Matrix<double>[] Slopes(Func<double[], Matrix<double>> function) =>
        [.. Estimates.Select((_, p) => (function(Moved((p, 1e-5))) - function(Moved((p, -1e-5)))) / 2e-5)];

    /// <summary>The covariance of the components of one observation with every observation.</summary>
    public Vector<double> WithComponents(int observation) =>
        Vector<double>.Build.Dense(Y.Count, j => OfClusters(Estimates, observation, j));

    private double OfClusters(double[] theta, int i, int j)
    {
        double sum = 0;
        foreach (var (p, (c, first, second)) in entries.Index())
        {
            sum += theta[p] * Product(c, first, second, i, j);
            sum += first == second ? 0 : theta[p] * Product(c, second, first, i, j);
        }
        return sum;
    }

    private double Product(int cluster, int first, int second, int i, int j)
    {
        var (a, b) = (Term(cluster, first, i), Term(cluster, second, j));
        return a.Level == b.Level ? a.Value * b.Value : 0;
    }

    private (int Level, double Value) Term(int cluster, int term, int observation)
    {
        var (r, row) = observations[observation];
        var (response, name) = fit.Clusters[cluster].Terms[term];
        if (design.Responses[r].Ir.Name != response)
            return (-1, 0);
        var random = design.Responses[r].Random.First(own => own.Cluster == cluster);
        return (random.Levels[row], random.Columns.First(column => column.Name == name)[row]);
    }

    private double OfResiduals(double[] theta, int i, int j)
    {
        double Deviation((int Response, int Row) at) =>
            Math.Sqrt(
                Math.Exp(theta[entries.Count + at.Response]) / (design.Responses[at.Response].Weights?[at.Row] ?? 1)
            );
        double correlation = i == j ? 1 : 0;
        for (
            int k = 0, first = entries.Count + fit.Responses.Length;
            k < fit.Correlations.Length && i != j;
            first += fit.Correlations[k++].Parameters.Length
        )
            correlation += Correlation(fit.Correlations[k], theta.AsSpan(first), observations[i], observations[j]);
        return correlation == 0 ? 0 : correlation * Deviation(observations[i]) * Deviation(observations[j]);
    }

    private double Correlation(
        CorrelationFit own,
        Span<double> values,
        (int Response, int Row) a,
        (int Response, int Row) b
    )
    {
        var (first, second) = (design.Responses[a.Response], design.Responses[b.Response]);
        var (i, j) = (first.SourceRows[a.Row], second.SourceRows[b.Row]);
        var ir = own.Ir;
        if (!ir.Responses.Contains(first.Ir.Name) || !ir.Responses.Contains(second.Ir.Name))
            return 0;
        if (ir.Time is null)
            return i == j ? values[Pair(own, first.Ir.Name, second.Ir.Name)] : 0;
        double[] times = sample[ir.Time.Label];
        if (sample[ir.Within!.Name][i] != sample[ir.Within.Name][j])
            return 0;
        return ir.Kind switch
        {
            CorrelationKind.Ar1 => Math.Pow(values[0], Math.Abs(times[i] - times[j])),
            CorrelationKind.Exponential => Math.Exp(-Math.Abs(times[i] - times[j]) / values[0]),
            _ => values[Pair(own, $"{(int)times[i]}", $"{(int)times[j]}")],
        };
    }

    private static int Pair(CorrelationFit own, string a, string b) =>
        own
            .Parameters.Index()
            .First(pair => pair.Item.Name == $"cor {a}, {b}" || pair.Item.Name == $"cor {b}, {a}")
            .Index;
}
