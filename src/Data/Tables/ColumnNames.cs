using System.Text;

namespace CondInf.Data;

/// <summary>Matches the model's names with the file's.</summary>
internal static class ColumnNames
{
    /// <summary>
    /// The positions of the columns of exactly that name or, failing any, of those that differ in case or spacing.
    /// </summary>
    public static List<int> Match(string name, ImmutableArray<string> header)
    {
        int exact = header.IndexOf(Spellings.Tidy(name));
        if (exact >= 0)
            return [exact];
        string folded = Fold(name);
        List<int> matches = [];
        for (int i = 0; i < header.Length; i++)
        {
            if (folded.Length > 0 && Fold(header[i]) == folded)
                matches.Add(i);
        }
        return matches;
    }

    /// <summary>
    /// Drops case and whatever programs put for a space, except between digits: <c>x1.2</c> is not <c>x12</c>.
    /// </summary>
    internal static string Fold(string name)
    {
        var folded = new StringBuilder(name.Length);
        bool gap = false;
        foreach (char letter in Spellings.Tidy(name))
        {
            if (char.IsWhiteSpace(letter) || letter is '_' or '.')
            {
                gap = true;
                continue;
            }
            if (gap && char.IsAsciiDigit(letter) && folded.Length > 0 && char.IsAsciiDigit(folded[^1]))
                folded.Append(' ');
            folded.Append(letter is 'İ' or 'ı' ? 'I' : char.ToUpperInvariant(letter));
            gap = false;
        }
        return folded.ToString();
    }
}
