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
    /// <summary>The whole pipeline, from a design to a fit that answers questions.</summary>
    /// <param name="entering">Told of each later stage as it starts.</param>
    public static Analysis Analyse(
        CompiledModel model,
        ModelDesign design,
        Workers workers,
        Action<FitStage>? entering = null
    )
    {
        var problem = Problem.Prepare(model, design, workers);
        return Analyse(model, problem, entering);
    }

    public static Analysis Analyse(CompiledModel model, Problem problem, Action<FitStage>? entering = null)
    {
        entering?.Invoke(FitStage.Estimating);
        MethodSupport.Require(problem, model.Ir.Method);
        var estimates = Estimators.Run(problem, model.Ir.Method);
        estimates = StandardErrors.Replace(problem, model.Ir.Method, estimates);

        entering?.Invoke(FitStage.Summarising);
        var solution = new FittedState(problem, estimates);
        if (problem.Components.Smooths.Length > 0)
            estimates = solution.Smooths.GivenSmoothness();
        var fit = DesignNotes.AddTo(FitSummary.Of(problem, estimates), problem.Design);
        return new Analysis(model, solution, SmoothSummary.AddTo(fit, solution), Refit);
    }

    public static Analysis Analyse(CompiledModel model, ModelDesign design, int threads = 1) =>
        Analyse(model, design, new Workers(threads));

    /// <summary>For the answers that must fit again.</summary>
    public static Analysis Refit(CompiledModel model, Problem problem, MethodIr method) =>
        Analyse(model with { Ir = model.Ir with { Method = method } }, problem);

    public static Fit Fit(
        CompiledModel model,
        ModelDesign design,
        int threads = 1,
        CancellationToken cancellation = default
    ) => Analyse(model, design, new Workers(threads, cancellation: cancellation)).Fit;

    /// <summary>Only the checks that need no estimates and no factor. It returns their warnings.</summary>
    public static ImmutableArray<Diagnostic> Check(CompiledModel model, ModelDesign design, int threads = 1)
    {
        var problem = Problem.Prepare(model, design, new Workers(threads));
        MethodSupport.Require(problem, model.Ir.Method);
        problem.RequireRoom();
        if (model.Ir.Method.Kind == MethodKind.Conditional)
        {
            foreach (var rows in problem.Responses)
                Identification.RequireRoom(rows);
        }
        return problem.Warnings;
    }
}
