using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;

namespace CondInf.Cli.Serving;

/// <summary>The questions to a fit. They and their options have the names that the command line gives them.</summary>
internal static class Questions
{
    /// <summary>Reads all the options before any work is done.</summary>
    public static Func<Inference, FitAnswer> Parse(string name, Request request)
    {
        var fields = request.Fields;
        switch (name)
        {
            case "predict":
            {
                var options = new PredictOptions
                {
                    Target = fields.Choice<PredictFor>("for") ?? PredictFor.Known,
                    Response = fields.Text("response"),
                    PredictionIntervals = fields.Flag("prediction_intervals"),
                };
                return fit => fit.Predict(request.Table("data").Source, options);
            }
            case "anova":
                return fit => fit.TestTerms();
            case "icc":
                return fit => fit.Intraclass();
            case "means":
                return Means(fields);
            case "contrasts":
            {
                string? response = fields.Text("response");
                return fit => fit.TestContrasts(RowsOf(request.Table("data")), response);
            }
            case "matrix":
            {
                string? response = fields.Text("response");
                string? predictor = fields.Text("predictor");
                return fit => fit.ModelMatrix(request.Table("data").Source, response, predictor);
            }
            case "tables":
            {
                string[] names = fields.Texts("with");
                return fit => Tables(WithRows(fit), names);
            }
            case "diagnose":
                return fit => WithRows(fit).Diagnose();
            case "graph":
            {
                var (cluster, select) = (fields.Text("cluster"), fields.Choice<SelectBy>("select"));
                return fit => WithRows(fit).Graph(cluster, select);
            }
            case "report":
            {
                string title = fields.Text("title") ?? "Report";
                return fit => WithRows(fit).Report(title);
            }
            case "simulate":
            {
                var options = new SimulationOptions
                {
                    Seed = fields.Whole("seed", 0),
                    Replicates = fields.Whole("replicates", 1, StudyIr.MaxReplicates) ?? 1,
                    First = fields.Whole("replicate", 1, StudyIr.MaxReplicates) ?? 1,
                };
                return fit => WithRows(fit).Simulate(options);
            }
            default:
                throw RequestFields.Wrong($"there is no question {Phrases.Quote(name)}");
        }
    }

    public static IEnumerable<AnswerTable> TablesOf(FitAnalysis fit, IEnumerable<string> names) =>
        names.Select(name =>
            fit.Tables.FirstOrDefault(table => table.Name == name)
            ?? throw RequestFields.Wrong(
                $"a fit has no table {Phrases.Quote(name)}, but {Phrases.List(fit.Tables.Select(table => table.Name))}"
            )
        );

    private static FitAnswer Tables(FitAnalysis fit, string[] names) =>
        new(
            fit.Fit.Converged,
            fit.Fit.Warnings,
            () => names.Length == 0 ? fit.Tables : TablesOf(fit, names),
            _ => null
        );

    private static Func<Inference, FitAnswer> Means(RequestFields fields)
    {
        string[] variables = fields.Texts("variables");
        var at = fields.Object("at");
        var options = new MeansOptions
        {
            By = fields.Texts("by"),
            At = [.. at.Names.Select(variable => KeyValuePair.Create(variable, at.Texts(variable)))],
            Adjust = fields.Choice<AdjustBy>("adjust") ?? AdjustBy.Tukey,
            Part = fields.Text("part"),
            Response = fields.Text("response"),
        };
        return variables.Length == 0 || options.At.Any(setting => setting.Value.Length == 0)
            ? throw RequestFields.Wrong("`variables`, and each entry of `at`, must list at least one")
            : fit => fit.Means(variables, options);
    }

    private static IEnumerable<double[]> RowsOf(SentTable frame) =>
        Enumerable.Range(0, frame.Rows).Select(row => frame.Numbers.Select(column => column[row]).ToArray());

    private static FitAnalysis WithRows(Inference fit) =>
        fit as FitAnalysis ?? throw new DiagnosticException(ClientProblems.Forgotten(needsRows: true));
}
