using CondInf.Model.Kernels;

namespace CondInf.Compiler.Algebra;

/// <summary>Symbolic derivatives in one variable.</summary>
internal sealed class Differentiator(Graph graph, Symbol symbol)
{
    private readonly Dictionary<Node, Node> done = [];

    public Node Of(Node node)
    {
        if (!node.Uses(symbol))
            return graph.Constant(0);
        if (!done.TryGetValue(node, out var derivative))
            done[node] = derivative = Derive(node);
        return derivative;
    }

    private Node Derive(Node node) =>
        node.Op switch
        {
            Op.Variable => graph.Constant(1),
            Op.Sum => graph.Collect(graph.Sum(0, Array.ConvertAll(node.Arguments, Of), node.Weights)),
            Op.IfLess or Op.IfEqual => graph.Apply(
                node.Op,
                [node.Arguments[0], node.Arguments[1], Of(node.Arguments[2]), Of(node.Arguments[3])]
            ),
            Op.Mass => OfMass(node),
            _ => ChainRule(node),
        };

    /// <summary>(log P)′ = P′/P, and (∂P/P)′ = ∂P′/P - (∂P/P)(P′/P). The bounds are data.</summary>
    private Node OfMass(Node mass)
    {
        Node Further(int derivative) => graph.Apply(Op.Mass, mass.Arguments, Derivatives.With(derivative, symbol));
        return mass.Value == 0
            ? Further(0)
            : graph.Subtract(Further((int)mass.Value), graph.Multiply(mass, Further(0)));
    }

    private Node ChainRule(Node node)
    {
        List<Node> terms = [];
        for (int i = 0; i < node.Arguments.Length; i++)
        {
            if (node.Arguments[i].Uses(symbol))
                terms.Add(graph.Multiply(Partial(node, i), Of(node.Arguments[i])));
        }
        return graph.Collect(graph.Total(0, terms));
    }

    /// <summary>The derivative of a primitive in one of its arguments.</summary>
    private Node Partial(Node f, int index)
    {
        var x = f.Arguments[index];
        return f.Op switch
        {
            Op.Product => graph.Scale(f.Weights[index], Lowered(f, index)),
            Op.Exp => f,
            Op.Log => graph.Power(x, -1),
            Op.XLogY when index == 0 => graph.Apply(
                Op.IfEqual,
                [x, graph.Constant(0), graph.Constant(0), graph.Log(f.Arguments[1])]
            ),
            Op.XLogY => graph.Apply(
                Op.IfEqual,
                [f.Argument, graph.Constant(0), graph.Constant(0), graph.Divide(f.Argument, x)]
            ),
            Op.Sin => graph.Apply(Op.Cos, x),
            Op.Cos => graph.Negate(graph.Apply(Op.Sin, x)),
            Op.Atan => graph.Power(graph.Sum(1, [graph.Power(x, 2)], [1]), -1),
            Op.Logistic => graph.Multiply(f, graph.OneMinus(f)),
            Op.Softplus => graph.Apply(Op.Logistic, x),
            Op.Pnorm => NormalDensity(x),
            Op.Qnorm => graph.Power(NormalDensity(f), -1),
            Op.LogPnorm => graph.Apply(Op.NormalRatio, x),
            Op.NormalRatio => graph.Negate(graph.Multiply(f, graph.Apply(Op.NormalGap, x))),
            Op.NormalGap => graph.OneMinus(graph.Multiply(f, graph.Apply(Op.NormalRatio, x))),
            Op.LogGumbel => graph.Apply(Op.GumbelRatio, x),
            Op.GumbelRatio => graph.Negate(graph.Multiply(f, graph.Apply(Op.GumbelGap, x))),
            Op.GumbelGap => graph.Subtract(graph.Exp(x), graph.Multiply(f, graph.Apply(Op.GumbelRatio, x))),
            Op.LogComplement => graph.Negate(graph.Apply(Op.Odds, x)),
            Op.Odds => graph.Multiply(f, graph.Sum(1, [f], [1])),
            Op.LogGamma or Op.Stirling when f.Value < GammaFunctions.HighestOrder => graph.Apply(
                f.Op,
                x,
                (int)f.Value + 1
            ),
            _ when CountFunctions.Partial(graph, f, index) is { } partial => partial,
            Op.LogScaledBessel => graph.Negate(graph.Apply(Op.BesselGap, x)),
            Op.BesselRatio => graph.Sum(1, [graph.Divide(f, x), graph.Power(f, 2)], [-1, -1]),
            Op.BesselGap => graph.Negate(Partial(graph.Apply(Op.BesselRatio, x), 0)),
            Op.CompoundPoisson => graph.Apply(
                index == 0 ? Op.CompoundPoissonByCount : Op.CompoundPoissonByShape,
                f.Arguments
            ),
            _ => throw new DiagnosticException(
                DeclarationErrors.NotDifferentiable.At(
                    graph.Owner,
                    "this needs a second derivative of `compound_poisson`",
                    "use that function only in a normaliser"
                )
            ),
        };
    }

    private Node Lowered(Node product, int index)
    {
        var exponents = (double[])product.Weights.Clone();
        exponents[index]--;
        return graph.Product(product.Arguments, exponents);
    }

    private Node NormalDensity(Node x) =>
        graph.Scale(1 / Math.Sqrt(2 * Math.PI), graph.Exp(graph.Scale(-0.5, graph.Power(x, 2))));
}
