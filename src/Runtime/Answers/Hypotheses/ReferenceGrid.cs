using System.Globalization;
using CondInf.Data;
using CondInf.Data.Values;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;

namespace CondInf.Runtime.Answers;

/// <summary>
/// Every combination of the values of a response's variables that their nesting allows. It is never laid out whole: the
/// average of a term's columns depends only on the variables in that term, so each term gets a small grid of its own.
/// </summary>
internal sealed class ReferenceGrid(ModelIr model, SavedState state, int index, GridVariable[] variables)
{
    private const int MaxCells = 50_000;

    private readonly ResponseIr response = model.Responses[index] with { Random = [] };
    private readonly ResponseCoding coding = state.Responses[index].Coding;

    public GridNesting Nesting { get; } = new(variables, state.Responses[index].Coding.Nests);

    /// <summary>A variable with the values that the user asks for.</summary>
    public static GridVariable At(GridVariable variable, ImmutableArray<string> asked)
    {
        if (!variable.IsFactor)
            return GridVariables.Numeric(
                variable.Name,
                variable.Kind,
                [.. asked.Select(text => Number(variable, text)).Distinct()]
            );
        int[] places =
        [
            .. asked
                .Select(text =>
                    LabelOperations.Find(new Labels([], variable.Labels, variable.Values), text) is >= 0 and var place
                        ? place
                        : throw new DiagnosticException(
                            AnswerProblems.UnknownName($"level of `{variable.Name}` called", text, variable.Labels)
                        )
                )
                .Distinct(),
        ];
        return variable with
        {
            Labels = Array.ConvertAll(places, place => variable.Labels[place]),
            Values = Array.ConvertAll(places, place => variable.Values[place]),
        };
    }

    /// <summary>
    /// Each cell gives every variable the place of its value. Those not named stay at their first, and the first named
    /// varies fastest.
    /// </summary>
    /// <param name="varying">With all that they are nested in.</param>
    public List<int[]> Cells(int[] varying, int most = MaxCells)
    {
        List<int[]> cells = [new int[variables.Length]];
        foreach (int v in varying.OrderBy(v => Nesting.ParentsOf(v).Length))
        {
            cells =
            [
                .. cells
                    .SelectMany(cell =>
                        Nesting.ValuesIn(cell, v).Select(value => (int[])[.. cell[..v], value, .. cell[(v + 1)..]])
                    )
                    .Take(most + 1),
            ];
            if (cells.Count > most)
                throw new DiagnosticException(
                    AnswerProblems.BadGridKind.At(
                        null,
                        $"with `{variables[v].Name}` the grid has more than {Phrases.Count(most)} cells",
                        "choose fewer values with `--at`"
                    )
                );
        }
        foreach (int v in varying)
            cells = [.. cells.OrderBy(cell => cell[v])];
        return cells;
    }

    public int[] VariablesIn(IEnumerable<DataExpression> expressions) =>
        [
            .. expressions
                .SelectMany(GridVariables.Names)
                .Select(name => Array.FindIndex(variables, variable => variable.Name == name.Name))
                .Distinct(),
        ];

    /// <summary>The columns of X in some cells, averaged over the variables that are not in focus.</summary>
    public List<DesignColumn> Columns(List<int[]> cells, int[] focus)
    {
        List<DesignColumn> ColumnsOn(List<int[]> grid) =>
            RowCoder.FixedColumns(response, Coder(grid).Covariates(response, coding));
        var columns = ColumnsOn(Cells([]));
        foreach (var term in response.Fixed.Terms)
        {
            int[] own = Nesting.WithParents(VariablesIn(term.Variables.Select(variable => variable.Value)));
            var all = ColumnsOn(Cells(own));
            var average = Averager(own, cells, focus);
            columns =
            [
                .. columns.Select(
                    (column, k) => column.Term == term.Label ? column with { Dense = average(all[k].Values!) } : column
                ),
            ];
        }
        return columns;
    }

    public double[] Offsets(List<int[]> cells, int[] focus) => Sum(response.Offsets, cells, focus);

    /// <summary>The sum of some expressions in each cell, averaged in the same way.</summary>
    public double[] Sum(ImmutableArray<DataExpression> parts, List<int[]> cells, int[] focus)
    {
        int[] own = Nesting.WithParents(VariablesIn(parts));
        return Averager(own, cells, focus)(Coder(Cells(own)).Sum(parts));
    }

    private static double Number(GridVariable variable, string text)
    {
        double value =
            variable.Kind == ColumnKind.Date
                ? DateText.Parse(text, DateOrder.DayFirst) is var days
                && days == DateText.Parse(text, DateOrder.MonthFirst)
                    ? days
                    : double.NaN
                : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                    ? number
                    : double.NaN;
        return double.IsFinite(value)
            ? value
            : throw new DiagnosticException(
                AnswerProblems.BadGridKind.At(
                    null,
                    $"`{text}` is no value of `{variable.Name}`",
                    variable.Kind == ColumnKind.Date ? "write a date as 2024-01-31" : "write a number, such as 1.5"
                )
            );
    }

    /// <summary>
    /// Takes values on the grid of some variables to their means within each of the cells. A nested factor's levels
    /// share the weight of their parent.
    /// </summary>
    private Func<double[], double[]> Averager(int[] own, List<int[]> cells, int[] focus)
    {
        string Key(int[] cell) => string.Join(' ', own.Intersect(focus).Select(v => cell[v]));
        var grid = Cells(own);
        int[] nested = [.. own.Except(focus).Where(v => Nesting.ParentsOf(v).Length > 0)];
        double[] weights =
        [
            .. grid.Select(cell => nested.Aggregate(1.0, (weight, v) => weight / Nesting.ValuesIn(cell, v).Length)),
        ];
        var rows = grid.Index().ToLookup(row => Key(row.Item), row => row.Index);
        int[][] members = [.. cells.Select(cell => rows[Key(cell)].ToArray())];
        return values =>
            Array.ConvertAll(members, same =>
                same.Sum(row => weights[row] * values[row]) / same.Sum(row => weights[row])
            );
    }

    /// <summary>The grid holds a let's values itself.</summary>
    private RowCoder Coder(List<int[]> cells)
    {
        var columns = variables.Select(
            (variable, v) =>
                variable.IsFactor
                    ? new TableColumn(
                        variable.Name,
                        variable.Kind,
                        null,
                        new Labels([.. cells.Select(cell => cell[v])], variable.Labels, variable.Values),
                        HasMissing: false
                    )
                    : new TableColumn(
                        variable.Name,
                        variable.Kind,
                        [.. cells.Select(cell => variable.Values[cell[v]])],
                        null,
                        HasMissing: true
                    )
        );
        var table = new Table(Places: null!, cells.Count, [], columns.ToDictionary(column => column.Name), []);
        return new RowCoder(
            model with
            {
                Lets = [],
                Clusters = [],
                Responses = [response],
            },
            state,
            table,
            new Findings([]),
            isFromFile: false
        );
    }
}
