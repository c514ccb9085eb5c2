using System.CommandLine;
using CondInf.Reports.Plots;
using CondInf.Reports.Tables;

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
            var analysis = question.Analyse(call).Analysis;
            var selection = call.GetValue(select) is { } criterion
                ? analysis.SelectGraph(call.GetValue(cluster), extended: criterion == "ebic")
                : null;
            analysis = selection?.Selected ?? analysis;
            var graph = analysis.Graph(call.GetValue(cluster));
            var tables = GraphTables.Of(analysis.CheckedFit, graph, selection);
            return question.Format(call) is "svg" or "dot"
                ? question.Answer(
                    call,
                    writer =>
                        writer.Write(
                            question.Format(call) == "svg" ? GraphPicture.Svg(graph) : GraphPicture.Dot(graph)
                        ),
                    tables.Warnings,
                    analysis.Fit.Converged
                )
                : question.Answer(call, tables, analysis.Fit.Converged);
        });
        return question.Command;
    }
}
