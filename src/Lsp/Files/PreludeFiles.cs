using CondInf.Compiler.Emit;
using CondInf.Compiler.Loading;
using CondInf.Model;

namespace CondInf.Lsp.Files;

/// <summary>
/// The prelude lives inside the compiler. An editor can only show a file, so a read-only copy is saved in the cache.
/// </summary>
internal static class PreludeFiles
{
    /// <summary>Every other source has a full path.</summary>
    public static bool Holds(SourceText source) => !Path.IsPathRooted(source.Path);

    public static string Save(SourceText source)
    {
        string folder = AssemblyCache.UserFolder()
            ?? throw new RefusalException(
                ErrorCode.Failed,
                "there is no cache folder to show the prelude from; set CIMC_CACHE"
            );
        string path = Path.GetFullPath(Path.Combine(folder, ContentHash.Of(source.Text), source.Path));
        if (File.Exists(path))
            return path;
        try
        {
            WholeFile.Write(path, source.Text);
            File.SetAttributes(path, FileAttributes.ReadOnly);
            return path;
        }
        catch (Exception failure) when (failure is DiagnosticException or IOException or UnauthorizedAccessException)
        {
            throw new RefusalException(
                ErrorCode.Failed,
                $"the prelude cannot be saved in `{folder}`; set CIMC_CACHE to a folder that can be written"
            );
        }
    }
}
