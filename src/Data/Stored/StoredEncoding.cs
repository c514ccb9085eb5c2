using System.Text;
using System.Text.Unicode;
using CondInf.Data.Files;
using CondInf.Model.Diagnostics;

namespace CondInf.Data.Stored;

/// <summary>Decodes the text of a binary file, and remembers where it had to guess.</summary>
/// <param name="setting">The encoding that the user named, for text that the file does not vouch for.</param>
internal sealed class StoredEncoding(string? setting)
{
    private readonly Encoding? chosen = setting is null ? null : TextEncodings.Named(setting);
    private readonly HashSet<string> guessed = [];

    /// <summary>Null if no encoding has that name.</summary>
    public static Encoding? Find(string name)
    {
        try
        {
            return TextEncodings.Named(
                name.StartsWith("CP125", StringComparison.OrdinalIgnoreCase) ? $"windows-{name[2..]}" : name
            );
        }
        catch (DiagnosticException)
        {
            return null;
        }
    }

    public static ReadOnlySpan<byte> UpToZero(ReadOnlySpan<byte> bytes)
    {
        int end = bytes.IndexOf((byte)0);
        return end < 0 ? bytes : bytes[..end];
    }

    /// <param name="declared">The encoding that the file names, if any.</param>
    public string Decode(ReadOnlySpan<byte> bytes, Encoding? declared)
    {
        // Encodings that shift between character sets use only ASCII bytes, but no statistical program writes them.
        if (Ascii.IsValid(bytes))
            return Encoding.ASCII.GetString(bytes);
        if (declared is UTF8Encoding && Utf8.IsValid(bytes))
            return Encoding.UTF8.GetString(bytes);
        if (chosen is not (null or UTF8Encoding))
            return chosen.GetString(bytes);
        if (declared is not (null or UTF8Encoding or ASCIIEncoding))
            return declared.GetString(bytes);
        if (Utf8.IsValid(bytes))
            return Encoding.UTF8.GetString(bytes);
        string text = TextEncodings.Western.GetString(bytes);
        guessed.Add(Spellings.Tidy(text));
        return text;
    }

    /// <summary>Null unless a guess touches a label of these columns.</summary>
    public Diagnostic? Warning(TableColumn[] columns, string file)
    {
        if (guessed.Count == 0)
            return null;
        string? label = columns.SelectMany(column => column.Labels?.Levels ?? []).FirstOrDefault(guessed.Contains);
        return label is null ? null : TextEncodings.Guessed(file, label);
    }
}
