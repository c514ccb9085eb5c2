using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Simulation;

/// <summary>
/// Writes one response's draws as a data file would hold them: the reverse of <see cref="Outcomes"/>.
/// </summary>
internal sealed class OutcomeColumns
{
    private readonly ResponseIr response;

    public OutcomeColumns(ResponseIr response, ModelIr model)
    {
        this.response = response;
        var parts = ResponseParts.Outcome(response.Outcome);
        Targets = [Target.Of(parts[0], model)];

        // In cbind(s, n - s) the failures follow from the successes.
        if (response.Outcome is not ValueOutcome && !new Redirection(model, Targets).IsDrawn(parts[1]))
            Targets = Targets.Add(Target.Of(parts[1], model));
    }

    /// <summary>The values, the successes or the times; and then the failures or the events.</summary>
    public ImmutableArray<Target> Targets { get; }

    /// <summary>Values that the family allows, with which a table without outcomes gives its design.</summary>
    /// <exception cref="DiagnosticException">The rows of the design depend on the outcomes.</exception>
    public TableColumn Placeholder(Table table)
    {
        if (response.Outcome is SurvivalOutcome)
            throw Refusal(
                "the periods and the censoring of {0} must come from observed times",
                "simulate on data that has them, or write a binary response with a row for each period"
            );
        if (Targets.Length > 1)
            throw Refusal(
                "the number of trials of {0} is unknown",
                "write the response with `trials n`, or as `cbind(successes, n - successes)`"
            );
        double value = response.Family.Outcomes switch
        {
            OutcomeKind.Proportions or OutcomeKind.Angles => 0,
            OutcomeKind.Counts => Math.Round(SomeValueIn(response.Family.Support)),
            _ => SomeValueIn(response.Family.Support),
        };
        return DesignTable.Numbers(Targets[0].Name, [.. Enumerable.Repeat(Targets[0].Undo(value), table.RowCount)]);
    }

    private static double SomeValueIn(Interval support)
    {
        if (support.Contains(1))
            return 1;
        if (double.IsFinite(support.High - support.Low))
            return (support.Low + support.High) / 2;
        return double.IsFinite(support.Low) ? support.Low + 1 : support.High - 1;
    }

    /// <exception cref="DiagnosticException">The weights are no part of a distribution.</exception>
    public void RequireDistribution(ResponseDesign design)
    {
        bool weighs =
            response.Weights is not null
            && design.Weights is not null
            && response.Family.Outcomes switch
            {
                _ when response.HasFrequencyWeights => true,
                OutcomeKind.Proportions => response.Outcome is not ValueOutcome { Trials: null }
                    || !Array.TrueForAll(design.Weights, double.IsInteger),
                _ => false,
            };
        if (weighs)
            throw Refusal(
                "the weights of {0} multiply its log density, and say nothing of how it comes about",
                "give an exposure as an `offset`, and a number of trials as `trials`; or use the cluster bootstrap"
            );
    }

    /// <param name="y">For each observation of the design, on the scale of <see cref="ResponseDesign.Y"/>.</param>
    public IEnumerable<TableColumn> FromValues(double[] y, ResponseDesign design, Table table)
    {
        if (response.Outcome is ValueOutcome { Trials: null })
            return
            [
                Write(
                    0,
                    design.SourceRows,
                    response.InDegrees ? Array.ConvertAll(y, double.RadiansToDegrees) : y,
                    design.Success,
                    table
                ),
            ];
        double Trials(int i) => design.Weights?[i] ?? 1;
        return Targets.Select(
            (_, part) =>
                Write(
                    part,
                    design.SourceRows,
                    [.. y.Select((share, i) => Math.Round(Trials(i) * (part == 0 ? share : 1 - share)))],
                    null,
                    table
                )
        );
    }

    public IEnumerable<TableColumn> FromTimes(FollowUp drawn, ResponseDesign design, Table table) =>
        Targets.Length == 1
            ? throw Refusal("the event of {0} is computed from its time", "give the event a column of its own")
            :
            [
                Write(0, drawn.Rows, drawn.Times, null, table),
                Write(1, drawn.Rows, drawn.Events, design.Success, table),
            ];

    /// <summary>
    /// A row that the response does not use is missing. Two labels stay the labels that were observed.
    /// </summary>
    private TableColumn Write(int part, int[] rows, double[] values, string? success, Table table)
    {
        var target = Targets[part];
        if (
            success is not null
            && table.Columns.GetValueOrDefault(target.Name) is { Labels: { } labels } observed
            && Array.IndexOf(labels.Levels, success) is >= 0 and var yes
        )
        {
            int no = rows.Select(row => labels.Codes[row]).FirstOrDefault(code => code != yes, yes == 0 ? 1 : 0);
            int[] codes = [.. Enumerable.Repeat(Labels.Missing, table.RowCount)];
            for (int i = 0; i < rows.Length; i++)
                codes[rows[i]] = values[i] == 1 ? yes : no;
            return new TableColumn(
                target.Name,
                observed.Kind,
                null,
                labels with
                {
                    Codes = codes,
                },
                rows.Length < codes.Length
            );
        }
        var column = new double[table.RowCount];
        Array.Fill(column, double.NaN);
        for (int i = 0; i < rows.Length; i++)
        {
            column[rows[i]] = target.Undo(values[i]);
            if (!double.IsFinite(column[rows[i]]))
                throw new DiagnosticException(
                    StudyProblems.NoDistribution.At(
                        response.Span,
                        $"{table.Places.Of(rows[i])}: the drawn {Quote(target.Name)} is too large for a number",
                        "check the true values"
                    )
                );
        }
        return DesignTable.Numbers(target.Name, column);
    }

    private DiagnosticException Refusal(string message, string cure) =>
        new(
            StudyProblems.CannotDraw.At(
                response.Span,
                message.Replace("{0}", Quote(response.Name), StringComparison.Ordinal),
                cure
            )
        );
}
