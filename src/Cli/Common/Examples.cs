namespace CondInf.Cli;

/// <summary>
/// The examples, in a folder beside the program. They are not embedded in it, as their data has licences of its own.
/// A file is known by its path within that folder, and an example by that path without .cim.
/// </summary>
internal static class Examples
{
    private const string Extension = ".cim",
        Credits = "data/README.md";

    private static string Root => Path.Combine(AppContext.BaseDirectory, "examples");

    public static IEnumerable<string> Files() =>
        Directory.EnumerateFiles(Root, "*", SearchOption.AllDirectories).Select(Within).Order(StringComparer.Ordinal);

    /// <summary>The models to fit come before the studies. A file of declarations alone is no example.</summary>
    public static string[] Names() =>
        [
            .. Files()
                .Where(file => file.EndsWith(Extension, StringComparison.Ordinal) && Has(file, "response"))
                .Select(NameOf)
                .OrderBy(name => name.Contains('/')),
        ];

    public static string NameOf(string file) =>
        file.EndsWith(Extension, StringComparison.Ordinal) ? file[..^Extension.Length] : file;

    public static bool IsStudy(string name) => Has(name + Extension, "study");

    /// <summary>The first sentence of its opening comment.</summary>
    public static string Summary(string name)
    {
        string comment =
            string.Join(
                ' ',
                Lines(name + Extension).TakeWhile(line => line.StartsWith('#')).Select(line => line.TrimStart('#', ' '))
            ) + " ";
        int end = comment.Replace("? ", ". ", StringComparison.Ordinal).IndexOf(". ", StringComparison.Ordinal);
        return end < 0 ? comment.TrimEnd() : comment[..(end + 1)];
    }

    /// <summary>The models, each file that they name in quotes, and the credits for any data.</summary>
    public static IEnumerable<string> FilesOf(IEnumerable<string> names)
    {
        List<string> files = [.. names.Distinct().Select(name => name + Extension)];
        for (int i = 0; i < files.Count; i++)
            files.AddRange([.. Needs(files[i]).Except(files)]);
        return files;
    }

    public static byte[] Read(string file) => File.ReadAllBytes(Path.Combine(Root, file));

    private static IEnumerable<string> Needs(string file) =>
        !file.EndsWith(Extension, StringComparison.Ordinal)
            ? [Credits]
            : Lines(file)
                .SelectMany(line => line.Split('"').Where((_, i) => i % 2 == 1))
                .Select(quoted => Within(Path.Combine(Root, Path.GetDirectoryName(file)!, quoted)))
                .Intersect(Files());

    private static bool Has(string file, string keyword) =>
        Lines(file).Any(line => line.StartsWith(keyword + " ", StringComparison.Ordinal));

    private static IEnumerable<string> Lines(string file) => File.ReadLines(Path.Combine(Root, file));

    private static string Within(string path) => Path.GetRelativePath(Root, path).Replace('\\', '/');
}
