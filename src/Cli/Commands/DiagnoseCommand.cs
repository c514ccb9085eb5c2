using System.CommandLine;
using CondInf.Reports.Tables;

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
        question.Command.SetAction(call =>
        {
            var analysis = question.Analyse(call).Analysis;
            return question.Answer(call, CheckTables.Of(analysis), analysis.Fit.Converged);
        });
        return question.Command;
    }
}
