using CondInf.Lsp.Names;

namespace CondInf.Lsp.Features;

/// <summary>The protocol's numbers for the icons of completions.</summary>
internal enum ItemKind
{
    Function = 3,
    Field = 5,
    Variable = 6,
    Class = 7,
    Property = 10,
    Value = 12,
    Keyword = 14,
    Snippet = 15,
    File = 17,
    Folder = 19,
    Choice = 20,
}

/// <param name="Text">What is written, if that is not the label.</param>
/// <param name="Place">What it replaces, if that is not the word at the cursor.</param>
internal sealed record Suggestion(
    string Label,
    ItemKind Kind,
    string? Detail = null,
    string? Text = null,
    SourceSpan? Place = null,
    MarkupContent? Documentation = null
);

internal static class Completion
{
    private const int PlainText = 1,
        Snippet = 2;

    /// <summary>
    /// Time enough to read a small file that has just been named. After it the editor is told to ask again.
    /// </summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(100);

    public static object? At(Document document, int offset, Client client)
    {
        var analysis = document.Analysis;
        var data = document.Data;
        if (Cursor.At(analysis, offset) is not { } cursor)
            return null;
        var reading = data?.Columns ?? Task.CompletedTask;
        return new Deferred(reading.IsCompleted ? reading : Task.WhenAny(reading, Task.Delay(Patience)), () =>
            new
            {
                isIncomplete = !reading.IsCompleted,
                items = new Suggestions(analysis, data, cursor)
                    .At(offset)
                    .Where(item => client.TakesSnippets || item.Kind != ItemKind.Snippet)
                    .DistinctBy(item => (item.Label, item.Kind))
                    .Select((item, rank) => View(item, rank, cursor, client))
                    .ToList(),
            }
        );
    }

    private static object View(Suggestion item, int rank, Cursor cursor, Client client) =>
        new
        {
            label = item.Label,
            kind = item.Kind,
            detail = item.Detail,
            documentation = item.Documentation is { Value: var markdown }
                ? RichText.Of(markdown, client.TakesMarkdownInCompletions)
                : null,
            sortText = FormattableString.Invariant($"{rank:D5}"),
            filterText = cursor.Word.Text is ['`', ..] ? $"`{item.Label}`" : null,
            insertTextFormat = item.Kind == ItemKind.Snippet ? Snippet : PlainText,
            textEdit = new TextEdit((item.Place ?? cursor.Word).Range(), item.Text ?? item.Label),
        };
}
