using CondInf.Model.Ir;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>Hands a problem to the method that the model asks for.</summary>
internal static class Estimators
{
    public static (Estimates Estimation, string? Reason) Run(Problem problem, MethodIr method)
    {
        MethodSupport.Require(problem, method);
        return method.Kind switch
        {
            MethodKind.Auto => AutoMethod.Run(problem),
            MethodKind.Conditional => (ConditionalMethod.Run(problem, method).Estimates, null),
            _ => (Pooling(problem, method, null), null),
        };
    }

    /// <summary>The methods that estimate β together with the distribution of the levels.</summary>
    /// <param name="roots">Those of stage 1, if they are at hand.</param>
    public static Estimates Pooling(Problem problem, MethodIr method, ImmutableArray<ResponseRoot>? roots) =>
        method.Kind == MethodKind.Pql || method.Reml
            ? new PqlMethod(problem, roots ?? StartingRoots.Roots(problem)).Run(method)
            : LikelihoodMethod.Run(problem, method, () =>
                RoughStart.For(problem) ?? LikelihoodStart.From(problem, roots ?? StartingRoots.Roots(problem))
            );
}
