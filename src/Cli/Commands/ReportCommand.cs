using System.CommandLine;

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
            string heading = call.GetValue(title) ?? Path.GetFileName(question.Source(call));
            return question.Deliver(call, question.Analyse(call).Report(heading));
        });
        return question.Command;
    }
}
