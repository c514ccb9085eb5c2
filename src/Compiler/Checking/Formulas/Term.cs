namespace CondInf.Compiler.Checking;

/// <summary>A term of a formula: a set of variables.</summary>
/// <param name="Variables">Their positions in order of first appearance, ascending.</param>
internal sealed record Term(int[] Variables)
{
    public int Degree => Variables.Length;

    public Term With(Term other)
    {
        var a = Variables;
        var b = other.Variables;
        List<int> merged = new(a.Length + b.Length);
        for (int i = 0, j = 0; i < a.Length || j < b.Length; )
        {
            int next = j == b.Length || (i < a.Length && a[i] <= b[j]) ? a[i++] : b[j++];
            if (merged.Count == 0 || merged[^1] != next)
                merged.Add(next);
        }
        return merged.Count == a.Length ? this : new(merged.ToArray());
    }

    public bool Equals(Term? other) => other is not null && Variables.AsSpan().SequenceEqual(other.Variables);

    public override int GetHashCode()
    {
        int hash = 0;
        foreach (int variable in Variables)
            hash = (hash * 1_000_003) + variable + 1;
        return hash;
    }
}
