namespace CondInf.Model;

/// <summary>Where a path leads.</summary>
internal static class Links
{
    private const int MaxHops = 40;

    /// <summary>
    /// The full path with every symbolic link followed, whether or not a file is there. It goes a part at a time, since
    /// a link's <c>..</c> starts from the folder that really holds the link. A loop is left at one of its links.
    /// </summary>
    public static string Follow(string path)
    {
        string place = "";
        Stack<string> left = [];
        void Enter(string route)
        {
            string root = Path.GetPathRoot(route) ?? "";
            place = root == "" ? place : root;
            string[] parts = route[root.Length..]
                .Split(Path.DirectorySeparatorChar, StringSplitOptions.RemoveEmptyEntries);
            for (int i = parts.Length - 1; i >= 0; i--)
                left.Push(parts[i]);
        }

        Enter(Path.GetFullPath(path));
        for (int hops = 0; left.TryPop(out string? part); )
        {
            string next = Path.GetFullPath(Path.Join(place, part));
            bool isEnd = hops == MaxHops || (left.Count == 0 && IsDevice(next));
            if (!isEnd && new FileInfo(next).LinkTarget is { } target)
            {
                hops++;
                Enter(target);
            }
            else
                place = next;
        }
        return place;
    }

    /// <summary>Such as /dev/stdout, which stands for an open stream and not for the file that its link names.</summary>
    public static bool IsDevice(string fullPath) =>
        Path.GetDirectoryName(fullPath)?.Split('/') is ["", "dev"] or ["", "dev", "fd"] or ["", "proc", _, "fd"];
}
