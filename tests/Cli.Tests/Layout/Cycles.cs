namespace CondInf.Cli.Tests.Layout;

internal static class Cycles
{
    /// <summary>A shortest cycle among the folders, as one use for each edge. It is empty if there is none.</summary>
    public static Use[] Shortest(IEnumerable<Use> uses, Func<string, string> folderOf)
    {
        var edges = uses.Where(use => folderOf(use.User) != folderOf(use.Declarer))
            .DistinctBy(use => (folderOf(use.User), folderOf(use.Declarer)))
            .ToLookup(use => folderOf(use.User));

        // A breadth-first search for the way back to the start.
        Use[]? Through(string start)
        {
            HashSet<string> reached = [];
            Queue<Use[]> paths = new(edges[start].Select(edge => new[] { edge }));
            while (paths.TryDequeue(out var path))
            {
                string end = folderOf(path[^1].Declarer);
                if (end == start)
                    return path;
                if (!reached.Add(end))
                    continue;
                foreach (var edge in edges[end])
                    paths.Enqueue([.. path, edge]);
            }
            return null;
        }

        return edges.Select(from => Through(from.Key)).OfType<Use[]>().MinBy(cycle => cycle.Length) ?? [];
    }

    public static string Describe(Use[] cycle, Func<string, string> folderOf) =>
        string.Join('\n', cycle.Select(use => $"{folderOf(use.User)} -> {folderOf(use.Declarer)}: {use}"));
}
