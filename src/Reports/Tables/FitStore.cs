using CondInf.Model;
using CondInf.Model.Diagnostics;

namespace CondInf.Reports.Tables;

/// <summary>Keeps the files of one fit together in a folder, among any of the user's own.</summary>
internal static class FitStore
{
    private const int CharactersRead = 256;

    /// <exception cref="DiagnosticException">The folder cannot be written, or a name in it is taken.</exception>
    public static void Save(string folder, ImmutableArray<FitFile> files)
    {
        List<(string, Action<TextWriter>)> contents = [];
        foreach (var (name, opening, write) in files)
        {
            if (IsForeign(Path.Combine(folder, name), opening))
                throw new DiagnosticException(OutputProblems.NotOfAFit(Path.Combine(folder, name)));
            contents.Add((name, write));
        }
        new WholeFolder(folder, FitFolder.SavedName).Write(contents);
    }

    /// <summary>The file to read for a saved fit, which is given as that file or as its folder.</summary>
    public static string Locate(string source)
    {
        string path = Directory.Exists(source) ? Path.Combine(source, FitFolder.SavedName) : source;
        if (Path.GetFileName(path) == FitFolder.SavedName)
            new WholeFolder(Path.GetDirectoryName(Path.GetFullPath(path))!, FitFolder.SavedName).Settle();
        return path;
    }

    /// <summary>A file of ours that was cut short is still ours.</summary>
    private static bool IsForeign(string path, string opening)
    {
        if (new FileInfo(Links.Follow(path)) is not { Exists: true, Length: > 0 })
            return false;
        try
        {
            using var reader = new StreamReader(path);
            var start = new char[CharactersRead];
            int matched = 0;
            foreach (char next in start.AsSpan(0, reader.ReadBlock(start)))
            {
                if (matched < opening.Length && !char.IsWhiteSpace(next) && next != '"' && next != opening[matched++])
                    return true;
            }
            return false;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new DiagnosticException(OutputProblems.Unwritable(path, OutputProblems.Cause(failure)));
        }
    }
}
