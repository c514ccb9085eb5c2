using CondInf.Tests;
using Markdig;
using Markdig.Extensions.AutoIdentifiers;
using Markdig.Renderers.Html;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;

namespace CondInf.Cli.Tests.Manual;

/// <param name="Language">An indented block counts as <c>sh</c>.</param>
/// <param name="File">The word after the language, if any.</param>
internal sealed record Block(string Language, string File, string Text, int Line);

/// <summary>A page of the manual, by its path in the checkout.</summary>
internal sealed class Page(string path)
{
    private static readonly MarkdownPipeline GitHub = new MarkdownPipelineBuilder()
        .UsePipeTables()
        .UseAutoIdentifiers(AutoIdentifierOptions.GitHub)
        .Build();

    private readonly MarkdownDocument document = Markdown.Parse(
        System.IO.File.ReadAllText(Repository.PathOf(path)),
        GitHub
    );

    public static IEnumerable<string> All =>
        new[] { "docs", "examples" }
            .SelectMany(folder => Directory.GetFiles(Repository.PathOf(folder), "*.md", SearchOption.AllDirectories))
            .Select(file => Path.GetRelativePath(Repository.Root, file).Replace('\\', '/'))
            .Order(StringComparer.Ordinal)
            .Prepend("README.md");

    public IEnumerable<Block> Blocks =>
        document
            .Descendants<CodeBlock>()
            .Select(code => new Block(
                code is FencedCodeBlock fenced ? fenced.Info ?? "" : "sh",
                (code as FencedCodeBlock)?.Arguments ?? "",
                code.Lines.ToString().TrimEnd('\n') + "\n",
                code.Line + 1
            ));

    public IEnumerable<string> Commands =>
        Blocks.Where(block => block.Language == "sh").SelectMany(block => block.Text.Split('\n'));

    public IEnumerable<string> Spans => document.Descendants<CodeInline>().Select(code => code.Content);

    public IEnumerable<string> Links => document.Descendants<LinkInline>().Select(link => link.Url ?? "");

    public IEnumerable<string?> Anchors =>
        document.Descendants<HeadingBlock>().Select(heading => heading.GetAttributes().Id);

    /// <summary>The code spans in each cell of each row of its tables.</summary>
    public IEnumerable<string[][]> Rows =>
        document
            .Descendants<Markdig.Extensions.Tables.TableRow>()
            .Select(row =>
                row.Select(cell => cell.Descendants<CodeInline>().Select(code => code.Content).ToArray()).ToArray()
            );
}
