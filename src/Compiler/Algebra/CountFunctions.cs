namespace CondInf.Compiler.Algebra;

/// <summary>The functions that the overdispersed counts are written in, with their derivatives.</summary>
internal static class CountFunctions
{
    /// <summary>A derivative of Conway and Maxwell's functions, i times in log μ and j in ν, has the order 4i + j.</summary>
    public const int ByLogMean = 4;

    public static readonly ImmutableArray<string> Names =
    [
        "log_scaled_rising",
        "nbinom_information",
        "beta_binomial_information",
        "com_log_rate",
        "com_log_sum",
        "com_variance",
    ];

    public static int ArgumentCount(string name) => name == "beta_binomial_information" ? 3 : 2;

    public static Node Apply(Graph graph, string name, Node[] x) =>
        name switch
        {
            "log_scaled_rising" => LogScaledRising(graph, x[0], x[1]),
            "nbinom_information" => graph.Apply(Op.NegativeBinomialInformation, x),
            "beta_binomial_information" => graph.Apply(Op.BetaBinomialInformation, x),
            "com_log_rate" => graph.Apply(Op.ComLogRate, [graph.Log(x[0]), x[1]]),
            "com_log_sum" => graph.Apply(Op.ComLogSum, [graph.Log(x[0]), x[1]]),
            _ => graph.Divide(x[0], graph.Apply(Op.ComLogRate, [graph.Log(x[0]), x[1]], ByLogMean)),
        };

    /// <summary>The derivative in one argument, if the function is one of these and has it.</summary>
    public static Node? Partial(Graph graph, Node f, int index)
    {
        int order = (int)f.Value;
        return f.Op switch
        {
            Op.ComLogRate or Op.ComLogSum when (order / ByLogMean) + (order % ByLogMean) < 3 => graph.Apply(
                f.Op,
                f.Arguments,
                order + (index == 0 ? ByLogMean : 1)
            ),
            Op.NegativeBinomialInformation when order == 0 && index == 0 => graph.Apply(f.Op, f.Arguments, 1),
            Op.BetaBinomialInformation when order == 0 && index < 2 => graph.Divide(
                graph.Apply(f.Op, f.Arguments, 1 + index),
                f.Arguments[index]
            ),
            Op.ComLogRate or Op.ComLogSum or Op.NegativeBinomialInformation or Op.BetaBinomialInformation =>
                throw new DiagnosticException(
                    DeclarationErrors.NotDifferentiable.At(
                        graph.Owner,
                        "this needs a derivative that a function for counts does not have",
                        "use `com_variance`, `nbinom_information` and `beta_binomial_information` only in `information`"
                    )
                ),
            _ => null,
        };
    }

    /// <summary>lgamma(x + n) - lgamma(x) - n log x, in a form that keeps its digits as it goes to zero.</summary>
    private static Node LogScaledRising(Graph graph, Node x, Node n)
    {
        var end = graph.Add(x, n);
        var log = graph.Log(graph.Sum(1, [graph.Divide(n, x)], [1]));
        return graph.Sum(
            0,
            [
                graph.Multiply(graph.Sum(-0.5, [end], [1]), log),
                n,
                graph.Apply(Op.Stirling, end),
                graph.Apply(Op.Stirling, x),
            ],
            [1, -1, 1, -1]
        );
    }
}
