using CondInf.Data.Related;
using CondInf.Model.Diagnostics;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Design;

/// <summary>
/// Brownian motion from zero at a tree's root: a node is its parent plus a step whose variance is the branch's length.
/// The lengths are scaled so that the tips lie at a mean depth of one.
/// </summary>
internal static class BrownianMotion
{
    /// <summary>An inner branch with a smaller share of the depth only resolves a polytomy.</summary>
    private const double Negligible = 1e-9;

    private const int AtRoot = -1;

    /// <param name="file">As messages name it.</param>
    /// <exception cref="DiagnosticException">The tree has no depth.</exception>
    public static Relationship On(TreeNode[] nodes, string file)
    {
        var depths = new double[nodes.Length];
        for (int node = 1; node < nodes.Length; node++)
            depths[node] = depths[nodes[node].Parent] + nodes[node].Length;
        int[] tips = Indices(nodes.Length).Filter(node => nodes[node].Label is not null);
        double unit = tips.AsSpan().Sum(tip => depths[tip]) / tips.Length;
        if (!(unit > 0))
            throw new DiagnosticException(
                RelationProblems.BadTree.At(null, $"{file}: every branch has the length 0", "give the branches lengths")
            );

        var root = new RootBuilder();
        var levels = new int[nodes.Length];
        List<int> kept = [];
        void Add(int node)
        {
            if (levels[nodes[node].Parent] is not AtRoot and var parent)
                root.Inherit(parent, 1);
            root.End(nodes[node].Length / unit);
            levels[node] = kept.Count;
            kept.Add(node);
        }
        levels[0] = AtRoot;
        for (int node = 1; node < nodes.Length; node++)
        {
            if (nodes[node].Label is null && nodes[node].Length > Negligible * unit)
                Add(node);
            else
                levels[node] = levels[nodes[node].Parent];
        }
        Array.ForEach(tips, Add);
        return new Relationship(
            [.. kept.ConvertAll(node => nodes[node].Label ?? "")],
            root.Root,
            [.. kept.ConvertAll(node => depths[node] / unit)]
        )
        {
            Unnamed = kept.Count - tips.Length,
        };
    }
}
