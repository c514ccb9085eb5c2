using CondInf.Reports.Text;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Results;
using RowFields = CondInf.Reports.Tables.Fields<(string Response, CondInf.Runtime.Results.Prediction At)>;

namespace CondInf.Reports.Tables;

/// <summary>Predictions as one table, response by response and row by row.</summary>
internal static class PredictionTables
{
    /// <param name="forReading">Formatting a million rows for a reader takes time, so it is done only for one.</param>
    public static TableSet Of(FittedModel fit, Answer<ResponsePredictions> answer, bool withIntervals, bool forReading)
    {
        string? Heading(string text, bool wanted = true) => forReading && wanted ? text : null;
        bool hasPeriods = answer.Items.Any(response => response.Rows is [{ Period: not double.NaN }, ..]);
        var table = ResultTable.Of(
            "predictions",
            "Predictions, with 95% intervals",
            answer.Items.SelectMany(response => response.Rows.Select(row => (response.Response, At: row))),
            [
                RowFields.Label("response", Heading("response"), row => row.Response),
                RowFields.Number("row", Heading("row"), row => row.At.Row + 1, value => Numbers.Fixed(value, 0)),
                .. hasPeriods
                    ? [RowFields.Number("period", Heading("period"), row => row.At.Period)]
                    : Array.Empty<Field<(string, Prediction)>>(),
                .. RowFields.Estimate("link", null, row => row.At.Link),
                .. RowFields.Estimate("mean", Heading("mean"), row => row.At.Mean),
                .. withIntervals
                    ?
                    [
                        RowFields.Number("prediction_lower", Heading("observation from"), row => row.At.Lower),
                        RowFields.Number("prediction_upper", Heading("to"), row => row.At.Upper),
                    ]
                    : Array.Empty<Field<(string, Prediction)>>(),
            ]
        );
        return new([table], [.. fit.Warnings, .. answer.Warnings]);
    }
}
