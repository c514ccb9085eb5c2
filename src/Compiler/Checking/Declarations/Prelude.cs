namespace CondInf.Compiler.Checking;

/// <summary>
/// The built-in declarations, from grammar/prelude. Each has a file of its own, so that a run parses only those that it
/// uses.
/// </summary>
internal static class Prelude
{
    public static SourceText? Find(string keyword, string name)
    {
        string path = $"prelude/{keyword}/{name}.cim";
        if (
            !name.All(c => c is (>= 'a' and <= 'z') or (>= '0' and <= '9') or '_')
            || typeof(Prelude).Assembly.GetManifestResourceStream(path) is not { } stream
        )
            return null;
        using var reader = new StreamReader(stream);
        return new SourceText(path, reader.ReadToEnd());
    }

    public static IEnumerable<string> Names(string keyword) =>
        typeof(Prelude)
            .Assembly.GetManifestResourceNames()
            .Where(path => path.StartsWith($"prelude/{keyword}/", StringComparison.Ordinal))
            .Select(path => Path.GetFileNameWithoutExtension(path))
            .Order(StringComparer.Ordinal);
}
