namespace CondInf.Data;

/// <summary>Writes the name of a column as a model file must.</summary>
internal static class NameQuoting
{
    /// <summary>Backticks quote anything but a backtick or a line end.</summary>
    public static bool CanWrite(string name) => !name.Any(letter => letter == '`' || char.IsControl(letter));

    public static string Write(string name) =>
        name.Length > 0
        && char.IsLetter(name[0])
        && name.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '.')
        && name is not ("TRUE" or "FALSE" or "true" or "false" or "NA" or "pi")
            ? name
            : $"`{name}`";
}
