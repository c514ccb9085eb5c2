namespace CondInf.Runtime.Structure;

/// <summary>Tells the penalised parts of curves from the clusters that group the rows.</summary>
internal static class SmoothGroups
{
    public static bool IsSmooth(this TermGroup group) => group.Terms is [{ IsPenalised: true }, ..];

    public static bool HasSmooths(this ResponseRows rows) => rows.Groups.Filter(IsSmooth).Length > 0;

    public static TermGroup[] Groupings(this ResponseRows rows) => rows.Clusters.Filter(group => !group.IsSmooth());
}
