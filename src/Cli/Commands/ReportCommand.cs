using System.CommandLine;
using CondInf.Reports.Html;

namespace CondInf.Cli.Commands;

internal static class ReportCommand
{
    public static Command Create(Terminal terminal)
    {
        var question = new Question(
            terminal,
            "report",
            "Write a whole analysis as one web page, or its tables for a manuscript.",
            takesSaved: false,
            "html",
            "markdown",
            "latex"
        );
        var title = new Option<string>("--title")
        {
            Description = "The page's heading. The default is the name of the model file.",
            HelpName = "TEXT",
        };
        question.Command.Add(title);
        question.Command.SetAction(call =>
        {
            var (analysis, loaded) = question.Analyse(call);
            var report = new Report(analysis, loaded.Table!);
            if (question.Format(call) != "html")
                return question.Answer(call, report.Tables(), analysis.Fit.Converged);
            string page = report.Html(
                call.GetValue(title) ?? Path.GetFileName(question.Source(call)),
                loaded.Model.Text
            );
            return question.Answer(call, writer => writer.Write(page), report.Warnings, analysis.Fit.Converged);
        });
        return question.Command;
    }
}
