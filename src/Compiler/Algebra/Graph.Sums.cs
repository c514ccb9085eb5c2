namespace CondInf.Compiler.Algebra;

internal sealed partial class Graph
{
    public Node Add(Node a, Node b) => Sum(0, [a, b], [1, 1]);

    public Node Subtract(Node a, Node b) => Sum(0, [a, b], [1, -1]);

    public Node Scale(double factor, Node a) => Sum(0, [a], [factor]);

    public Node Negate(Node a) => Scale(-1, a);

    public Node OneMinus(Node a) => Sum(1, [a], [-1]);

    public Node Sum(double constant, Node[] terms, double[] coefficients)
    {
        var tally = new Tally();
        for (int i = 0; i < terms.Length; i++)
        {
            var term = terms[i];
            if (term.Op is not (Op.Constant or Op.Sum))
            {
                tally.Add(term, coefficients[i]);
                continue;
            }
            if (term.Value != 0)
                constant += coefficients[i] * term.Value;
            for (int j = 0; j < term.Arguments.Length; j++)
                tally.Add(term.Arguments[j], coefficients[i] * term.Weights[j]);
        }
        return (tally.Nodes, tally.Weights) switch
        {
            ([], _) => Constant(constant),
            ([var only], [1]) when constant == 0 => only,

            // 1 - F(x) = F(-x) for a symmetric distribution, and only the right side keeps its digits.
            ([{ Op: Op.Logistic or Op.Pnorm } only], [var weight]) when weight == -constant => Scale(
                constant,
                Apply(only.Op, Negate(only.Argument))
            ),
            var (nodes, weights) => Intern(Op.Sum, constant + 0.0, nodes, weights),
        };
    }

    /// <summary>
    /// Gathers the terms that depend on the mean in the same way: y f(η) + (1 - y) f(η) becomes f(η).
    /// </summary>
    public Node Collect(Node sum)
    {
        if (sum.Op != Op.Sum || sum.IsAffine)
            return sum;
        List<Node> shared = [];
        Dictionary<Node, Node> cofactors = [];
        for (int i = 0; i < sum.Arguments.Length; i++)
        {
            var (varying, steady) = Partition(sum.Arguments[i], factor => factor.UsesMean);
            if (!cofactors.TryGetValue(varying, out var earlier))
                shared.Add(varying);
            cofactors[varying] = Sum(0, [earlier ?? Constant(0), steady], [1, sum.Weights[i]]);
        }
        return Total(sum.Value, shared.ConvertAll(varying => Multiply(cofactors[varying], varying)));
    }

    public Node Total(double constant, List<Node> terms)
    {
        var ones = new double[terms.Count];
        for (int i = 0; i < ones.Length; i++)
            ones[i] = 1;
        return Sum(constant, terms.ToArray(), ones);
    }
}
