using System.CommandLine;

namespace CondInf.Cli.Commands;

internal static class MeansCommand
{
    public static Command Create(Terminal terminal)
    {
        var question = new Question(
            terminal,
            "means",
            "Give marginal means and their pairwise contrasts.",
            takesSaved: true,
            Question.TableFormats
        );
        var variables = new Argument<string[]>("variables")
        {
            Description = "The columns or lets whose values are compared.",
            Arity = ArgumentArity.OneOrMore,
        };
        var by = new Option<string[]>("--by")
        {
            Description = "Compare within each value of this variable; repeat it for more.",
            HelpName = "NAME",
        };
        var at = new Option<string[]>("--at")
        {
            Description = "The values of a variable, in place of its mean or all its levels; repeat it for more.",
            HelpName = "NAME=A,B",
        };
        var adjust = new Option<string>("--adjust")
        {
            Description = "The adjustment for multiplicity.",
            DefaultValueFactory = _ => "tukey",
        }.AcceptOnlyFromAmong("tukey", "holm", "bonferroni", "none");
        var response = new Option<string>("--response") { Description = "Only this response.", HelpName = "NAME" };
        var part = new Option<string>("--part")
        {
            Description = "Compare a part of the response in place of its mean, such as mu or zero_inflation.",
            HelpName = "NAME",
        };
        question.Command.Add(variables);
        Array.ForEach<Option>([by, at, adjust, response, part], question.Command.Add);
        question.Command.SetAction(call =>
        {
            string[][] settings = [.. (call.GetValue(at) ?? []).Select(setting => Split(setting, '=', most: 2))];
            if (settings.Any(parts => parts.Length < 2))
                return terminal.WrongCall("--at takes a name and its values, as in --at years=0,5.");
            var options = new MeansOptions
            {
                By = call.GetValue(by) ?? [],
                At = settings.Select(parts => KeyValuePair.Create(parts[0], Split(parts[1], ','))),
                Adjust = Enum.Parse<AdjustBy>(call.GetRequiredValue(adjust), ignoreCase: true),
                Response = call.GetValue(response),
                Part = call.GetValue(part),
            };
            return question.Deliver(call, question.Fitted(call).Means(call.GetRequiredValue(variables), options));
        });
        return question.Command;
    }

    /// <summary>Only outside brackets, as <c>mean(x, by = id)</c> is one name and <c>(0,45]</c> one level.</summary>
    private static string[] Split(string text, char separator, int most = int.MaxValue)
    {
        List<string> parts = [];
        int start = 0;
        for (int i = 0, depth = 0; i < text.Length && parts.Count < most - 1; i++)
        {
            depth +=
                text[i] is '(' or '[' ? 1
                : text[i] is ')' or ']' && depth > 0 ? -1
                : 0;
            if (depth > 0 || text[i] != separator)
                continue;
            parts.Add(text[start..i].Trim());
            start = i + 1;
        }
        return [.. parts, text[start..].Trim()];
    }
}
