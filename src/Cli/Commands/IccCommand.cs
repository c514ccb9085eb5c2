using System.CommandLine;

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
        question.Command.SetAction(call => question.Deliver(call, question.Fitted(call).Intraclass()));
        return question.Command;
    }
}
