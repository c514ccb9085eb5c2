using System.ComponentModel;
using System.Diagnostics;
using CondInf.Model;
using CondInf.Model.Diagnostics;
using CondInf.Reports.Studies;
using CondInf.Runtime.Simulation;

namespace CondInf.Cli.Commands;

/// <param name="Cluster">Slurm names it where there are several, and each of them numbers its own jobs.</param>
internal sealed record SlurmJob(string Number, string? Cluster)
{
    public override string ToString() => Cluster is null ? $"job {Number}" : $"job {Number} on cluster {Cluster}";
}

/// <summary>Writes and submits a job array of shards, and a merge that runs once all of them have succeeded.</summary>
/// <param name="folder">A full path, which the nodes share.</param>
internal sealed class SlurmJobs(string folder, int shards, SbatchOptions options)
{
    /// <summary>The nodes run the very cimc that submits, so that all shards come from one build.</summary>
    private static string[] Self =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, typeof(SlurmJobs).Assembly.Location]
            : [Environment.ProcessPath!];

    /// <param name="arguments">The call that each shard repeats.</param>
    /// <exception cref="DiagnosticException">Slurm is absent, or refuses.</exception>
    public (SlurmJob Array, SlurmJob Merge) Submit(string[] arguments, int? threads)
    {
        string arrayScript = Path.Combine(folder, "shards.sbatch");
        string mergeScript = Path.Combine(folder, "merge.sbatch");
        WholeFile.Write(arrayScript, ArrayScript(arguments, threads));
        WholeFile.Write(mergeScript, MergeScript());
        var array = Sbatch([.. Given("--array", options.Array), arrayScript], ArrayCure);
        return (
            array,
            Sbatch(
                [
                    .. Given("--clusters", array.Cluster),
                    $"--dependency=afterok:{array.Number}",
                    "--kill-on-invalid-dep=yes",
                    mergeScript,
                ],
                _ => $"the shards run as {array}; when they are done, run `cimc merge {Quoted(folder)}`"
            )
        );
    }

    internal string ArrayScript(string[] arguments, int? threads) =>
        FormattableString
            .Invariant(
                $$"""
                #!/bin/sh
                #SBATCH --job-name=cimc-shard
                #SBATCH --array=1-{{shards}}
                #SBATCH --cpus-per-task={{threads ?? 1}}
                #SBATCH --output=shard-%a.log
                exec {{Command([
                    .. arguments,
                    "--out",
                    folder,
                ])}} --shard "$SLURM_ARRAY_TASK_ID/{{shards}}" --threads "${SLURM_CPUS_PER_TASK:-1}"

                """
            )
            .ReplaceLineEndings("\n");

    /// <summary>It names each shard, since the folder may also hold those of another division.</summary>
    internal string MergeScript() =>
        $"""
            #!/bin/sh
            #SBATCH --job-name=cimc-merge
            #SBATCH --output=merge.log
            cd {Quoted(folder)} || exit
            exec {Command([
                "merge",
                .. Enumerable.Range(1, shards).Select(index => new StudyFolder("").ShardFile(new Shard(index, shards))),
            ])}

            """.ReplaceLineEndings(
            "\n"
        );

    private static string[] Given(string option, string? value) => value is null ? [] : [$"{option}={value}"];

    /// <summary>Slurm's highest index is one less than its MaxArraySize, and the shards count from one.</summary>
    private string ArrayCure(string complaint) =>
        complaint.Contains("Invalid job array specification", StringComparison.OrdinalIgnoreCase)
            ? $"{Phrases.Count(shards, "shard")} may be too many: give `--slurm` a number below the MaxArraySize that `scontrol show config` prints"
            : "check the message, and pass what your site needs as in `--sbatch=--partition=short`";

    private static string Command(string[] arguments) => string.Join(' ', Self.Concat(arguments).Select(Quoted));

    private static string Quoted(string word) =>
        word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.' or '/')
            ? word
            : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    /// <param name="arguments">They follow the user's, and so override them.</param>
    /// <param name="cure">For what sbatch complains of.</param>
    private SlurmJob Sbatch(string[] arguments, Func<string, string> cure)
    {
        try
        {
            var start = new ProcessStartInfo(
                "sbatch",
                ["--parsable", $"--chdir={folder}", .. options.Shared, .. arguments]
            )
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            };
            start.Environment.Remove(SbatchOptions.ArrayVariable);
            using var sbatch = Process.Start(start)!;
            var complaint = sbatch.StandardError.ReadToEndAsync();
            string[] job = sbatch.StandardOutput.ReadToEnd().Trim().Split('\n')[^1].Split(';');
            sbatch.WaitForExit();
            return sbatch.ExitCode == 0 && job[0].Length > 0 && job[0].All(char.IsAsciiDigit)
                ? new SlurmJob(job[0], job is [_, { Length: > 0 } cluster] ? cluster : null)
                : throw new DiagnosticException(
                    StudyProblems.SlurmRefused.At(
                        null,
                        $"`sbatch` did not take `{arguments[^1]}`: {complaint.Result.Trim().ReplaceLineEndings("; ").TrimEnd('.')}",
                        cure(complaint.Result)
                    )
                );
        }
        catch (Win32Exception)
        {
            throw new DiagnosticException(
                StudyProblems.SlurmRefused.At(
                    null,
                    "there is no `sbatch` on the path",
                    $"run this on a login node of the cluster; the scripts are in `{folder}`"
                )
            );
        }
    }
}
