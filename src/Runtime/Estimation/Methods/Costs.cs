using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>What a likelihood will cost, known before it starts. The unit is one row at one node: a few nanoseconds.</summary>
internal static class Costs
{
    /// <summary>The work of a level or a site beside its rows.</summary>
    private const double LevelOverhead = 400,
        SiteOverhead = 100;

    private const int ScaleNodes = 32,
        LaplacePasses = 10,
        TypicalSteps = 20;

    public static double Points(Problem problem, int nodes) => Math.Pow(nodes, problem.Components.Dimensions);

    /// <summary>The rows that a Hermite rule's kernels visit in one evaluation.</summary>
    public static double KernelCalls(Problem problem, int nodes) =>
        Points(problem, nodes) * problem.Observations * (problem.Components.HasMixture ? ScaleNodes : 1);

    /// <summary>One evaluation of the likelihood with its gradient.</summary>
    public static double OfEvaluation(Problem problem, MethodKind kind, int nodes)
    {
        double scales = problem.Components.HasMixture ? ScaleNodes : 1;
        double levels = problem.Components.Clusters.Sum(cluster => (long)cluster.Levels);
        double laplace = (LaplacePasses * problem.Observations) + FactorCost(problem);
        if (kind == MethodKind.Laplace)
            return scales * (laplace + (problem.Components.HasMixture ? LevelOverhead * levels : 0));
        if (kind == MethodKind.Quadrature)
            return KernelCalls(problem, nodes) + (scales * (laplace + (LevelOverhead * levels)));

        double sites = problem.Responses.Sum(rows =>
            (long)(rows.CrossedPairs().Length > 0 || rows.HasSmooths() ? rows.Count : rows.Groups[0].PresentLevels)
        );
        double sweeps = problem is { Responses.Length: 1, Components.Clusters: [{ IsRelated: false }] } ? 1.5 : 4;
        return (SumOverScales.Takes(problem) ? ScaleNodes : 1)
            * sweeps
            * (ExpectationPropagation.TypicalKernelCalls(problem) + (SiteOverhead * sites) + FactorCost(problem));
    }

    /// <summary>The evaluations of a whole search, with its Hessian.</summary>
    public static double Evaluations(Problem problem, bool restricted)
    {
        var layout = new ParameterLayout(problem);
        return TypicalSteps
            + layout.Count
            + (restricted ? RestrictedLikelihood.Evaluations(layout.FirstFixed, layout.Count - layout.FirstFixed) : 0);
    }

    /// <summary>Crossed levels beyond the largest cluster's fill a dense block, at some hundred operations a unit.</summary>
    private static double FactorCost(Problem problem)
    {
        if (problem.Components.Related is not null)
            return problem.FactorOperations / 30;
        if (!problem.Responses.Any(rows => rows.CrossedPairs().Length > 0))
            return 0;
        double[] sizes = problem.Components.Clusters.Map(cluster => (double)cluster.Levels * cluster.Unknowns);
        return Math.Pow(Simd.Sum(sizes) - sizes.Max(), 3) / 100;
    }
}
