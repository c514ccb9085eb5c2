namespace CondInf.Lsp.Features;

internal static class PathSuggestions
{
    private const int MaxEntries = 2_000;

    /// <summary>The folders and files that could go on the last part of a quoted path.</summary>
    /// <param name="wantsModels">Model files, or else every other file, since a data file may have any name.</param>
    public static List<Suggestion> In(SourceSpan quoted, int offset, bool wantsModels)
    {
        string typed = quoted.Source.Text[(quoted.Start + 1)..offset];
        int cut = typed.LastIndexOfAny(['/', Path.DirectorySeparatorChar]) + 1;
        string folder = quoted.Source.Beside(typed[..cut]);
        if (!Directory.Exists(folder))
            return [];
        var place = quoted.Source.Between(quoted.Start + 1 + cut, offset < quoted.End ? quoted.End - 1 : offset);
        return
        [
            .. new DirectoryInfo(folder)
                .EnumerateFileSystemInfos("*", new EnumerationOptions())
                .Take(MaxEntries)
                .Where(entry =>
                    entry is DirectoryInfo
                    || (entry.Extension == ".cim" == wantsModels && entry.FullName != quoted.Source.Path)
                )
                .OrderBy(entry => entry is DirectoryInfo)
                .ThenBy(entry => entry.Name, StringComparer.Ordinal)
                .Select(entry =>
                    entry is DirectoryInfo
                        ? new Suggestion($"{entry.Name}/", ItemKind.Folder, Place: place)
                        : new Suggestion(entry.Name, ItemKind.File, Place: place)
                ),
        ];
    }
}
