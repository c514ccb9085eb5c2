namespace CondInf.Cli.Tests.Layout;

/// <summary>One file names a symbol that another declares. Paths start at the project, and have slashes.</summary>
internal sealed record Use(string User, int Line, string Symbol, string Declarer)
{
    /// <summary>The name of a project's own directory.</summary>
    public const string Root = ".";

    public static string DirectoryOf(string path) => path.Contains('/') ? path[..path.LastIndexOf('/')] : Root;

    public static string TopFolderOf(string path) => path.Contains('/') ? path[..path.IndexOf('/')] : Root;

    public override string ToString() => $"{User}:{Line} uses {Symbol} of {Declarer}";
}
