using System.CommandLine;

namespace CondInf.Cli.Commands;

internal static class DiagnoseCommand
{
    public static Command Create(Terminal terminal)
    {
        var question = new Question(
            terminal,
            "diagnose",
            "Test a fit's residuals, and find its influential levels.",
            takesSaved: false,
            Question.TableFormats
        );
        question.Command.SetAction(call => question.Deliver(call, question.Analyse(call).Diagnose()));
        return question.Command;
    }
}
