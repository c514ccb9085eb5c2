using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>The nesting that holds in one response's rows, whether or not the model declares it.</summary>
internal static class Nesting
{
    /// <summary>
    /// Whether every level of the first group lies in one level of the second. Of two equal partitions the earlier is
    /// the child.
    /// </summary>
    public static bool IsNested(this GroupPair pair) =>
        !pair.IsDiagonal && !pair.Second.IsFixed && pair.Blocks == pair.First.PresentLevels;

    /// <summary>The pairs of child and parent, with finer children first.</summary>
    public static GroupPair[] NestedPairs(this ResponseRows rows) => rows.Pairs.Filter(IsNested);

    public static GroupPair[] CrossedPairs(this ResponseRows rows) =>
        rows.Pairs.Filter(pair => !pair.IsDiagonal && !pair.Second.IsFixed && !pair.IsNested());

    /// <summary>The place of the same column among another group's terms, or -1.</summary>
    public static int Counterpart(this TermGroup group, int term, TermGroup other)
    {
        for (int t = 0; t < other.Width; t++)
        {
            if (other.Terms[t].Name == group.Terms[term].Name)
                return t;
        }
        return -1;
    }
}
