using System.CommandLine;
using System.Diagnostics;
using CondInf.Reports.Json;
using CondInf.Reports.Text;
using CondInf.Runtime;

namespace CondInf.Cli.Commands;

internal static class FitCommand
{
    public static Command Create(Terminal terminal)
    {
        var (model, data, method, format, threads) = (CommonOptions.Model(), CommonOptions.Data(), CommonOptions.Method(), CommonOptions.Format(), CommonOptions.Threads());
        var levels = new Option<bool>("--levels") { Description = "Also list each level's predicted components." };
        var timed = new Option<bool>("--timings") { Description = "Also give the seconds spent compiling, reading and fitting." };
        var command = new Command("fit", "Fit a model and print the result.") { model, data, method, format, levels, threads, timed };
        command.Aliases.Add("run");
        command.SetAction(call =>
        {
            int workers = CommonOptions.ThreadsIn(call, threads);
            var loaded = LoadedModel.Load(call.GetRequiredValue(model), call.GetValue(data), CommonOptions.MethodNamed(call.GetValue(method)), workers);
            var clock = Stopwatch.StartNew();
            var fit = Fitter.Fit(loaded.Model, loaded.Design(), workers);
            var timings = call.GetValue(timed) ? new Timings(loaded.CompileTime.TotalSeconds, loaded.ReadTime.TotalSeconds, clock.Elapsed.TotalSeconds) : null;

            bool json = call.GetValue(format) == "json";
            terminal.Output.Write(json ? FitJson.Of(fit, call.GetValue(levels), timings) : FitText.Of(fit, call.GetValue(levels)));
            if (json || terminal.OutputIsOutOfSight)
                terminal.Report(fit.Warnings);
            if (!json && timings is not null)
                terminal.Error.Write(FormattableString.Invariant($"compile {timings.Compile:F3} s, read {timings.Read:F3} s, fit {timings.Fit:F3} s\n"));
            return fit.Converged ? ExitStatus.Success : ExitStatus.NotConverged;
        });
        return command;
    }
}
