namespace CondInf.Compiler.Algebra;

internal sealed partial class Graph
{
    public Node Multiply(Node a, Node b) => Product([a, b], [1, 1]);

    public Node Divide(Node a, Node b) => Product([a, b], [1, -1]);

    public Node Power(Node a, double exponent) => Product([a], [exponent]);

    public Node Power(Node a, Node exponent) =>
        exponent.IsConstant ? Power(a, exponent.Value) : Exp(Multiply(exponent, Log(a)));

    public Node Product(Node[] factors, double[] exponents)
    {
        var product = new ProductBuilder(this);
        for (int i = 0; i < factors.Length; i++)
            product.Include(factors[i], exponents[i]);
        return product.Build();
    }

    /// <summary>The product of the factors that pass a test, and that of the others.</summary>
    private (Node Chosen, Node Others) Partition(Node node, Func<Node, bool> test)
    {
        var chosen = new ProductBuilder(this);
        var others = new ProductBuilder(this);
        if (node.Op != Op.Product)
            (test(node) ? chosen : others).Include(node, 1);
        for (int i = 0; node.Op == Op.Product && i < node.Arguments.Length; i++)
            (test(node.Arguments[i]) ? chosen : others).Include(node.Arguments[i], node.Weights[i]);
        return (chosen.Build(), others.Build());
    }

    /// <summary>Whether the node is 1 + sign · exp(u).</summary>
    private static bool IsOnePlusExp(Node node, double sign) =>
        node is { IsAffine: true, Value: 1, Argument.Op: Op.Exp } && node.Weights[0] == sign;

    /// <summary>Exponentials merge into one, so that a huge one times a tiny one is not infinity times zero.</summary>
    private sealed class ProductBuilder(Graph graph)
    {
        private readonly Tally factors = new();
        private readonly List<Node> exponentials = [];
        private double coefficient = 1;

        public void Include(Node node, double power)
        {
            if (power == 0)
                return;
            if (node.IsConstant)
            {
                coefficient *= Math.Pow(node.Value, power);
            }
            else if (node.Op == Op.Sum && CommonFactor(node, power) is not 1 and var common)
            {
                coefficient *= Math.Pow(common, power);
                var signs = new double[node.Weights.Length];
                for (int i = 0; i < signs.Length; i++)
                    signs[i] = node.Weights[i] / common;
                Include(graph.Sum(node.Value / common, node.Arguments, signs), power);
            }
            else if (
                node.Op == Op.Product
                && (double.IsInteger(power) || Array.TrueForAll(node.Arguments, factor => factor.Low >= 0))
            )
            {
                for (int i = 0; i < node.Arguments.Length; i++)
                    Include(node.Arguments[i], power * node.Weights[i]);
            }
            else if (node.Op == Op.Exp)
            {
                exponentials.Add(graph.Scale(power, node.Argument));
            }
            else if (power < 0 && IsOnePlusExp(node, 1))
            {
                factors.Add(graph.Apply(Op.Logistic, graph.Negate(node.Argument.Argument)), -power);
            }
            else
            {
                factors.Add(node, power);
            }
        }

        public Node Build()
        {
            if (exponentials.Count > 0)
                IncludeExponential(
                    exponentials.Count == 1 ? exponentials[0] : graph.Collect(graph.Total(0, exponentials))
                );
            if (factors.Count == 0 || coefficient == 0)
                return graph.Constant(coefficient);
            return graph.Scale(
                coefficient,
                factors.Weights is [1] ? factors.Nodes[0] : graph.Intern(Op.Product, 0, factors.Nodes, factors.Weights)
            );
        }

        private void IncludeExponential(Node u)
        {
            if (u.IsConstant)
            {
                coefficient *= Math.Exp(u.Value);
            }
            else if (
                Array.Find(factors.Nodes, factor => factor.Op == Op.Logistic && factor.Argument == graph.Negate(u)) is
                { } complement
            )
            {
                // exp(u) / (1 + exp(u))
                factors.Add(complement, -1);
                factors.Add(graph.Apply(Op.Logistic, u), 1);
            }
            else
            {
                factors.Add(graph.Intern(Op.Exp, 0, [u], []), 1);
            }
        }

        /// <summary>The size that all coefficients of a sum share, or else 1.</summary>
        private static double CommonFactor(Node sum, double power)
        {
            double size = Math.Abs(sum.Weights[0]);
            bool isShared = double.IsFinite(size) && (sum.Value == 0 || Math.Abs(sum.Value) == size);
            foreach (double weight in sum.Weights)
                isShared &= Math.Abs(weight) == size;
            if (!isShared)
                return 1;
            return sum is { IsAffine: true, Value: 0 } && double.IsInteger(power) ? sum.Weights[0] : size;
        }
    }
}
