using System.CommandLine;
using System.Globalization;
using System.Runtime.InteropServices;
using CondInf.Model.Diagnostics;
using CondInf.Reports.Studies;
using CondInf.Runtime.Simulation;

namespace CondInf.Cli.Commands;

/// <summary>Takes a study or a bootstrap from its plan to its files: here, as one shard, or through Slurm.</summary>
internal sealed class LongRun(Terminal terminal, RunOptions options, ParseResult call)
{
    /// <summary>What a shell reports of a command that Ctrl-C ended.</summary>
    private const int Interrupted = 130;

    private readonly StudyFolder folder = new(
        call.GetValue(options.Out) is { Length: > 0 } given
            ? given
            : $"{Path.GetFileNameWithoutExtension(call.GetRequiredValue(options.Model))}-{call.CommandResult.Command.Name}"
    );

    private bool IsJson => call.GetValue(options.Format) == "json";

    /// <param name="ownOptions">Those of the command itself, for Slurm to repeat.</param>
    public int Run(Job job, params string[] ownOptions)
    {
        if (call.GetValue(options.Slurm) is { } shards)
            return Submit(job.Plan, Math.Min(shards, job.Plan.Replicates), ownOptions);

        var shard = call.GetValue(options.Shard);
        var results = Compute(job, shard);
        if (call.GetValue(options.Timings))
            terminal.Error.Write(
                FormattableString.Invariant($"replicates {options.Clock.Elapsed.TotalSeconds:F3} s\n")
            );
        if (!results.IsFinished())
        {
            terminal.Error.Write(
                $"Stopped, with {Phrases.Count(results.Replicates.Length, "data set")} saved in {folder.CheckpointFile(shard)}. The same command goes on from there.\n"
            );
            return Interrupted;
        }
        if (shard is not null)
        {
            ResultsFile.Write(folder.ShardFile(shard), results);
            terminal.Error.Write(
                $"Wrote {folder.ShardFile(shard)}. When all shards are done, `cimc merge` joins them.\n"
            );
        }
        int status = shard is null ? Report(terminal, results, folder, IsJson) : ExitStatus.Success;
        folder.DropCheckpoint(shard);
        return status;
    }

    public static int Report(Terminal terminal, StudyResults results, StudyFolder folder, bool isJson)
    {
        var summary = StudySummary.Of(results);
        folder.Publish(results, summary);
        terminal.Output.Write(isJson ? StudyTables.SummaryJson(summary) : StudyText.Of(summary));
        terminal.Repeat(summary.Warnings.Select(note => note.ToWarning()), isText: !isJson);
        terminal.Error.Write($"Tables and plots are in {folder.Path}\n");
        return ExitStatus.OfFit(summary.Fits.Any(fit => fit.Fitted > 0));
    }

    private StudyResults Compute(Job job, Shard? shard)
    {
        var earlier = call.GetValue(options.Restart) ? [] : folder.Earlier(job.Plan, shard);
        if (!earlier.IsEmpty)
            terminal.Error.Write($"Going on from {Phrases.Count(earlier.Length, "data set")} done earlier.\n");

        // The first signal stops the work and saves it. A second is left to end the process.
        using var stop = new CancellationTokenSource();
        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = !stop.IsCancellationRequested;
            stop.Cancel();
        }
        using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using PosixSignalRegistration terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        using var bar = new ProgressBar(
            Console.IsErrorRedirected ? TextWriter.Null : terminal.Error,
            TimeProvider.System
        );
        var runner = new Runner(CommonOptions.ThreadsIn(call, options.Threads), bar.Show, results =>
            ResultsFile.Write(folder.CheckpointFile(shard), results)
        );
        return runner.Run(job, shard ?? Shard.Whole, earlier, stop.Token);
    }

    private int Submit(Plan plan, int shards, string[] ownOptions)
    {
        var sbatch = SbatchOptions.Of(call.GetValue(options.Sbatch) ?? []);
        if (sbatch.Tasks(shards) is not { } tasks)
            return terminal.WrongCall(
                $"sbatch's --array must choose among the shards 1 to {shards}, as in 1-{shards}%4, not '{sbatch.Array}'."
            );

        // Here and not in the jobs, since Slurm runs a script from its start each time that it requeues a task.
        if (call.GetValue(options.Restart))
            Array.ForEach(tasks, task => folder.Discard(new Shard(task, shards)));

        string[] Given(string name, string? value) => value is null ? [] : [name, value];
        string[] arguments =
        [
            call.CommandResult.Command.Name,
            Path.GetFullPath(call.GetRequiredValue(options.Model)),
            .. ownOptions,
            .. Given("--data", call.GetValue(options.Data) is { } data ? Path.GetFullPath(data) : null),
            .. Given("--method", call.GetValue(options.Method)),
            "--replicates",
            plan.Replicates.ToString(CultureInfo.InvariantCulture),
            "--seed",
            plan.Seed.ToString(CultureInfo.InvariantCulture),
        ];
        var (array, merge) = new SlurmJobs(Path.GetFullPath(folder.Path), shards, sbatch).Submit(
            arguments,
            call.GetValue(options.Threads)
        );
        terminal.Output.Write(
            $"Submitted the shards as {array}, and their merge as {merge}. The results and the logs will be in {folder.Path}\n"
        );
        return ExitStatus.Success;
    }
}
