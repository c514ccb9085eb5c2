namespace CondInf.Cli.Commands;

/// <summary>The user's options for sbatch, with the one that suits only the shards set apart.</summary>
/// <param name="Array">The value of <c>--array</c>, if there is one.</param>
/// <param name="Shared">For both jobs.</param>
internal sealed record SbatchOptions(string? Array, string[] Shared)
{
    /// <summary>sbatch reads it as <c>--array</c>.</summary>
    public const string ArrayVariable = "SBATCH_ARRAY_INX";

    /// <summary>As in sbatch, a long name may be cut short, a value may be the next word, and the last one counts.</summary>
    public static SbatchOptions Of(string[] words)
    {
        string? array = Environment.GetEnvironmentVariable(ArrayVariable) is { Length: > 0 } set ? set : null;
        List<string> shared = [];
        for (int i = 0; i < words.Length; i++)
        {
            string[] parts = words[i] is ['-', 'a', _, ..] ? ["-a", words[i][2..]] : words[i].Split('=', 2);
            if (parts[0] is "-a" or "--ar" or "--arr" or "--arra" or "--array")
                array = (parts is [_, var value] ? value : words.ElementAtOrDefault(++i) ?? "").Trim();
            else
                shared.Add(words[i]);
        }
        return new(array, [.. shared]);
    }

    /// <summary>The shards that will run. Null unless the array is a list such as <c>1,4-9:2%3</c> of some of them.</summary>
    public int[]? Tasks(int shards)
    {
        List<int> tasks = [];
        foreach (string item in Array?.Split('%')[0].Trim('[', ']').Split(',') ?? [$"1-{shards}"])
        {
            string[] stepped = item.Split(':', 2);
            string[] ends = stepped[0].Split('-', 2);
            if (
                CommonOptions.Parsed(ends[0], 1, shards) is not { } first
                || CommonOptions.Parsed(ends[^1], first, shards) is not { } last
                || (stepped is [_, var by] ? CommonOptions.Parsed(by, 1, int.MaxValue - shards) : 1) is not { } step
            )
                return null;
            for (int task = first; task <= last; task += step)
                tasks.Add(task);
        }
        return [.. tasks];
    }
}
