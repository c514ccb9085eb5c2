using System.Globalization;
using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>Reads the values of options and clauses.</summary>
internal static class Constants
{
    public static DiagnosticException Expected(ExpressionSyntax value, string what) =>
        Reporter.Fail(ModelErrors.BadValue, value.Span, $"`{Brief(value.Span)}` does not fit here", $"write {what}");

    public static string Brief(SourceSpan span) =>
        (span.Length <= 60 ? span.Text : span.Text[..57] + "...").ReplaceLineEndings(" ");

    public static double Number(ExpressionSyntax value)
    {
        Reporter.RequireShallow(value);
        double number = Evaluate(value);
        return double.IsNaN(number) ? throw Expected(value, "a number") : number;
    }

    public static double Number(ExpressionSyntax value, string name, Interval range)
    {
        double number = Number(value);
        if (range.Contains(number))
            return number;
        throw Reporter.Fail(
            ModelErrors.BadValue,
            value.Span,
            $"`{name}` cannot be {Deparser.Number(number)}",
            $"give a value in {range}"
        );
    }

    public static int Whole(ExpressionSyntax value, int least, int most)
    {
        double number = Number(value);
        if (double.IsInteger(number) && number >= least && number <= most)
            return (int)number;
        throw Expected(value, string.Create(CultureInfo.InvariantCulture, $"a whole number from {least} to {most}"));
    }

    public static bool Truth(ExpressionSyntax value) =>
        value switch
        {
            NameSyntax { Text: "true" or "TRUE" or "T" } => true,
            NameSyntax { Text: "false" or "FALSE" or "F" } => false,
            _ => throw Expected(Offering(value, "choice", "true", "false"), "true or false"),
        };

    /// <summary>Tells an editor that asks about this value what may stand here.</summary>
    public static ExpressionSyntax Offering(ExpressionSyntax value, string what, params string[] names)
    {
        (value as NameSyntax)?.Hole?.Offer(what, names);
        return value;
    }

    public static string Text(ExpressionSyntax value) =>
        value is TextSyntax text ? text.Value : throw Expected(value, "text in quotes");

    /// <summary>A word, which may be in quotes as it would be in R.</summary>
    public static NameSyntax Word(ExpressionSyntax value) =>
        value switch
        {
            NameSyntax name => name,
            TextSyntax { Value.Length: > 0 } text => new(text.Value, IsQuoted: true, text.Span),
            _ => throw Expected(value, "a name"),
        };

    /// <summary>The position of a word among the choices.</summary>
    public static int Choice(ExpressionSyntax value, params string[] choices) =>
        Array.IndexOf(choices, Word(value).Text) is >= 0 and var index
            ? index
            : throw Reporter.Unknown(ModelErrors.BadValue, "choice", Word(value), choices);

    /// <summary>A value of the data, exactly as written: 01 is not 1.</summary>
    public static string Label(ExpressionSyntax value) =>
        value switch
        {
            TextSyntax text => text.Value,
            NameSyntax name => name.Text,
            NumberSyntax => value.Span.Text,
            UnarySyntax { Operator: "-" or "+", Operand: NumberSyntax number } signed => signed.Operator
                + number.Span.Text,
            _ => throw Expected(value, "a number, or text in quotes"),
        };

    /// <summary>The items of <c>(a, b)</c> or <c>c(a, b)</c>, or a single value.</summary>
    public static IEnumerable<ExpressionSyntax> List(ExpressionSyntax value) =>
        value switch
        {
            BracketSyntax list => list.Items,
            CallSyntax { Function.Text: "c", Arguments.IsEmpty: false } call => call.Arguments.Select(argument =>
                argument.Value
            ),
            _ => [value],
        };

    public static Interval Interval(ExpressionSyntax value)
    {
        if (value is not BracketSyntax { Items: [var first, var second] } ends)
            throw Expected(value, "an interval, such as (0, inf) or [0, 1]");
        var low = Number(first);
        var high = Number(second);
        return low < high
            ? new(low, high, ends.OpensSquare && double.IsFinite(low), ends.ClosesSquare && double.IsFinite(high))
            : throw Expected(value, "the lower end first");
    }

    private static double Evaluate(ExpressionSyntax value) =>
        value.Bare switch
        {
            NumberSyntax number => number.Value,
            NameSyntax { Text: "inf" or "Inf" } => double.PositiveInfinity,
            NameSyntax { Text: "pi" } => Math.PI,
            UnarySyntax { Operator: "-" } negative => -Evaluate(negative.Operand),
            UnarySyntax { Operator: "+" } positive => Evaluate(positive.Operand),
            BinarySyntax binary => (binary.Operator, Evaluate(binary.Left), Evaluate(binary.Right)) switch
            {
                ("+", var a, var b) => a + b,
                ("-", var a, var b) => a - b,
                ("*", var a, var b) => a * b,
                ("/", var a, var b) => a / b,
                ("^", not double.NaN and var a, not double.NaN and var b) => Math.Pow(a, b),
                _ => double.NaN,
            },
            _ => double.NaN,
        };
}
