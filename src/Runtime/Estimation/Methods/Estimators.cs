using CondInf.Model.Ir;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>Hands a problem to the method that the model asks for.</summary>
internal static class Estimators
{
    /// <summary>The switch names every kind, so a new one does not compile until it has an estimator.</summary>
    /// <param name="roots">Those of stage 1, if they are at hand.</param>
    public static Estimates Run(Problem problem, MethodIr method, ImmutableArray<ResponseRoot>? roots = null)
    {
        if (!problem.Correlations.IsEmpty)
            return method.Kind == MethodKind.Auto
                ? CorrelatedDefault.Run(problem)
                : CorrelatedMethod.Run(problem, method);
        ImmutableArray<ResponseRoot> Roots() => roots ?? StartingRoots.Roots(problem);
        LikelihoodStart Start() => RoughStart.For(problem) ?? LikelihoodStart.From(problem, Roots());
        return method.Kind switch
        {
            MethodKind.Auto => AutoMethod.Run(problem, method),
            MethodKind.Conditional when method.Corrected => CorrectedMethod.Run(problem, method).Estimates,
            MethodKind.Conditional => ConditionalMethod.Run(problem, method).Estimates,
            MethodKind.Pql => new PqlMethod(problem, Roots()).Run(method),
            MethodKind.Laplace when method.Reml && problem.IsLinearNormal && !problem.Components.HasMixture =>
                new PqlMethod(problem, Roots()).Run(method),
            MethodKind.Laplace or MethodKind.Quadrature or MethodKind.Ep => LikelihoodMethod.Run(
                problem,
                method,
                Start
            ),
        };
    }
}
