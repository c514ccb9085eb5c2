namespace CondInf.Data.Stored;

/// <summary>Numbers distinct texts in the order of their first appearance.</summary>
internal sealed class TextCodes
{
    public const int Missing = 0;

    private readonly Dictionary<string, int> codes = [];
    private readonly List<string?> texts = [null];

    public int CodeOf(string? text)
    {
        if (text is null)
            return Missing;
        if (codes.TryAdd(text, texts.Count))
            texts.Add(text);
        return codes[text];
    }

    public StoredText ToColumn(int[] rows, TextMeaning meaning) => new(rows, [.. texts], meaning);
}
