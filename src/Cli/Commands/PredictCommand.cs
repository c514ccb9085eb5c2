using System.CommandLine;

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
            string path = call.GetRequiredValue(rows);
            var options = new PredictOptions
            {
                Target = Enum.Parse<PredictFor>(call.GetRequiredValue(target), ignoreCase: true),
                Response = call.GetValue(response),
                PredictionIntervals = call.GetValue(intervals),
            };
            return question.Deliver(call, question.Fitted(call, path).Predict(DataRows.FromFile(path), options));
        });
        return question.Command;
    }
}
