namespace CondInf.Model;

/// <summary>
/// The temporary files in which others take shape. Each is locked by its writer, and the lock ends with the process,
/// so one that can be locked was left by a kill.
/// </summary>
internal static class PartialFiles
{
    private const string Ending = ".partial";

    public static string NameFor(string path) => $"{path}.{Path.GetRandomFileName()}{Ending}";

    /// <summary>A lock that lets the file be written, renamed and read.</summary>
    public static IDisposable Hold(string partial) =>
        File.OpenHandle(partial, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    /// <summary>Deletes those of one file that no process is writing.</summary>
    public static void Sweep(string fullPath) =>
        IfPossible(() =>
        {
            foreach (string file in Directory.GetFiles(Path.GetDirectoryName(fullPath)!, $"*{Ending}"))
            {
                if (IsOf(fullPath, file))
                    IfPossible(() =>
                        File.OpenHandle(
                                file,
                                FileMode.Open,
                                FileAccess.Write,
                                FileShare.None,
                                FileOptions.DeleteOnClose
                            )
                            .Dispose()
                    );
            }
        });

    /// <summary>The random part has eight characters, a dot and three more.</summary>
    private static bool IsOf(string path, string file) =>
        file.StartsWith(path, StringComparison.Ordinal)
        && file[path.Length..].Split('.') is ["", { Length: 8 }, { Length: 3 }, _];

    private static void IfPossible(Action tidy)
    {
        try
        {
            tidy();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // What is in use, or another user's, stays, and hinders no writing.
        }
    }
}
