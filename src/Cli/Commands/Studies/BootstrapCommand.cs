using System.CommandLine;
using CondInf.Runtime.Simulation;

namespace CondInf.Cli.Commands;

internal static class BootstrapCommand
{
    public static Command Create(Terminal terminal)
    {
        var kind = new Option<string>("--kind")
        {
            Description = "Draw new responses from the fit, or resample the levels of the outermost cluster.",
            DefaultValueFactory = _ => "parametric",
        }.AcceptOnlyFromAmong("parametric", "cluster");
        var command = new Command("bootstrap", "Give bootstrap intervals for every parameter of a fit.") { kind };
        var options = new RunOptions(command);
        command.SetAction(call =>
        {
            var loaded = options.Load(call, withFits: false);
            var request = options.Request(call, loaded, declared: null);
            var job =
                call.GetValue(kind) == "cluster"
                    ? Bootstrap.OfClusters(loaded.Pilot, request)
                    : Bootstrap.Parametric(loaded.Pilot, request);
            return new LongRun(terminal, options, call).Run(job, "--kind", call.GetRequiredValue(kind));
        });
        return command;
    }
}
