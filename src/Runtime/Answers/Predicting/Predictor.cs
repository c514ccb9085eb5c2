using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;

namespace CondInf.Runtime.Answers;

/// <summary>Codes new rows, inverts the equations of the levels that they name, and predicts each row.</summary>
internal static class Predictor
{
    private const int Piece = 256;

    public static Answer<ResponsePredictions> Run(
        CompiledModel model,
        SavedState state,
        int[] responses,
        Table table,
        PredictionRequest request,
        Workers workers
    )
    {
        var findings = new Findings(table.Warnings);
        if (
            table.Places.IsReshaped
            && model.Ir.Reshape is { Unit: { } unit } reshape
            && table.Columns.ContainsKey(unit)
        )
            findings.Add(
                PreparationProblems.NumberedNewRows,
                reshape.Span,
                $"{Phrases.Quote(unit)} numbers the rows of {table.Places.File}, so each is taken for the same row of the fitted file",
                $"for other units, give long rows with a column {Phrases.Quote(unit)} of new labels"
            );
        NewRows[] designs = Array.ConvertAll(responses, r => NewRows.Of(model.Ir, state, r, table, request, findings));
        bool anyKnown = designs.Any(rows => rows.Random.Any(random => random.Levels.Any(level => level >= 0)));
        var levels = anyKnown
            ? new KnownLevels(new FactoredEquations(state.Equations, designs.SelectMany(rows => rows.Links), workers))
            : null;

        List<ResponsePredictions> results = [];
        foreach (var rows in designs)
        {
            bool hasParts = state.Responses[rows.Response].Parts is not null;
            int periods = state.Responses[rows.Response].Coding.Periods?.Length ?? 1;
            var predictions = new Prediction[(long)table.RowCount * periods];
            workers.For((predictions.Length + Piece - 1) / Piece, piece =>
            {
                Func<int, int, Prediction> predict = hasParts
                    ? new PartsPredictor(model, state, rows, levels, request).At
                    : new RowPredictor(model, state, rows, levels, request).At;
                for (int i = piece * Piece; i < Math.Min(predictions.Length, (piece + 1) * Piece); i++)
                    predictions[i] = predict(i / periods, i % periods);
            });
            results.Add(
                new ResponsePredictions(model.Ir.Responses[rows.Response].Name, predictions)
                {
                    Parts = hasParts ? PartsPredictor.Names(new Parts(model, state, rows.Response)) : [],
                }
            );
            foreach (
                var (gap, count) in predictions
                    .Where(prediction => prediction.Gap is not null)
                    .CountBy(prediction => prediction.Gap!.Value)
            )
                findings.Add(Explain(model.Ir.Responses[rows.Response], gap, count));
        }
        return new Answer<ResponsePredictions>([.. results], findings.All);
    }

    private static Diagnostic Explain(ResponseIr response, PredictionGap gap, int count)
    {
        string Some(string noun) => $"the {noun} of `{response.Name}` in {Phrases.Count(count, "row")}";
        return gap switch
        {
            PredictionGap.NotEstimable => AnswerProblems.NotEstimable(response.Name, count, "prediction"),
            PredictionGap.MissingValue => AnswerProblems.LeftEmpty(
                Some("predictions"),
                "a covariate or an offset is missing",
                "fill in the values, if these rows matter"
            ),
            PredictionGap.NoMean => AnswerProblems.LeftEmpty(
                Some("means"),
                "the linear predictor may leave the link's range, or heavy-tailed components may make the average infinite",
                "predict for known or typical levels, at covariates like those of the fit"
            ),
            _ => AnswerProblems.LeftEmpty(
                Some("intervals"),
                response.Family.Outcomes == OutcomeKind.Angles
                    ? "an angle has no prediction interval"
                    : "the linear predictor may leave the link's range, or a weight is not positive",
                "use the intervals of the mean where they exist"
            ),
        };
    }
}
