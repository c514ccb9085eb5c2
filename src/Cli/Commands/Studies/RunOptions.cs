using System.CommandLine;
using System.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Simulation;

namespace CondInf.Cli.Commands;

/// <summary>The options that <c>study</c> and <c>bootstrap</c> share.</summary>
internal sealed class RunOptions
{
    private const int MaxShards = 100_000;

    public RunOptions(Command command)
    {
        command.Add(Model);
        foreach (
            var option in (Option[])
                [Data, Method, Replicates, GivenSeed, Out, Format, Threads, Timings, Restart, Shard, Slurm, Sbatch]
        )
            command.Add(option);
        command.Validators.Add(call =>
        {
            bool submits = call.GetResult(Slurm) is not null;
            if (submits && call.GetResult(Shard) is not null)
                call.AddError("--slurm makes the shards itself, and so takes no --shard.");
            if (submits && call.GetResult(Data)?.Tokens is [{ Value: "-" }])
                call.AddError("Slurm's jobs cannot read this standard input. Give --data a file.");
            if (!submits && call.GetResult(Sbatch) is { Tokens.Count: > 0 })
                call.AddError("--sbatch needs --slurm.");
        });
    }

    public Argument<string> Model { get; } = CommonOptions.Model();

    public Option<string> Data { get; } = CommonOptions.Data();

    public Option<string> Method { get; } = CommonOptions.Method();

    public Option<int?> Replicates { get; } =
        CommonOptions.Whole(
            "--replicates",
            "How many. The default is the study's own, or 1000.",
            2,
            StudyIr.MaxReplicates
        );

    public Option<int?> GivenSeed { get; } = CommonOptions.Seed();

    public Option<string> Out { get; } =
        new("--out")
        {
            Description =
                "The folder for tables, plots and checkpoints. The default is named after the model and the command.",
            HelpName = "DIR",
        };

    public Option<string> Format { get; } = CommonOptions.Format();

    public Option<int?> Threads { get; } = CommonOptions.Threads();

    public Option<bool> Timings { get; } =
        new("--timings") { Description = "Also give the seconds from the compiled model to the last replicate." };

    /// <summary>Runs from when the models are compiled.</summary>
    public Stopwatch Clock { get; } = new();

    public Option<bool> Restart { get; } =
        new("--restart") { Description = "Discard what an earlier run left, rather than go on from it." };

    public Option<Shard?> Shard { get; } =
        new("--shard")
        {
            Description = "Run only part I of N, for cimc merge.",
            HelpName = "I/N",
            CustomParser = result =>
            {
                if (
                    result.Tokens[0].Value.Split('/') is [var first, var second]
                    && CommonOptions.Parsed(second, 1, MaxShards) is { } count
                    && CommonOptions.Parsed(first, 1, count) is { } index
                )
                    return new Shard(index, count);
                result.AddError($"--shard takes I/N with I from 1 to N, such as 2/3, not '{result.Tokens[0].Value}'.");
                return null;
            },
        };

    public Option<int?> Slurm { get; } =
        CommonOptions.Whole(
            "--slurm",
            "Submit N shards to Slurm as a job array, and the merge that follows it.",
            1,
            MaxShards
        );

    public Option<string[]> Sbatch { get; } =
        new("--sbatch")
        {
            Description = "An option for sbatch, as in --sbatch=--time=2:00:00; repeat it for more.",
            HelpName = "OPTION",
        };

    public LoadedStudy Load(ParseResult call, bool withFits)
    {
        var loaded = LoadedStudy.Load(
            call.GetRequiredValue(Model),
            call.GetValue(Data),
            CommonOptions.MethodNamed(call.GetValue(Method)),
            CommonOptions.ThreadsIn(call, Threads),
            withFits
        );
        Clock.Start();
        return loaded;
    }

    public JobRequest Request(ParseResult call, LoadedStudy loaded, StudyIr? declared) =>
        new(
            Path.GetFileName(call.GetRequiredValue(Model)),
            loaded.Identity,
            call.GetValue(GivenSeed) ?? declared?.Seed ?? 1,
            call.GetValue(Replicates) ?? declared?.Replicates ?? StudyIr.DefaultReplicates,
            loaded.Warnings
        );
}
