using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Reports.Tables;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Design;
using CondInf.Runtime.Results;

namespace CondInf;

/// <summary>X on new rows, coded as in the fit, in <c>matrix</c>; and what each column is, in <c>columns</c>.</summary>
internal static class ModelMatrices
{
    /// <param name="predictor">Null for the mean's.</param>
    public static FitAnswer Of(FittedModel fit, int response, string? predictor, Table table)
    {
        var findings = new Findings(table.Warnings);
        var request = new PredictionRequest(PredictionTarget.Typical);
        var rows = NewRows.Of(fit.Ir, fit.State, response, table, request, findings);
        var own = fit.State.Responses[response];
        string[] names = [.. fit.Ir.Responses[response].Predictors.Select(other => other.Name)];
        int index = Array.IndexOf(names, predictor);
        if (predictor is null)
            OwnContrasts.RequireWhole(fit.Ir.Responses[response], own);
        else if (index < 0)
            throw new DiagnosticException(AnswerProblems.UnknownName("formula", predictor, names));
        var (columns, kept) = predictor is null
            ? (rows.Fixed, own.Kept)
            : (rows.Predictors[index].Fixed, own.Parts!.Predictors[index].Kept);
        double[] ones = new double[table.RowCount];
        Array.Fill(ones, 1);
        AnswerTable[] tables =
        [
            new("matrix", () =>
                columns.Select(column => new TableColumn(
                    column.Name,
                    ColumnKind.Number,
                    column.Values ?? ones,
                    null,
                    HasMissing: true
                ))
            ),
            AnswerTable.Of(
                "columns",
                ["name", "term", "aliased"],
                columns.Select(Cell[] (column, k) => [column.Name, column.Term, kept.Contains(k) ? 0.0 : 1.0])
            ),
        ];
        return new FitAnswer(fit.Converged, [.. fit.Warnings, .. findings.All], () => tables, _ => null);
    }
}
