namespace CondInf.Data.Related;

/// <summary>Animals in an order in which parents come before their offspring.</summary>
/// <param name="Parents">Each is an earlier animal, or <see cref="Unknown"/>.</param>
internal sealed record Pedigree(string[] Labels, (int First, int Second)[] Parents, ImmutableArray<Diagnostic> Warnings)
{
    public const int Unknown = -1;
}
