using CondInf.Reports.Text;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Results;
using RowFields = CondInf.Reports.Tables.Fields<(
    CondInf.Runtime.Results.ResponsePredictions Of,
    CondInf.Runtime.Results.Prediction At
)>;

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
            answer.Items.SelectMany(response => response.Rows.Select(row => (response, At: row))),
            [
                RowFields.Label("response", Heading("response"), row => row.Of.Response),
                RowFields.Number("row", Heading("row"), row => row.At.Row + 1, value => Numbers.Fixed(value, 0)),
                .. hasPeriods
                    ? [RowFields.Number("period", Heading("period"), row => row.At.Period)]
                    : Array.Empty<Field<(ResponsePredictions, Prediction)>>(),
                .. RowFields.Estimate("link", null, row => row.At.Link),
                .. RowFields.Estimate("mean", Heading("mean"), row => row.At.Mean),
                .. answer
                    .Items.SelectMany(response => response.Parts)
                    .Distinct()
                    .SelectMany(name => PartFields(name, Heading(name))),
                .. withIntervals
                    ?
                    [
                        RowFields.Number("prediction_lower", Heading("observation from"), row => row.At.Lower),
                        RowFields.Number("prediction_upper", Heading("to"), row => row.At.Upper),
                    ]
                    : Array.Empty<Field<(ResponsePredictions, Prediction)>>(),
            ]
        );
        return new([table], [.. fit.Warnings, .. answer.Warnings]);
    }

    /// <summary>A reader sees only the value. The key is prefixed, as a curve may use any name.</summary>
    private static Field<(ResponsePredictions, Prediction)>[] PartFields(string name, string? heading)
    {
        IntervalEstimate Part((ResponsePredictions Of, Prediction At) row) =>
            row.At.Parts.ElementAtOrDefault(Array.IndexOf(row.Of.Parts, name)) ?? IntervalEstimate.Bare(double.NaN);
        string key = $"part_{name}";
        return [RowFields.Estimate(key, heading, Part)[0], .. RowFields.Estimate(key, null, Part)[1..]];
    }
}
