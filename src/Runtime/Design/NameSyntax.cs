namespace CondInf.Runtime.Design;

/// <summary>Writes the name of a column as a model file must.</summary>
public static class NameSyntax
{
    public static string Write(string name) =>
        name.Length > 0 && char.IsLetter(name[0]) && name.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '.') && name is not ("TRUE" or "FALSE" or "NA")
            ? name
            : $"`{name}`";
}
