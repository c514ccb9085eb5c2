using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>
/// Selects one cluster's graph by BIC, with the levels as the sample. From the full graph it tries each edge in turn,
/// weakest first, removing or adding it if that lowers the criterion, until no single edge does. Every graph that it
/// tries is fitted.
/// </summary>
internal sealed class GraphSearch
{
    private const int MaxResponses = 16;

    private readonly Problem problem;
    private readonly ClusterModel cluster;
    private readonly MethodIr method;
    private readonly string[] names;
    private readonly ImmutableArray<ResponseRoot> roots;
    private readonly Dictionary<string, Optimum> fitted = [];

    /// <param name="ran">The method that fitted the model.</param>
    public GraphSearch(Problem problem, int index, MethodIr ran)
    {
        this.problem = problem;
        cluster = problem.Components.Clusters[index];
        names = [.. cluster.Terms.Select(term => term.Ir.Name).Distinct()];
        if (names.Length is < 2 or > MaxResponses)
            throw new DiagnosticException(
                AnswerProblems.NoGraphKind.At(
                    cluster.Ir.Span,
                    $"`{cluster.Ir.Name}` has components of {Phrases.Count(names.Length, "response")}",
                    $"select among 2 to {MaxResponses}"
                )
            );

        // Stage 2 is one likelihood for every graph, as stage 1 does not depend on Σ. PQL's working models differ, and
        // with a mixture stage 2 has no value.
        bool lacksCriterion =
            ran.Kind == MethodKind.Pql
            || ran.Corrected
            || (ran.Kind == MethodKind.Conditional && problem.Components.HasMixture);
        bool isRemlCheap = problem.IsLinearNormal && !problem.Components.HasMixture;
        method = lacksCriterion
            ? BestLikelihood.Plan(problem)
            : ran with
            {
                ProfileIntervals = false,
                Reml = ran.Reml && isRemlCheap,
            };
        MethodSupport.Require(problem, method);
        roots =
            method.Kind == MethodKind.Conditional
                ? ConditionalMethod.Run(problem, method).Roots
                : StartingRoots.Roots(problem);
    }

    /// <param name="extended">
    /// Adds Foygel and Drton's 2 log(responses) for each parameter, which allows for the number of graphs.
    /// </param>
    public GraphPath Run(bool extended)
    {
        List<(string First, string Second)> all =
        [
            .. names.SelectMany((first, i) => names.Skip(i + 1).Select(second => (first, second))),
        ];
        List<(string First, string Second)> edges = all;
        double price = Math.Log(cluster.ObservedLevels) + (extended ? 2 * Math.Log(names.Length) : 0);
        double Criterion(List<(string, string)> graph) =>
            Fit(graph) is { UnconvergedParameter: null } optimum
                ? (2 * optimum.Value) + (price * With(graph).Components.Parameters)
                : double.NaN;
        double full = Criterion(all);
        double best = full;
        if (double.IsNaN(full))
            throw new DiagnosticException(
                AnswerProblems.NoGraphKind.At(
                    cluster.Ir.Span,
                    $"the fit with the full graph on `{cluster.Ir.Name}` does not converge",
                    "simplify the model until `cimc fit` converges"
                )
            );

        var order = all.OrderBy(Strength(all)).ToArray();
        List<GraphStep> steps = [];
        for (int next = 0, unchanged = 0; unchanged < order.Length; next++, unchanged++)
        {
            var edge = order[next % order.Length];
            var trial = all.FindAll(other => edges.Contains(other) != (other == edge));
            if (Criterion(trial) is var value && value < best - 1e-6)
            {
                steps.Add(new GraphStep(edge.First, edge.Second, trial.Count > edges.Count, trial.Count, value - full));
                edges = trial;
                best = value;
                unchanged = 0;
            }
        }
        int failed = fitted.Values.Count(optimum => optimum.UnconvergedParameter is not null);
        return new GraphPath(
            method,
            [.. steps],
            [.. edges],
            With(edges),
            failed == 0
                ? []
                :
                [
                    AnswerProblems.DoubtfulGraphKind.At(
                        cluster.Ir.Span,
                        $"{failed} of the {fitted.Count} graphs that were tried did not converge",
                        "drop the terms whose variance is near zero, and select again"
                    ),
                ]
        );
    }

    /// <summary>
    /// The largest squared partial correlation between two responses. A ridge keeps it defined at a singular Σ.
    /// </summary>
    private Func<(string First, string Second), double> Strength(List<(string, string)> full)
    {
        var covariance = With(full).Components.Clusters[cluster.Index].Lambda(Fit(full).X).Gram();
        for (int t = 0; t < covariance.Rows; t++)
            covariance[t, t] = (1.001 * covariance[t, t]) + 1e-100;
        var precision = covariance.Inverse();
        IEnumerable<int> Terms(string name) =>
            Enumerable.Range(0, cluster.Terms.Length).Where(t => cluster.Terms[t].Ir.Name == name);
        return edge =>
            Terms(edge.First)
                .Max(i =>
                    Terms(edge.Second).Max(j => precision[i, j] / precision[i, i] * precision[i, j] / precision[j, j])
                );
    }

    private Optimum Fit(List<(string, string)> edges)
    {
        string key = string.Join('\0', edges);
        if (fitted.TryGetValue(key, out var known))
            return known;
        var graph = With(edges);
        fitted[key] =
            method.Kind == MethodKind.Conditional
                ? StageTwo.Run(graph, roots, separate: false).Optimum
                : Estimators.Run(graph, method, roots).Optimum;
        return fitted[key];
    }

    private Problem With(List<(string First, string Second)> edges)
    {
        var graph = new CovarianceIr(CovarianceKind.Graph)
        {
            Edges =
            [
                .. edges.Select(edge =>
                    (new GraphNode(edge.First, cluster.Ir.Span), new GraphNode(edge.Second, cluster.Ir.Span))
                ),
            ],
        };
        var designs = problem.Design.Clusters.SetItem(
            cluster.Index,
            cluster.Design with
            {
                Ir = cluster.Ir with { Covariance = graph },
            }
        );
        List<ClusterModel> clusters = [];
        foreach (var own in problem.Components.Clusters)
            clusters.Add(
                new ClusterModel(
                    own.Index,
                    designs[own.Index],
                    problem.Responses,
                    own.Mixture,
                    clusters.Sum(earlier => earlier.Parameters)
                )
            );
        return problem with
        {
            Design = problem.Design with { Clusters = designs },
            Components = new ComponentModel([.. clusters], problem.Responses),
        };
    }
}
