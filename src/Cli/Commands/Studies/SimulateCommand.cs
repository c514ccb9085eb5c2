using System.CommandLine;
using CondInf.Model.Ir;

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

            var options = new SimulationOptions
            {
                Seed = call.GetValue(seed),
                First = call.GetValue(first) ?? 1,
                Replicates = call.GetValue(replicates) ?? 1,
            };
            bool isWatched =
                !Console.IsErrorRedirected
                && (Console.IsOutputRedirected || call.GetValue(output) is not (null or "-"));
            using var bar = new ProgressBar(isWatched ? terminal.Error : TextWriter.Null, TimeProvider.System);
            var sets = Simulations.Of(
                loaded.Pilot,
                scenarios[chosen - 1],
                options,
                CommonOptions.ThreadsIn(call, threads),
                done => bar.Show(done, options.Replicates)
            );
            if (call.GetValue(data) is not null && !loaded.Pilot.HasReadData)
                return terminal.WrongCall(LoadedStudy.IdleData);
            string source = call.GetRequiredValue(model);
            Inputs.Protect(
                call.GetValue(output),
                source,
                loaded.Pilot.HasReadData ? call.GetValue(data) ?? loaded.Pilot.Model.Ir.Data?.Beside(source) : null
            );
            terminal.Report(loaded.Warnings.Concat(sets.Warnings));
            terminal.Deliver(call.GetValue(output), writer => sets.Write(writer, AnswerFormat.Csv));
            return ExitStatus.Success;
        });
        return command;
    }
}
