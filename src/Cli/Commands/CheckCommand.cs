using System.CommandLine;
using CondInf.Model.Diagnostics;
using CondInf.Runtime;
using CondInf.Runtime.Simulation;

namespace CondInf.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create(Terminal terminal)
    {
        var model = CommonOptions.Model();
        var data = CommonOptions.Data();
        var method = CommonOptions.Method();
        var threads = CommonOptions.Threads();
        var command = new Command("check", "Check a model and its data, without fitting.")
        {
            model,
            data,
            method,
            threads,
        };
        command.SetAction(call =>
        {
            int workers = CommonOptions.ThreadsIn(call, threads);
            var loaded = LoadedModel.Load(
                call.GetRequiredValue(model),
                call.GetValue(data),
                CommonOptions.MethodNamed(call.GetValue(method)),
                workers
            );
            var design = loaded.Table is null ? null : loaded.Design();
            var warnings = design is null
                ? loaded.Model.Warnings
                : Fitter.Check(loaded.Model.Compiled, design, workers);
            Simulator.CheckDesigns(loaded.Model.Compiled);
            terminal.Report(warnings);
            string scope = design is null
                ? "it names no data, so its columns were not checked"
                : $"{Phrases.Count(design.Responses.Length, "response")} and {Phrases.Count(design.Groupings.Length, "cluster")} on {Phrases.Count(design.SelectedRows, "row")}";
            terminal.Output.Write($"{loaded.Path}: no errors, {Phrases.Count(warnings.Length, "warning")}; {scope}\n");
            return ExitStatus.Success;
        });
        return command;
    }
}
