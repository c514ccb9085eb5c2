using CondInf.Lsp.Names;

namespace CondInf.Lsp.Features;

/// <summary>
/// The parameters of the function, or the options of the family, distribution, method or data file, around the cursor.
/// </summary>
internal static class Signatures
{
    private const int DeepestAsked = 4;

    public static object? At(DocumentAnalysis analysis, int offset, Client client) =>
        Cursor.At(analysis, offset) is not { } cursor
            ? null
            : Enumerable
                .Reverse(cursor.OpenBrackets)
                .Where(bracket =>
                    bracket > 0
                    && (
                        Layout.IsWord(cursor.Before[bracket - 1].Type)
                        || cursor.Before[bracket - 1].Type == CimLexer.STRING
                    )
                )
                .Take(DeepestAsked)
                .Select(bracket => Of(cursor, bracket, client))
                .FirstOrDefault(signature => signature is not null);

    private static object? Of(Cursor cursor, int bracket, Client client)
    {
        var positional = cursor.AskForParameters(bracket).Offers.GetValueOrDefault("parameter");
        if ((positional ?? cursor.AskForLabel(bracket + 1).Offers.GetValueOrDefault("option")) is not [_, ..] names)
            return null;

        // The commas of inner brackets do not count.
        var depth = 0;
        var position = 0;
        var start = bracket + 1;
        for (int i = start; i < cursor.Before.Count; i++)
        {
            depth += Layout.DepthChange(cursor.Before[i].Type);
            if (depth == 0 && cursor.Before[i].Type == CimLexer.COMMA)
            {
                position++;
                start = i + 1;
            }
        }
        int active =
            cursor.Before[start..] is [var named, { Type: CimLexer.ASSIGN }, ..] ? names.IndexOf(named.Text)
            : positional is null
                ? names.FindIndex(name =>
                    cursor.Word.Length > 0 && name.StartsWith(cursor.Word.Text, StringComparison.Ordinal)
                )
            : names[^1] == "..." ? Math.Min(position, names.Count - 1)
            : position;

        string head =
            cursor.Before[bracket - 1].Type == CimLexer.STRING ? "data (" : $"{cursor.Before[bracket - 1].Text}(";
        int StartOf(int index) => head.Length + names.Take(index).Sum(name => name.Length + 2);
        var parameters = names.Select(
            (name, i) =>
                new
                {
                    label = client.TakesLabelOffsets ? new[] { StartOf(i), StartOf(i) + name.Length } : (object)name,
                    documentation = positional is null ? Glossary.Of(Role.Option, name) : null,
                }
        );
        return new
        {
            signatures = new[] { new { label = $"{head}{string.Join(", ", names)})", parameters } },
            activeSignature = 0,
            activeParameter = active < 0 ? names.Count : active,
        };
    }
}
