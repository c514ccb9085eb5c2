using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Inference;
using CondInf.Runtime.Methods;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;

namespace CondInf.Runtime;

/// <summary>Fits a compiled model to its design. Calls share nothing, so they may run at the same time.</summary>
public static class Fitter
{
    /// <param name="threads">The result is the same for any number.</param>
    /// <exception cref="DiagnosticException">The model cannot be fitted to this data.</exception>
    public static Fit Fit(CompiledModel model, ModelDesign design, int threads = 1, CancellationToken cancellation = default) =>
        Fit(Problem.Prepare(model, design, new Workers(threads, cancellation)), model.Ir.Method);

    /// <summary>The checks of <see cref="Fit(CompiledModel, ModelDesign, int, CancellationToken)"/> that need no estimates. It returns their warnings.</summary>
    /// <exception cref="DiagnosticException">The model cannot be fitted to this data.</exception>
    public static ImmutableArray<Diagnostic> Check(CompiledModel model, ModelDesign design, int threads = 1)
    {
        var problem = Problem.Prepare(model, design, new Workers(threads));
        MethodSupport.Require(problem, model.Ir.Method);
        return problem.Warnings;
    }

    internal static Fit Fit(Problem problem, MethodIr method)
    {
        var (estimation, reason) = Estimators.Run(problem, method);
        return FitSummary.Of(problem, estimation, reason);
    }
}
