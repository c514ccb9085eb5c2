using System.CommandLine;
using CondInf.Reports.Tables;
using CondInf.Runtime.Results;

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
        question.Command.Add(variables);
        Array.ForEach<Option>([by, at, adjust, response], question.Command.Add);
        question.Command.SetAction(call =>
        {
            string[][] settings =
            [
                .. (call.GetValue(at) ?? []).Select(setting => setting.Split('=', 2, StringSplitOptions.TrimEntries)),
            ];
            if (settings.Any(parts => parts.Length < 2))
                return terminal.WrongCall("--at takes a name and its values, as in --at years=0,5.");
            var request = new MeansRequest(
                [.. call.GetRequiredValue(variables)],
                [.. call.GetValue(by) ?? []],
                [
                    .. settings.Select(parts =>
                        (parts[0], parts[1].Split(',', StringSplitOptions.TrimEntries).ToImmutableArray())
                    ),
                ],
                Enum.Parse<Adjustment>(call.GetRequiredValue(adjust), ignoreCase: true),
                call.GetValue(response)
            );
            var fit = question.Fitted(call);
            return question.Answer(call, HypothesisTables.Means(fit, request), fit.Converged);
        });
        return question.Command;
    }
}
