using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Simulation;

/// <summary>
/// Drawn data to be saved: the columns of the design, or those that the model needs of its data, and then the drawn
/// ones.
/// </summary>
internal sealed class DataSets
{
    private readonly Simulator simulator;
    private readonly (string Key, string? NewName)[] columns;

    /// <exception cref="DiagnosticException">The model cannot be drawn from.</exception>
    public DataSets(Pilot pilot, ScenarioIr scenario)
    {
        simulator = new Simulator(pilot, scenario);
        var model = pilot.Model.Ir;
        var rows = simulator.Rows;

        // What the model reads other than for its outcomes: on the right, in the weights or in `where`.
        var observed = Names(simulator.Redirect(model) with { Factors = [] });
        bool IsKept(string name) =>
            observed.Contains(name)
            || (
                !simulator.Targets.Any(target => target.Name == name)
                && (scenario.Design is not null || model.Factors.Any(factor => factor.Name == name))
            );
        (string Key, string? NewName)[] drawn =
        [
            .. simulator.Targets.Select(target =>
                (target.Key, observed.Contains(target.Name) ? $"{target.Name}.simulated" : target.Name)
            ),
        ];
        columns =
        [
            .. rows
                .Columns.Keys.Where(IsKept)
                .OrderBy(name => rows.Header.IndexOf(rows.Columns[name].Name))
                .Select(name => (name, (string?)null)),
            .. drawn,
        ];
        Warnings =
        [
            .. pilot.Warnings,
            .. drawn
                .Select(column => column.NewName!)
                .Except(Names(model))
                .Select(name =>
                    StudyProblems.NotReadBack.At(
                        null,
                        $"drawn values are in the column {Quote(name)}, which this model does not read",
                        "to fit the saved data, make that column the response, with no `let` of its name"
                    )
                ),
        ];
    }

    public ImmutableArray<Diagnostic> Warnings { get; }

    /// <summary>In order, and a few at a time, so that any number fits in memory.</summary>
    /// <param name="first">From one.</param>
    /// <exception cref="DiagnosticException">One of them cannot be drawn.</exception>
    public IEnumerable<(int Number, ImmutableArray<TableColumn> Columns)> Draw(
        int seed,
        int first,
        int count,
        int threads
    ) =>
        Enumerable
            .Range(first, count)
            .Chunk(Math.Min(threads, Environment.ProcessorCount))
            .SelectMany(numbers =>
                Array.ConvertAll(numbers, number => Task.Run(() => (number, Columns(simulator.Draw(seed, number)))))
            )
            .Select(drawing => drawing.GetAwaiter().GetResult());

    private static HashSet<string> Names(ModelIr model) =>
        [.. DesignBuilder.ColumnsOf(model).Columns.Select(column => column.Name)];

    private ImmutableArray<TableColumn> Columns(Table table) =>
        [
            .. columns.Select(column =>
                table.Columns[column.Key] with
                {
                    Name = column.NewName ?? table.Columns[column.Key].Name,
                }
            ),
        ];
}
