using System.CommandLine;

namespace CondInf.Cli.Commands;

internal static class GraphCommand
{
    public static Command Create(Terminal terminal)
    {
        var question = new Question(
            terminal,
            "graph",
            "Show or select the graph of the components' partial correlations.",
            takesSaved: false,
            [.. Question.TableFormats, "svg", "dot"]
        );
        var cluster = new Option<string>("--cluster")
        {
            Description = "The cluster. The default is the one with most terms.",
            HelpName = "NAME",
        };
        var select = new Option<string>("--select")
        {
            Description = "Select the edges by BIC, or by the extended BIC, which keeps fewer.",
        }.AcceptOnlyFromAmong("bic", "ebic");
        question.Command.Add(cluster);
        question.Command.Add(select);
        question.Command.SetAction(call =>
        {
            SelectBy? criterion = call.GetValue(select) is { } name
                ? Enum.Parse<SelectBy>(name, ignoreCase: true)
                : null;
            return question.Deliver(call, question.Analyse(call).Graph(call.GetValue(cluster), criterion));
        });
        return question.Command;
    }
}
