using System.CommandLine;
using CondInf.Reports.Studies;
using CondInf.Runtime.Simulation;

namespace CondInf.Cli.Commands;

internal static class MergeCommand
{
    public static Command Create(Terminal terminal)
    {
        var parts = new Argument<string[]>("shards")
        {
            Description = "The shard files, or the folder that holds them.",
            Arity = ArgumentArity.OneOrMore,
        };
        var output = new Option<string>("--out")
        {
            Description = "The folder for the results. The default is that of the first shard.",
            HelpName = "DIR",
        };
        var format = CommonOptions.Format();
        var command = new Command("merge", "Join the shards of a study or a bootstrap, and report on the whole.")
        {
            parts,
            output,
            format,
        };
        command.SetAction(call =>
        {
            string[] paths =
            [
                .. call.GetRequiredValue(parts)
                    .SelectMany(path => Directory.Exists(path) ? new StudyFolder(path).ShardFiles() : [path]),
            ];
            var results = Merger.Join([.. paths.Select(path => (path, ResultsFile.Read(path)))]);
            var folder = new StudyFolder(
                call.GetValue(output) ?? (Path.GetDirectoryName(paths[0]) is { Length: > 0 } beside ? beside : ".")
            );
            return LongRun.Report(terminal, results, folder, call.GetValue(format) == "json");
        });
        return command;
    }
}
