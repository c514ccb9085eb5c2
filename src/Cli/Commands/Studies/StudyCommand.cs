using System.CommandLine;
using CondInf.Runtime.Simulation;

namespace CondInf.Cli.Commands;

internal static class StudyCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("study", "Run a simulation study: bias, precision, coverage and power.");
        var options = new RunOptions(command);
        command.SetAction(call =>
        {
            var loaded = options.Load(call, withFits: true);
            var job = Study.Prepare(loaded.Pilot, loaded.Analyses, options.Request(call, loaded, loaded.Study));
            return call.GetValue(options.Data) is not null && !loaded.Pilot.HasReadData
                ? terminal.WrongCall(LoadedStudy.IdleData)
                : new LongRun(terminal, options, call).Run(job);
        });
        return command;
    }
}
