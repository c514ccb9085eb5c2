using CondInf.Model.Ir;
using CondInf.Runtime.Conditional;
using CondInf.Runtime.Inference;
using CondInf.Runtime.Likelihood;

namespace CondInf.Runtime.Methods;

/// <summary>Hands a problem to the method that the model asks for.</summary>
internal static class Estimators
{
    public static (Estimation Estimation, string? Reason) Run(Problem problem, MethodIr method)
    {
        MethodSupport.Require(problem, method);
        return method.Kind switch
        {
            MethodKind.Auto => AutoMethod.Run(problem),
            MethodKind.Conditional => (ConditionalMethod.Run(problem, method).Estimation, null),
            _ => (Pooling(problem, method, null), null),
        };
    }

    /// <summary>The methods that estimate β together with the distribution of the levels.</summary>
    /// <param name="roots">Those of stage 1, if they are at hand.</param>
    public static Estimation Pooling(Problem problem, MethodIr method, ImmutableArray<ResponseRoot>? roots) => method.Kind == MethodKind.Pql || method.Reml
        ? new PqlMethod(problem, roots ?? Start.Roots(problem)).Run(method)
        : LikelihoodMethod.Run(problem, method, () => RoughStart.For(problem) ?? LikelihoodStart.From(problem, roots ?? Start.Roots(problem)));
}
