using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

internal static class Arguments
{
    /// <summary>
    /// Matches arguments to parameters as R does: first by name, then by position. The first few are required.
    /// </summary>
    public static ExpressionSyntax?[] Match(CallSyntax call, int required, params string[] parameters)
    {
        call.Function.Hole?.Offer("parameter", parameters);
        var matched = new ExpressionSyntax?[parameters.Length];
        string usage = $"write it like `{call.Function.Text}({string.Join(", ", parameters)})`";
        foreach (var (name, value) in call.Arguments.OrderBy(argument => argument.Name is null))
        {
            name?.Hole?.Offer("argument", parameters.Skip(required));
            int index = name is null ? Array.IndexOf(matched, null) : Array.IndexOf(parameters, name.Text);
            if (index < 0 || matched[index] is not null)
            {
                string fault =
                    name is null ? "too many arguments"
                    : index < 0 ? $"no argument `{name.Text}`"
                    : $"`{name.Text}` twice";
                throw Reporter.Fail(
                    ModelErrors.WrongArguments,
                    (name ?? value).Span,
                    $"`{call.Function.Text}` has {fault}",
                    usage
                );
            }
            matched[index] = value;
        }
        return Array.IndexOf(matched, null, 0, required) is >= 0 and var missing
            ? throw Reporter.Fail(
                ModelErrors.WrongArguments,
                call.Span,
                $"`{call.Function.Text}` lacks its argument `{parameters[missing]}`",
                usage
            )
            : matched;
    }
}
