using System.CommandLine;
using System.Diagnostics;
using CondInf.Reports.Json;
using CondInf.Reports.Text;

namespace CondInf.Cli.Commands;

internal static class FitCommand
{
    public static Command Create(Terminal terminal)
    {
        var model = CommonOptions.Model();
        var data = CommonOptions.Data();
        var method = CommonOptions.Method();
        var format = CommonOptions.Format();
        var threads = CommonOptions.Threads();
        model.Description = "The .cim file, or the .dll that `build` made of it.";
        var levels = new Option<bool>("--levels") { Description = "Also list each level's predicted components." };
        var timed = new Option<bool>("--timings")
        {
            Description = "Also give the seconds spent compiling, reading and fitting.",
        };
        var folder = new Option<string>("--out")
        {
            Description = "Also save the fit, and tables of its results, in this folder.",
            HelpName = "DIR",
        };
        var command = new Command("fit", "Fit a model and print the result.")
        {
            model,
            data,
            method,
            format,
            levels,
            folder,
            threads,
            timed,
        };
        command.Aliases.Add("run");
        command.SetAction(call =>
        {
            if (call.GetValue(folder) == "")
                return terminal.WrongCall("--out takes the name of a folder.");
            int workers = CommonOptions.ThreadsIn(call, threads);
            var loaded = LoadedModel.Load(
                call.GetRequiredValue(model),
                call.GetValue(data),
                CommonOptions.MethodNamed(call.GetValue(method)),
                workers
            );
            var clock = Stopwatch.StartNew();
            var analysis = loaded.Analyse(workers);
            var timings = call.GetValue(timed)
                ? new Timings(loaded.CompileTime.TotalSeconds, loaded.ReadTime.TotalSeconds, clock.Elapsed.TotalSeconds)
                : null;

            var fit = analysis.Fit;
            bool json = call.GetValue(format) == "json";
            terminal.Output.Write(
                json ? FitJson.Of(fit, call.GetValue(levels), timings) : FitText.Of(fit, call.GetValue(levels))
            );
            terminal.Repeat(fit.Warnings, isText: !json);
            if (!json && timings is not null)
                terminal.Error.Write(
                    FormattableString.Invariant(
                        $"compile {timings.Compile:F3} s, read {timings.Read:F3} s, fit {timings.Fit:F3} s\n"
                    )
                );
            if (call.GetValue(folder) is { } path)
                Save(analysis, loaded, path);
            return ExitStatus.OfFit(fit.Converged);
        });
        return command;
    }

    private static void Save(FitAnalysis analysis, LoadedModel loaded, string folder)
    {
        foreach (var file in analysis.Files)
            Inputs.Protect(Path.Combine(folder, file.Name), loaded.Path, loaded.DataPath);
        analysis.Save(folder);
    }
}
