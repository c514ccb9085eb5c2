using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Conditional;
using CondInf.Runtime.Inference;
using CondInf.Runtime.Likelihood;
using CondInf.Runtime.Optimisation;

namespace CondInf.Runtime.Methods;

/// <summary>Maximum likelihood, by Laplace's approximation or by adaptive quadrature.</summary>
internal static class LikelihoodMethod
{
    private const long MostPoints = 1_000_000, MostPointsUnasked = 200_000, MostKernelCalls = 200_000_000;

    /// <summary>The estimates have stopped moving once more nodes shift them by this many standard errors, and the log likelihood by as much.</summary>
    private const double AtRest = 0.003, WorthAWarning = 0.05, Unconverged = 0.25;

    private static readonly int[] Ladder = [3, 5, 7, 11, 15, 21, 31, 45, 65, 95, 141, 199];

    public static Estimation Run(Problem problem, MethodIr method, ImmutableArray<ResponseRoot> roots)
    {
        if (method.Nodes is { } asked && Points(problem, asked) > MostPoints)
            throw new DiagnosticException(FitErrors.TooManyNodes(method, Points(problem, asked), MostPoints));

        var likelihood = new MarginalLikelihood(problem, LikelihoodStart.From(problem, roots)) { Nodes = FirstNodes(problem) };
        double[] start = likelihood.Start.X;
        var search = Search.From(likelihood, start);
        if (!search.Point.IsFinite)
            throw new DiagnosticException(FitErrors.Breakdown($"`{method.Kind.Name()}`"));

        double shift = 0;
        if (method.Kind == MethodKind.Quadrature)
        {
            search = QuasiNewton.Descend(likelihood, search, tolerance: 0.1);
            (search, shift) = method.Nodes is { } nodes ? (WithNodes(likelihood, search, nodes), 0) : AddNodes(problem, likelihood, search);
            method = method with { Nodes = likelihood.Nodes };
        }
        var optimum = Minimiser.Minimise(likelihood, start, search);
        var posteriors = likelihood.Posteriors(optimum.X) ?? throw new DiagnosticException(FitErrors.Breakdown($"`{method.Kind.Name()}`"));
        var information = likelihood.MeanInformation();
        ImmutableArray<Diagnostic> warnings = method.Kind == MethodKind.Laplace ? [.. SparseLevels.Warnings(problem, method, information)]
            : shift < WorthAWarning ? []
            : [FitWarnings.NodesExhausted(likelihood.Nodes, shift)];

        return new Estimation(method, optimum, [.. likelihood.Layout.Estimates(optimum)], posteriors, information, warnings)
        {
            InnerConverged = shift < Unconverged,
            LogLikelihood = -optimum.Value,
            ParameterName = likelihood.Layout.Name,
            Profile = method.ProfileIntervals && optimum.Unsettled is null ? new ProfileIntervals(likelihood, optimum) : null,
        };
    }

    /// <summary>The rows that the kernels visit in one evaluation.</summary>
    public static double KernelCalls(Problem problem, int nodes) =>
        Points(problem, nodes) * problem.Observations * (problem.Components.HasMixture ? 32 : 1);

    private static double Points(Problem problem, int nodes) => Math.Pow(nodes, problem.Components.Unknowns.Sum());

    /// <summary>One node would see only the peak of an inner cluster's heavy-tailed density.</summary>
    private static int FirstNodes(Problem problem) => MethodSupport.Obstacle(problem, new MethodIr(MethodKind.Laplace)) is null ? 1 : Ladder[0];

    private static Search WithNodes(MarginalLikelihood likelihood, Search search, int nodes)
    {
        likelihood.Nodes = nodes;
        return search with { Point = likelihood.Evaluate(search.Point.X) };
    }

    /// <summary>Also returns by how many standard errors the last nodes moved the estimates.</summary>
    private static (Search Search, double Shift) AddNodes(Problem problem, MarginalLikelihood likelihood, Search search)
    {
        search = WithNodes(likelihood, search, Ladder[0]);
        double shift = double.NaN;
        foreach (int more in Ladder.Skip(1).TakeWhile((nodes, rung) => rung == 0 || (Points(problem, nodes) <= MostPointsUnasked && KernelCalls(problem, nodes) <= MostKernelCalls)))
        {
            // A rule that is about to be replaced needs no exact maximum: the next one's gradient is compared with what is left of its own.
            int nodes = likelihood.Nodes;
            search = QuasiNewton.Descend(likelihood, search, tolerance: 1e-3);
            var finer = WithNodes(likelihood, search, more);
            var difference = finer.Point with { Gradient = Numerics.Simd.Sum(finer.Point.Gradient, -1, search.Point.Gradient) };
            shift = Math.Sqrt((finer with { Point = difference }).Decrement);
            if (shift < AtRest && Math.Abs(finer.Point.Value - search.Point.Value) < AtRest)
            {
                likelihood.Nodes = nodes;
                return (search, shift);
            }
            search = finer;
        }
        return (search, shift);
    }
}
