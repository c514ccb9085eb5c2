using System.Text;

namespace CondInf.Data;

/// <summary>Gives text that looks the same one spelling.</summary>
internal static class Spellings
{
    /// <summary>Trimmed, with composed accents and plain spaces.</summary>
    public static string Tidy(string text)
    {
        text = text.Trim().Trim('\0');
        if (Ascii.IsValid(text))
            return text;
        var tidy = new StringBuilder(text.Length);
        foreach (Rune rune in text.EnumerateRunes())
        {
            // Enumerating mends lone surrogates; they and U+FFFE are all that normalising rejects.
            if (rune.Value is not (0xFEFF or 0xFFFE or 0x200B))
                tidy.Append(rune.Value is 0xA0 or 0x202F ? " " : rune.ToString());
        }
        return tidy.ToString().Trim().Normalize();
    }
}
