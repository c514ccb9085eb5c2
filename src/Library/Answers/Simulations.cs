using CondInf.Data;
using CondInf.Model.Ir;
using CondInf.Reports.Studies;
using CondInf.Runtime.Simulation;

namespace CondInf;

/// <summary>Drawn data sets as an answer. They are drawn as they are read, so any number can be written.</summary>
internal static class Simulations
{
    /// <exception cref="ArgumentOutOfRangeException">The options name none of the model's scenarios.</exception>
    public static ScenarioIr Scenario(ModelIr model, SimulationOptions options)
    {
        var scenarios = model.Simulation?.Scenarios ?? [ScenarioIr.Empty];
        int chosen = options.Scenario ?? (scenarios.Length == 1 ? 1 : 0);
        return chosen >= 1 && chosen <= scenarios.Length
            ? scenarios[chosen - 1]
            : throw new ArgumentOutOfRangeException(nameof(options), $"Scenario must be from 1 to {scenarios.Length}.");
    }

    /// <param name="drawn">Told how many data sets are done, as each is written.</param>
    public static FitAnswer Of(
        Pilot pilot,
        ScenarioIr scenario,
        SimulationOptions options,
        int threads,
        Action<int>? drawn = null
    )
    {
        if (options is not { Replicates: >= 1, First: >= 1, Seed: null or >= 0 })
            throw new ArgumentOutOfRangeException(
                nameof(options),
                "Replicates and First must be above zero, and Seed not below."
            );
        var simulator = Call.Run(() => new DataSets(pilot, scenario));
        int seed = options.Seed ?? pilot.Model.Ir.Simulation?.Study?.Seed ?? 1;
        var sets = simulator
            .Draw(seed, options.First, options.Replicates, threads)
            .Select(
                (set, done) =>
                {
                    drawn?.Invoke(done);
                    return set;
                }
            );
        return new FitAnswer(
            converged: true,
            simulator.Warnings,
            () => [Stacked([.. sets])],
            format =>
                format == AnswerFormat.Csv
                    ? writer => SimulatedCsv.Write(writer, sets, isNumbered: options.Replicates > 1)
                    : null
        );
    }

    private static AnswerTable Stacked((int Number, ImmutableArray<TableColumn> Columns)[] sets)
    {
        static int Rows(TableColumn column) => column.Numbers?.Length ?? column.Labels!.Codes.Length;
        double[] numbers = [.. sets.SelectMany(set => Enumerable.Repeat((double)set.Number, Rows(set.Columns[0])))];
        var first = sets[0].Columns;
        string name = first.Any(column => column.Name == "replicate") ? "replicate.simulated" : "replicate";
        return new("simulated", () =>
            [
                new TableColumn(name, ColumnKind.Number, numbers, null, HasMissing: false),
                .. first.Select((_, c) => Stacked(Array.ConvertAll(sets, set => set.Columns[c]))),
            ]
        );
    }

    private static TableColumn Stacked(TableColumn[] parts)
    {
        if (parts[0].Labels is null)
            return parts[0] with { Numbers = [.. parts.SelectMany(part => part.Numbers!)] };

        // A design may draw other labels each time.
        OrderedDictionary<string, double> levels = [];
        List<int> codes = [];
        foreach (var labels in parts.Select(part => part.Labels!))
        {
            var places = new int[labels.Levels.Length];
            for (int level = 0; level < places.Length; level++)
                levels.TryAdd(labels.Levels[level], labels.Values[level], out places[level]);
            codes.AddRange(labels.Codes.Select(code => code < 0 ? code : places[code]));
        }
        return parts[0] with { Labels = new Labels([.. codes], [.. levels.Keys], [.. levels.Values]) };
    }
}
