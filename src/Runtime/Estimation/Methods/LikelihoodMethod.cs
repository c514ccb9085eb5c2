using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>Maximum likelihood, by Laplace's approximation or by adaptive quadrature.</summary>
internal static class LikelihoodMethod
{
    private const long MaxPoints = 1_000_000,
        MaxPointsUnasked = 200_000,
        MaxKernelCalls = 200_000_000;

    /// <summary>
    /// The estimates have stopped moving once more nodes shift them by this many standard errors, and the log
    /// likelihood by as much.
    /// </summary>
    private const double AtRest = 0.003,
        WorthAWarning = 0.05,
        Unconverged = 0.25;

    private const int FewRows = 2000,
        FewRowsAnEffect = 4;

    private static readonly int[] Ladder = [3, 5, 7, 11, 15, 21, 31, 45, 65, 95, 141, 199];

    public static Estimates Run(Problem problem, MethodIr method, Func<LikelihoodStart> begin)
    {
        if (method.Nodes is { } asked && Points(problem, asked) > MaxPoints)
            throw new DiagnosticException(FitErrors.TooManyNodes(method, Points(problem, asked), MaxPoints));

        var (likelihood, search) = Begin(problem, begin());
        if (MayHaveTwoPeaks(problem) && search.Point.IsFinite)
            (likelihood, search) = HigherPeak(problem, likelihood, search);
        double[] start = likelihood.Start.X;
        if (!search.Point.IsFinite)
            throw new DiagnosticException(FitErrors.Breakdown($"`{method.Kind.Name()}`"));

        double shift = 0;
        if (method.Kind == MethodKind.Ep)
        {
            search = QuasiNewton.Descend(likelihood, search, tolerance: 0.1);
            likelihood.Integrator = new ExpectationPropagation(
                problem,
                likelihood.Laplace.Equations,
                likelihood.Layout,
                likelihood.Integrator.Modes
            );
            search = search with { Point = likelihood.Evaluate(search.Point.X) };
        }
        if (method.Kind == MethodKind.Quadrature)
        {
            search = QuasiNewton.Descend(likelihood, search, tolerance: 0.1);
            int nodes = method.Nodes ?? 0;
            if (method.Nodes is null)
                (search, nodes, shift) = AddNodes(problem, likelihood, search);
            else
                search = WithNodes(problem, likelihood, search, nodes);
            method = method with { Nodes = nodes };
        }
        var optimum = Minimiser.Minimise(likelihood, start, search);
        var posteriors = likelihood.Posteriors(optimum.X)
            ?? throw new DiagnosticException(FitErrors.Breakdown($"`{method.Kind.Name()}`"));
        var information = likelihood.MeanInformation();
        ImmutableArray<Diagnostic> warnings =
            method.Kind == MethodKind.Laplace ? [.. SparseLevels.Warnings(problem, method, information)]
            : shift < WorthAWarning ? []
            : [FitWarnings.NodesExhausted(method.Nodes!.Value, shift)];

        return new Estimates(
            method,
            optimum,
            [.. LikelihoodEstimates.Of(problem, likelihood.Layout, optimum)],
            posteriors,
            information,
            warnings
        )
        {
            InnerConverged = shift < Unconverged,
            LogLikelihood = -optimum.Value,
            ParameterName = likelihood.Layout.Name,
            Profile =
                method.ProfileIntervals && optimum.UnconvergedParameter is null
                    ? new ProfileIntervals(likelihood, optimum)
                    : null,
        };
    }

    /// <summary>The rows that the kernels visit in one evaluation.</summary>
    public static double KernelCalls(Problem problem, int nodes) =>
        Points(problem, nodes) * problem.Observations * (problem.Components.HasMixture ? 32 : 1);

    private static (MarginalLikelihood Likelihood, Search Search) Begin(Problem problem, LikelihoodStart start)
    {
        var likelihood = new MarginalLikelihood(problem, start);
        likelihood.UseNodes(problem, FirstNodes(problem));
        return (likelihood, Search.From(likelihood, start.X));
    }

    /// <summary>
    /// With few rows for each level effect, a small sample's spread may go to the levels or to λ, with a peak for each.
    /// </summary>
    private static bool MayHaveTwoPeaks(Problem problem) =>
        problem.Observations < FewRows
        && !problem.Components.HasMixture
        && problem.Responses.Any(rows =>
            rows.HasFreeDispersion
            && rows.Count < FewRowsAnEffect * rows.Clusters.Sum(group => group.PresentLevels * group.Width)
        );

    /// <summary>
    /// The conditional start gives the spread to the levels, and the model without clusters gives it to λ.
    /// </summary>
    private static (MarginalLikelihood Likelihood, Search Search) HigherPeak(
        Problem problem,
        MarginalLikelihood likelihood,
        Search search
    )
    {
        search = QuasiNewton.Descend(likelihood, search, tolerance: 1e-6);
        try
        {
            var (other, rival) = Begin(
                problem,
                LikelihoodStart.From(problem, [.. problem.Responses.Map(StageOne.Pooled)], nearZero: true)
            );
            rival = QuasiNewton.Descend(other, rival, tolerance: 1e-6);
            return rival.Point.Value < search.Point.Value - 1e-4 ? (other, rival) : (likelihood, search);
        }
        catch (DiagnosticException)
        {
            // The model without clusters has no fit, so there is no second start.
            return (likelihood, search);
        }
    }

    private static double Points(Problem problem, int nodes) => Math.Pow(nodes, problem.Components.Dimensions);

    /// <summary>One node would see only the peak of an inner cluster's heavy-tailed density.</summary>
    private static int FirstNodes(Problem problem) =>
        MethodSupport.Obstacle(problem, new MethodIr(MethodKind.Laplace)) is null ? 1 : Ladder[0];

    private static Search WithNodes(Problem problem, MarginalLikelihood likelihood, Search search, int nodes)
    {
        likelihood.UseNodes(problem, nodes);
        return search with { Point = likelihood.Evaluate(search.Point.X) };
    }

    /// <summary>Also returns by how many standard errors the last nodes moved the estimates.</summary>
    private static (Search Search, int Nodes, double Shift) AddNodes(
        Problem problem,
        MarginalLikelihood likelihood,
        Search search
    )
    {
        int nodes = Ladder[0];
        search = WithNodes(problem, likelihood, search, nodes);
        double shift = double.NaN;
        foreach (
            int more in Ladder
                .Skip(1)
                .TakeWhile(
                    (size, rung) =>
                        rung == 0
                        || (Points(problem, size) <= MaxPointsUnasked && KernelCalls(problem, size) <= MaxKernelCalls)
                )
        )
        {
            // A rule that is about to be replaced needs no exact maximum: the next one's gradient is compared with what
            // is left of its own.

            search = QuasiNewton.Descend(likelihood, search, tolerance: 1e-3);
            var finer = WithNodes(problem, likelihood, search, more);
            var difference = finer.Point with { Gradient = Simd.Subtract(finer.Point.Gradient, search.Point.Gradient) };
            shift = Math.Sqrt((finer with { Point = difference }).Decrement);
            if (shift < AtRest && Math.Abs(finer.Point.Value - search.Point.Value) < AtRest)
            {
                likelihood.UseNodes(problem, nodes);
                return (search, nodes, shift);
            }
            search = finer;
            nodes = more;
        }
        return (search, nodes, shift);
    }
}
