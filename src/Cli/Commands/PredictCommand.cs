using System.CommandLine;
using CondInf.Reports.Tables;
using CondInf.Runtime.Design;
using CondInf.Runtime.Results;

namespace CondInf.Cli.Commands;

internal static class PredictCommand
{
    public static Command Create(Terminal terminal)
    {
        var question = new Question(
            terminal,
            "predict",
            "Predict the responses of new rows.",
            takesSaved: true,
            ["csv", .. Question.TableFormats]
        );
        var rows = new Argument<string>("rows") { Description = "The data file of the new rows; - is standard input." };
        var target = new Option<string>("--for")
        {
            Description =
                "The rows' own levels, new levels, levels with components of zero, or the average over all levels.",
            DefaultValueFactory = _ => "known",
        }.AcceptOnlyFromAmong("known", "new", "typical", "average");
        var response = new Option<string>("--response")
        {
            Description = "Predict only this response.",
            HelpName = "NAME",
        };
        var intervals = new Option<bool>("--prediction-intervals")
        {
            Description = "Also give the range that holds a new observation 95% of the time.",
        };
        question.Command.Add(rows);
        question.Command.Add(target);
        question.Command.Add(response);
        question.Command.Add(intervals);
        question.Command.SetAction(call =>
        {
            var fit = question.Fitted(call, call.GetRequiredValue(rows));
            var table = ModelData.Read(fit.Ir, call.GetRequiredValue(rows), fit.Columns, question.Threads(call));
            var request = new PredictionRequest(
                Enum.Parse<PredictionTarget>(call.GetRequiredValue(target), ignoreCase: true),
                call.GetValue(response),
                call.GetValue(intervals)
            );
            var answer = fit.Predict(table, request, question.Threads(call));
            return question.Answer(
                call,
                PredictionTables.Of(
                    fit,
                    answer,
                    request.WithPredictionIntervals,
                    forReading: question.Format(call) is not ("csv" or "json")
                ),
                fit.Converged
            );
        });
        return question.Command;
    }
}
