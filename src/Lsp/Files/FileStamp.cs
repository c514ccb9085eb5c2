namespace CondInf.Lsp.Files;

/// <summary>Enough of a file's state to tell that it has changed.</summary>
/// <param name="Length">Negative if there is no such file.</param>
internal sealed record FileStamp(string Path, long Length, DateTime Written)
{
    /// <summary>
    /// A pipe or a device has no length. Reading one could wait for ever, or eat the server's own input.
    /// </summary>
    public bool IsEmptyOrStream => Length == 0;

    public bool IsCurrent => this == Of(Path);

    public static FileStamp Of(string path)
    {
        try
        {
            var file = new FileInfo(path);
            if (!file.Exists)
                return new(path, -1, default);
            return (file.ResolveLinkTarget(returnFinalTarget: true) ?? file) is FileInfo { Exists: true } target
                ? new(path, target.Length, target.LastWriteTimeUtc)
                : new(path, 0, default);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return new(path, -1, default);
        }
    }
}
