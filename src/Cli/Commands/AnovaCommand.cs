using System.CommandLine;

namespace CondInf.Cli.Commands;

internal static class AnovaCommand
{
    public static Command Create(Terminal terminal)
    {
        var question = new Question(
            terminal,
            "anova",
            "Test each term, within and across responses.",
            takesSaved: true,
            Question.TableFormats
        );
        question.Command.SetAction(call => question.Deliver(call, question.Fitted(call).TestTerms()));
        return question.Command;
    }
}
