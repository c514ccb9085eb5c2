using System.CommandLine;
using CondInf.Reports.Tables;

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
        question.Command.SetAction(call =>
        {
            var fit = question.Fitted(call);
            return question.Answer(call, HypothesisTables.Terms(fit), fit.Converged);
        });
        return question.Command;
    }
}
