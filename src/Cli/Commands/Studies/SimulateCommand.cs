using System.CommandLine;
using CondInf.Model.Ir;
using CondInf.Reports.Studies;
using CondInf.Runtime.Simulation;

namespace CondInf.Cli.Commands;

internal static class SimulateCommand
{
    public static Command Create(Terminal terminal)
    {
        var model = CommonOptions.Model();
        var data = CommonOptions.Data();
        var method = CommonOptions.Method();
        var threads = CommonOptions.Threads();
        var seed = CommonOptions.Seed();
        var replicates = CommonOptions.Whole(
            "--replicates",
            "How many data sets to draw. With several, a first column numbers them.",
            1,
            StudyIr.MaxReplicates
        );
        var first = CommonOptions.Whole(
            "--replicate",
            "The number of the first data set. A study with this seed draws the same one under that number.",
            1,
            StudyIr.MaxReplicates
        );
        var scenario = CommonOptions.Whole(
            "--scenario",
            "Which point of the study's grid, counted from one in the order of its report.",
            1
        );
        var output = new Option<string>("--output", "-o")
        {
            Description = "The CSV file to write, in place of standard output.",
            HelpName = "FILE",
        };
        var command = new Command("simulate", "Draw data from a model: from its true values, or from its fit.")
        {
            model,
            data,
            method,
            seed,
            replicates,
            first,
            scenario,
            output,
            threads,
        };
        command.SetAction(call =>
        {
            var loaded = LoadedStudy.Load(
                call.GetRequiredValue(model),
                call.GetValue(data),
                CommonOptions.MethodNamed(call.GetValue(method)),
                CommonOptions.ThreadsIn(call, threads),
                withFits: false
            );
            var scenarios = loaded.Pilot.Model.Ir.Simulation?.Scenarios ?? [ScenarioIr.Empty];
            int chosen = call.GetValue(scenario) ?? (scenarios.Length == 1 ? 1 : int.MaxValue);
            if (chosen > scenarios.Length)
                return terminal.WrongCall(
                    scenarios.Length == 1
                        ? "The model has only one scenario."
                        : $"The study has {scenarios.Length} scenarios. Choose one, from --scenario 1 to --scenario {scenarios.Length}."
                );

            var simulator = new DataSets(loaded.Pilot, scenarios[chosen - 1]);
            if (call.GetValue(data) is not null && !loaded.Pilot.HasReadData)
                return terminal.WrongCall(LoadedStudy.IdleData);
            string source = call.GetRequiredValue(model);
            Inputs.Protect(
                call.GetValue(output),
                source,
                loaded.Pilot.HasReadData ? call.GetValue(data) ?? loaded.Pilot.Model.Ir.Data?.Beside(source) : null
            );
            terminal.Report(loaded.Warnings.Concat(simulator.Warnings));
            int count = call.GetValue(replicates) ?? 1;
            using var bar = new ProgressBar(
                Console.IsErrorRedirected || !(Console.IsOutputRedirected || call.GetValue(output) is not (null or "-"))
                    ? TextWriter.Null
                    : terminal.Error,
                TimeProvider.System
            );
            var sets = simulator
                .Draw(
                    call.GetValue(seed) ?? loaded.Study?.Seed ?? 1,
                    call.GetValue(first) ?? 1,
                    count,
                    CommonOptions.ThreadsIn(call, threads)
                )
                .Select(
                    (set, done) =>
                    {
                        bar.Show(done, count);
                        return set;
                    }
                );
            terminal.Deliver(call.GetValue(output), writer => SimulatedCsv.Write(writer, sets, isNumbered: count > 1));
            return ExitStatus.Success;
        });
        return command;
    }
}
