using System.Globalization;

namespace CondInf.Compiler.Syntax;

/// <summary>Prints an expression as R's <c>deparse</c> does, because that is what names a coefficient.</summary>
internal static class Deparser
{
    public static string Print(ExpressionSyntax expression) =>
        expression switch
        {
            NameSyntax name => Name(name.Text),
            NumberSyntax number => Number(number.Value),
            TextSyntax text => $"\"{text.Value.Replace("\"", "\\\"", StringComparison.Ordinal)}\"",
            UnarySyntax unary => unary.Operator + Print(unary.Operand),
            BinarySyntax { Operator: "/" or "^" or ":" or "%%" or "%/%" } tight => Print(tight.Left)
                + tight.Operator
                + Print(tight.Right),
            BinarySyntax binary => $"{Print(binary.Left)} {binary.Operator} {Print(binary.Right)}",
            CallSyntax call => $"{call.Function.Text}({string.Join(", ", call.Arguments.Select(Print))})",
            _ => $"({string.Join(", ", ((BracketSyntax)expression).Items.Select(Print))})",
        };

    public static string Name(string name) =>
        (char.IsLetter(name[0]) || (name[0] == '.' && !(name.Length > 1 && char.IsDigit(name[1]))))
        && name.All(c =>
            char.IsLetterOrDigit(c)
            || c is '.' or '_'
            || char.GetUnicodeCategory(c) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark
        )
            ? name
            : $"`{name}`";

    /// <summary>Fifteen significant digits, in fixed notation unless scientific is shorter.</summary>
    public static string Number(double value)
    {
        if (!double.IsFinite(value))
            return double.IsNaN(value) ? "NA"
                : value > 0 ? "Inf"
                : "-Inf";
        string scientific = value.ToString("0.##############e+00", CultureInfo.InvariantCulture);
        string plain = value.ToString("0." + new string('#', 30), CultureInfo.InvariantCulture);
        return plain.Length <= scientific.Length && (value == 0 || Math.Abs(value) > 1e-15) ? plain : scientific;
    }

    private static string Print(ArgumentSyntax argument) =>
        argument.Name is { } name ? $"{name.Text} = {Print(argument.Value)}" : Print(argument.Value);
}
