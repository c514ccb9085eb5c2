using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Design;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime;

/// <summary>
/// Fits a compiled model to its design. Calls share nothing, so they may run at the same time, and the number of
/// threads changes no result. A model that cannot be fitted to the data gives a <see cref="DiagnosticException"/>.
/// </summary>
internal static class Fitter
{
    public static Analysis Analyse(CompiledModel model, ModelDesign design, int threads = 1) =>
        Analyse(model, Problem.Prepare(model, design, new Workers(threads)));

    /// <param name="entering">Told of each stage as it starts.</param>
    public static Analysis Analyse(CompiledModel model, Problem problem, Action<FitStage>? entering = null)
    {
        var (solution, fit) = Solve(problem, model.Ir.Method, entering);
        return new Analysis(model, solution, fit);
    }

    public static Fit Fit(
        CompiledModel model,
        ModelDesign design,
        int threads = 1,
        CancellationToken cancellation = default
    ) => Fit(Problem.Prepare(model, design, new Workers(threads, cancellation: cancellation)), model.Ir.Method);

    public static Fit Fit(Problem problem, MethodIr method) => Solve(problem, method, null).Fit;

    /// <summary>Only the checks that need no estimates. It returns their warnings.</summary>
    public static ImmutableArray<Diagnostic> Check(CompiledModel model, ModelDesign design, int threads = 1)
    {
        var problem = Problem.Prepare(model, design, new Workers(threads));
        MethodSupport.Require(problem, model.Ir.Method);
        return problem.Warnings;
    }

    private static (FittedState Solution, Fit Fit) Solve(Problem problem, MethodIr method, Action<FitStage>? entering)
    {
        entering?.Invoke(FitStage.Estimating);
        var (estimates, reason) = Estimators.Run(problem, method);
        entering?.Invoke(FitStage.Summarising);
        return (new FittedState(problem, estimates), FitSummary.Of(problem, estimates, reason));
    }
}
