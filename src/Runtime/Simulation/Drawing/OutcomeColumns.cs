using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Simulation;

/// <summary>
/// Writes one response's draws as a data file would hold them: the reverse of <see cref="Outcomes"/>.
/// </summary>
internal sealed class OutcomeColumns
{
    private readonly ResponseIr response;
    private readonly int valueColumns;

    public OutcomeColumns(ResponseIr response, ModelIr model)
    {
        this.response = response;
        var parts = ResponseParts.Outcome(response.Outcome);
        Targets = [Target.Of(parts[0], model, response.IsCensored)];

        // In cbind(s, n - s) the failures follow from the successes.
        if (
            response.Outcome is SuccessFailureOutcome or SurvivalOutcome
            && !new Redirection(model, Targets).IsDrawn(parts[1])
        )
            Targets = Targets.Add(Target.Of(parts[1], model));
        valueColumns = Targets.Length;
        Censorings = Censoring.Of(response, model, Targets[0]);
        Targets = [.. Targets, .. Censorings.Select(side => side.Flag).OfType<Target>()];
    }

    /// <summary>The values, the successes or the times; then the failures or the events; then any flags of censoring.</summary>
    public ImmutableArray<Target> Targets { get; }

    public Censoring[] Censorings { get; }

    /// <summary>Set for an ordinal response once its categories are known.</summary>
    public CategoryColumn? Categories { get; set; }

    private bool HasTrials => response.Outcome is SuccessFailureOutcome or ValueOutcome { Trials: not null };

    /// <summary>Values that the family allows, with which a table without outcomes gives its design.</summary>
    /// <exception cref="DiagnosticException">The rows of the design depend on the outcomes.</exception>
    public TableColumn Placeholder(Table table)
    {
        if (response.Outcome is SurvivalOutcome)
            throw Refusal(
                "the periods and the censoring of {0} must come from observed times",
                "simulate on data that has them, or write a binary response with a row for each period"
            );
        if (valueColumns > 1)
            throw Refusal(
                "the number of trials of {0} is unknown",
                "write the response with `trials n`, or as `cbind(successes, n - successes)`"
            );
        int[] rows = Indices(table.RowCount);
        var random = new RandomSource(0);
        return Categories is { Count: var count }
            ? Categories.Write(rows, rows.Map(row => 1.0 + (row < count ? row : random.Next(count))), rows.Length)
            : StandIns.Of(response, Targets[0], rows.Length);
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
    /// <param name="bounds">Each observation's for one of <see cref="Censorings"/>, or null if it needs none.</param>
    public IEnumerable<TableColumn> FromValues(
        double[] y,
        ResponseDesign design,
        Table table,
        Func<Censoring, double[]?> bounds
    )
    {
        int[] rows = design.SourceRows;
        if (Categories is not null)
            return [Categories.Write(rows, y, table.RowCount)];
        double Trials(int i) => design.Weights?[i] ?? 1;
        double[] values =
            HasTrials ? y.Map((share, i) => Math.Round(Trials(i) * share))
            : response.InDegrees ? y.Map(double.RadiansToDegrees)
            : y;

        // What a limit leaves is on the scale of the column already.
        var limited = new double?[y.Length];
        var isCensored = new bool[y.Length];
        List<TableColumn> flags = [];
        foreach (var censoring in Censorings)
        {
            double[]? own = bounds(censoring);
            var flagged = new double[y.Length];
            for (int i = 0; i < own?.Length; i++)
            {
                if (censoring.Flag is null)
                    limited[i] ??= censoring.Recorded(values[i], own[i], Targets[0]);
                else if (!isCensored[i] && censoring.Side * (values[i] - own[i]) >= 0)
                    (values[i], flagged[i], isCensored[i]) = (own[i], 1, true);
            }
            bool isEvent = response.Outcome is EventTimeOutcome && censoring.Side > 0;
            if (censoring.Flag is { } flag)
                flags.Add(
                    Write(
                        flag,
                        rows,
                        isEvent ? flagged.Map(one => 1 - one) : flagged,
                        isEvent ? design.Success : null,
                        table
                    )
                );
        }

        var first = Write(
            Targets[0],
            rows,
            values,
            response.Outcome is ValueOutcome { Trials: null } ? design.Success : null,
            table
        );
        for (int i = 0; i < limited.Length; i++)
        {
            if (limited[i] is { } recorded)
                first.Numbers![rows[i]] = values[i] = recorded;
        }
        return valueColumns == 1
            ? [first, .. flags]
            :
            [
                first,
                Write(Targets[1], rows, values.Map((successes, i) => Math.Round(Trials(i)) - successes), null, table),
                .. flags,
            ];
    }

    /// <summary>The observed values as <see cref="FromValues"/> compares them with bounds.</summary>
    public double[] Observed(ResponseDesign design) =>
        HasTrials ? design.Y.Map((share, i) => Math.Round(share * (design.Weights?[i] ?? 1))) : design.Y;

    public IEnumerable<TableColumn> FromTimes(FollowUp drawn, ResponseDesign design, Table table) =>
        Targets.Length == 1
            ? throw Refusal("the event of {0} is computed from its time", "give the event a column of its own")
            :
            [
                Write(Targets[0], drawn.Rows, drawn.Times, null, table),
                Write(Targets[1], drawn.Rows, drawn.Events, design.Success, table),
            ];

    /// <summary>
    /// A row that the response does not use is missing. Two labels stay the labels that were observed.
    /// </summary>
    private TableColumn Write(Target target, int[] rows, double[] values, string? success, Table table)
    {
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
