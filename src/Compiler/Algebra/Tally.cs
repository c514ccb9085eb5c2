namespace CondInf.Compiler.Algebra;

/// <summary>
/// The terms of a sum with their coefficients, or the factors of a product with their exponents, in order and with like
/// ones merged.
/// </summary>
internal sealed class Tally
{
    private readonly List<Entry> entries = [];

    public int Count => entries.Count;

    public Node[] Nodes => entries.ConvertAll(entry => entry.Node).ToArray();

    public double[] Weights
    {
        get
        {
            var weights = new double[entries.Count];
            for (int i = 0; i < weights.Length; i++)
                weights[i] = entries[i].Weight;
            return weights;
        }
    }

    public void Add(Node node, double weight)
    {
        int at = entries.Count;
        while (at > 0 && entries[at - 1].Node.Id >= node.Id)
            at--;
        if (at < entries.Count && entries[at].Node == node)
        {
            weight += entries[at].Weight;
            entries.RemoveAt(at);
        }
        if (weight != 0)
            entries.Insert(at, new(node, weight));
    }

    // A class, because lists of classes come precompiled, and this runs at every start.
    private sealed record Entry(Node Node, double Weight);
}
