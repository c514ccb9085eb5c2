using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Kernels;
using CondInf.Runtime.Results;

namespace CondInf.Runtime.Answers;

/// <summary>
/// A fit that keeps its rows, for the questions that need them. Each is worked out when it is asked. An instance serves
/// one thread.
/// </summary>
internal sealed class Analysis(CompiledModel model, FittedState solution, Fit fit, Refit refit)
{
    private const double Visits = 6e7;
    private const int MaxQuantiles = 50_000;

    private FittedModel? withoutRows;

    public Fit Fit => fit;

    /// <summary>The fit with the warnings of the checks that it clearly fails.</summary>
    public Fit CheckedFit =>
        field ??= Fit.Converged
            ? Fit with
            {
                Warnings = [.. Fit.Warnings, .. ClearFailures.Of(Solution), .. SerialTest.Warnings(Solution)],
            }
            : Fit;

    public FittedState Solution => solution;

    private Effects Drawn => field ??= PosteriorDraw.Of(Solution, Visits);

    /// <param name="table">The one that the design was built from.</param>
    public FittedModel WithoutRows(Table table) =>
        withoutRows ??= new(model, StateBuilder.Of(model.Ir, table, Solution, CheckedFit));

    /// <param name="most">About how many observations of each response to give.</param>
    public IEnumerable<Residuals> Residuals(int most = int.MaxValue) =>
        Fit.Responses.Select((_, r) => new Observations(Solution, r, most).Residuals(Drawn));

    public Diagnosis Diagnose()
    {
        var checks = ResidualTests.AnyApply(Solution.Problem)
            ? ResidualTests.Of(Solution, Drawn, int.MaxValue, MaxQuantiles)
            : [];
        var influences = LevelInfluence.Of(Solution, Fit);
        var repeated = Fit
            .Responses.Where((_, r) => new Observations(Solution, r, 0).AreRepeated)
            .Select(response =>
                AnswerProblems.LeftEmpty(
                    $"the tests of `{response.Ir.Name}`",
                    "its weights say how often a row counts, so its rows are no sample from the model",
                    "repeat the rows in place of weighting them"
                )
            );
        Diagnostic[] skipped = influences is null
            ?
            [
                AnswerProblems.LeftEmpty(
                    "the influential levels",
                    "the model has too many coefficients, or one without information",
                    "use fewer columns"
                ),
            ]
            : [];
        var related = Fit
            .Clusters.Where(cluster => cluster.Ir.Relation is not null)
            .Select(cluster =>
                AnswerProblems.LeftEmpty(
                    $"the influential levels of `{cluster.Ir.Name}`",
                    "its levels are related, so none can be left out alone",
                    "look for odd rows among the residuals"
                )
            );
        return new Diagnosis(
            [
                .. checks.OrderBy(check => check.Kind),
                .. SerialTest.All(Solution, int.MaxValue).Select(test => test.Check),
            ],
            [.. influences ?? []],
            [.. repeated, .. related, .. skipped]
        );
    }

    /// <summary>For each cluster with several terms.</summary>
    public ImmutableArray<LatentGraph> Graphs() =>
        [
            .. Solution
                .Problem.Components.Declared.Where(cluster => cluster.Terms.Length > 1)
                .Select(cluster => Graph(cluster.Ir.Name)),
        ];

    /// <param name="cluster">Null for the first of those with most terms.</param>
    /// <exception cref="DiagnosticException">No such cluster has several terms.</exception>
    public LatentGraph Graph(string? cluster)
    {
        int index = GraphCluster(cluster);
        return PartialCorrelations.Of(
            Solution.Problem.Components.Clusters[index],
            Fit.Clusters[index],
            Solution.Estimates.Optimum
        );
    }

    /// <param name="extended">Uses the extended BIC.</param>
    /// <exception cref="DiagnosticException">
    /// No such cluster has several responses, or its full graph cannot be fitted.
    /// </exception>
    public GraphSelection SelectGraph(string? cluster, bool extended = false)
    {
        if (Fit.Correlations is [var first, ..])
            throw new DiagnosticException(
                CorrelationProblems.Unsupported(
                    null,
                    "the selection of a graph",
                    first.Ir,
                    "compare graphs that you name with `cimc compare`"
                )
            );
        var path = new GraphSearch(Solution.Problem, GraphCluster(cluster), Fit.Method).Run(extended);
        return new GraphSelection(
            path.Method,
            path.Steps,
            path.Edges,
            refit(model, path.Selected, Fit.Method),
            path.Warnings
        );
    }

    private int GraphCluster(string? name)
    {
        string[] names = [.. Fit.Clusters.Select(cluster => cluster.Ir.Name)];
        if (name is not null && !names.Contains(name))
            throw new DiagnosticException(AnswerProblems.UnknownName("cluster", name, names));
        return
            Fit
                .Clusters.Where(cluster => (name ?? cluster.Ir.Name) == cluster.Ir.Name)
                .MaxBy(cluster => cluster.Terms.Length)
                is { Terms.Length: > 1 } found
            ? Array.IndexOf(names, found.Ir.Name)
            : throw new DiagnosticException(
                AnswerProblems.NoGraphKind.At(
                    null,
                    name is null ? "no cluster has more than one term" : $"`{name}` has only one term",
                    "give a second response a component on the same cluster"
                )
            );
    }
}
