using System.CommandLine;
using CondInf.Reports.Tables;

namespace CondInf.Cli.Commands;

internal static class IccCommand
{
    public static Command Create(Terminal terminal)
    {
        var question = new Question(
            terminal,
            "icc",
            "Give each cluster's share of each response's variance.",
            takesSaved: true,
            Question.TableFormats
        );
        question.Command.SetAction(call =>
        {
            var fit = question.Fitted(call);
            return question.Answer(call, HypothesisTables.Intraclass(fit), fit.Converged);
        });
        return question.Command;
    }
}
