namespace CondInf.Compiler.Algebra;

/// <summary>The terms of a sum with their coefficients, or the factors of a product with their exponents, in order and with like ones merged.</summary>
internal sealed class Tally
{
    private readonly List<Node> nodes = [];
    private readonly List<double> weights = [];

    public int Count => nodes.Count;

    public Node[] Nodes => nodes.ToArray();

    public double[] Weights => weights.ToArray();

    public void Add(Node node, double weight)
    {
        int at = nodes.Count;
        while (at > 0 && nodes[at - 1].Id >= node.Id)
            at--;
        if (at < nodes.Count && nodes[at] == node)
        {
            weights[at] += weight;
        }
        else
        {
            nodes.Insert(at, node);
            weights.Insert(at, weight);
        }
        if (weights[at] == 0)
        {
            nodes.RemoveAt(at);
            weights.RemoveAt(at);
        }
    }
}
