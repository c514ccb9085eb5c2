using CondInf.Lsp.Files;
using CondInf.Lsp.Names;

namespace CondInf.Lsp.Features;

/// <summary>Renames what a model defines, and refuses whatever would change its meaning.</summary>
internal static class Renaming
{
    public static object Prepare(DocumentAnalysis analysis, int offset)
    {
        var name = Renamable(analysis, offset);
        return new { range = name.Span.Range(), placeholder = name.Name };
    }

    public static object Apply(Workspace workspace, DocumentAnalysis analysis, int offset, string asked)
    {
        var name = Renamable(analysis, offset);
        string fresh = asked.Trim() is ['`', .. var quoted, '`'] ? quoted : asked.Trim();
        if (fresh.Length == 0 || !Data.NameQuoting.CanWrite(fresh))
            throw Refusal("a name cannot be empty, or hold a backtick or a line end");

        var files = Navigation.Uses(workspace, analysis, name);
        var renamed = files.ToDictionary(
            found => found.File.Source.Path,
            found => Renamed(found.File.Source, found.Uses, fresh)
        );
        foreach (var (file, _) in fresh == name.Name ? [] : files)
        {
            if (!file.Syntax.Diagnostics.IsEmpty)
                throw Refusal(
                    $"`{Path.GetFileName(file.Source.Path)}` has a line that does not parse, which may hide a use; mend it first"
                );
            if (IsTaken(file, name, fresh))
                throw Refusal($"`{fresh}` already has a meaning in `{Path.GetFileName(file.Source.Path)}`");
            var after = new DocumentAnalysis(renamed[file.Source.Path], path =>
                renamed.GetValueOrDefault(path) ?? workspace.Opened(path)
            );
            if (after.Diagnostics.Count() > file.Diagnostics.Count())
                throw Refusal(
                    after
                        .Diagnostics.ExceptBy(file.Diagnostics.Select(old => old.Message), found => found.Message)
                        .FirstOrDefault()
                        ?.Message
                        ?? $"`{fresh}` cannot stand here"
                );
        }
        return new
        {
            changes = files.ToDictionary(
                found => workspace.UriOf(found.File.Source),
                found => found.Uses.ConvertAll(use => new TextEdit(use.Span.Range(), Spelt(fresh, use)))
            ),
        };
    }

    private static Occurrence Renamable(DocumentAnalysis analysis, int offset) =>
        analysis.NameAt(offset) switch
        {
            null => throw Refusal("there is no name here"),
            { Home: null, IsVariable: true } column => throw Refusal(
                $"`{column.Name}` is a column, and has its name from the data file"
            ),
            var own when own.Home is null || PreludeFiles.Holds(own.Home.Source) => throw Refusal(
                $"`{own.Name}` is not defined by this model or its imports"
            ),
            { IsDeclared: true } hiding when Compiler.Checking.Prelude.Find(hiding.Keyword, hiding.Name) is not null =>
                throw Refusal(
                    $"`{hiding.Name}` replaces a built-in {hiding.Keyword}, which a model may use without naming it"
                ),
            var own => own,
        };

    /// <summary>
    /// These clashes would raise no error: a let would hide a column, and a declaration a built-in one.
    /// </summary>
    private static bool IsTaken(DocumentAnalysis file, Occurrence name, string fresh) =>
        name.IsDeclared
            ? file.Library.Names(name.Keyword).Contains(fresh)
            : (name.IsVariable || name.Role is Role.Setting or Role.Predictor)
                && file.Names.Exists(other =>
                    other.Name == fresh && (other.Role == Role.Constant || (IsInData(other) && IsInData(name)))
                );

    /// <summary>A curve's names stand among columns, and would hide them.</summary>
    private static bool IsInData(Occurrence name) => name.IsVariable || name.Role == Role.Predictor;

    private static SourceText Renamed(SourceText source, List<Occurrence> uses, string fresh) =>
        new(
            source.Path,
            Enumerable
                .Reverse(uses)
                .Aggregate(source.Text, (text, use) =>
                    string.Concat(text.AsSpan(0, use.Span.Start), Spelt(fresh, use), text.AsSpan(use.Span.End))
                )
        );

    private static string Spelt(string name, Occurrence use) =>
        use.Span.Text[0] is '"' or '\'' && !name.Contains(use.Span.Text[0])
            ? $"{use.Span.Text[0]}{name}{use.Span.Text[0]}"
            : Data.NameQuoting.Write(name);

    private static RefusalException Refusal(string message) => new(ErrorCode.Failed, message);
}
