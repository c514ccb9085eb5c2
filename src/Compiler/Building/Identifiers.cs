using System.Text;

namespace CondInf.Compiler.Building;

/// <summary>Turns users' names into C#, so that nothing in them is ever read as code.</summary>
internal static class Identifiers
{
    private const int Longest = 100;

    /// <summary>
    /// Only letters and digits, in Pascal case: <c>body_mass.2</c> is <c>BodyMass2</c>. No keyword starts with a
    /// capital.
    /// </summary>
    public static string Pascal(string name, string fallback)
    {
        var result = new StringBuilder();
        for (int i = 0; i < name.Length && result.Length < Longest; i++)
        {
            if (char.IsLetterOrDigit(name[i]))
                result.Append(i == 0 || !char.IsLetterOrDigit(name[i - 1]) ? char.ToUpperInvariant(name[i]) : name[i]);
        }
        return result.Length > 0 && char.IsLetter(result[0]) ? result.ToString() : fallback + result;
    }

    /// <summary>A string literal in printable ASCII, without the marks that XML would read in a comment.</summary>
    public static string Literal(string text) =>
        $"\"{string.Concat(text.Select(c => c is >= ' ' and <= '~' and not ('"' or '\\' or '<' or '>' or '&') ? c.ToString() : $"\\u{(int)c:x4}"))}\"";

    /// <summary>A name for an assembly and its files.</summary>
    public static string FileName(string name) =>
        string.Concat(name.Take(Longest).Select(c => char.IsLetterOrDigit(c) || c is '-' or '.' ? c : '_')).Trim('.')
            is { Length: > 0 } safe
            ? safe
            : "model";
}
