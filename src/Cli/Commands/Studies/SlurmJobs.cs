using System.ComponentModel;
using System.Diagnostics;
using CondInf.Model;
using CondInf.Model.Diagnostics;
using CondInf.Reports.Studies;
using CondInf.Runtime.Simulation;

namespace CondInf.Cli.Commands;

/// <summary>Writes and submits a job array of shards, and a merge that runs once all of them have succeeded.</summary>
/// <param name="folder">A full path, which the nodes share.</param>
/// <param name="sbatchOptions">The user's, for both jobs.</param>
internal sealed class SlurmJobs(string folder, int shards, string[] sbatchOptions)
{
    /// <summary>The nodes run the very cimc that submits, so that all shards come from one build.</summary>
    private static string[] Self =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, typeof(SlurmJobs).Assembly.Location]
            : [Environment.ProcessPath!];

    /// <param name="arguments">The call that each shard repeats.</param>
    /// <returns>The numbers of the jobs.</returns>
    /// <exception cref="DiagnosticException">Slurm is absent, or refuses.</exception>
    public (string Array, string Merge) Submit(string[] arguments, int? threads)
    {
        string arrayScript = Path.Combine(folder, "shards.sbatch");
        string mergeScript = Path.Combine(folder, "merge.sbatch");
        WholeFile.Write(arrayScript, ArrayScript(arguments, threads));
        WholeFile.Write(mergeScript, MergeScript());
        string array = Sbatch(
            [arrayScript],
            "check the message, and pass what your site needs as in `--sbatch=--partition=short`"
        );
        return (
            array,
            Sbatch(
                [$"--dependency=afterok:{array}", "--kill-on-invalid-dep=yes", mergeScript],
                $"the shards run as job {array}; when they are done, run `cimc merge {folder}`"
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

    private static string Command(string[] arguments) => string.Join(' ', Self.Concat(arguments).Select(Quoted));

    private static string Quoted(string word) =>
        word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.' or '/')
            ? word
            : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    private string Sbatch(string[] arguments, string cure)
    {
        try
        {
            using var sbatch = Process.Start(
                new ProcessStartInfo("sbatch", ["--parsable", $"--chdir={folder}", .. sbatchOptions, .. arguments])
                {
                    RedirectStandardOutput = true,
                    RedirectStandardError = true,
                }
            )!;
            var complaint = sbatch.StandardError.ReadToEndAsync();
            string job = sbatch.StandardOutput.ReadToEnd().Trim().Split('\n')[^1].Split(';')[0];
            sbatch.WaitForExit();
            return sbatch.ExitCode == 0 && job.Length > 0 && job.All(char.IsAsciiDigit)
                ? job
                : throw new DiagnosticException(
                    StudyProblems.SlurmRefused.At(
                        null,
                        $"`sbatch` did not take `{arguments[^1]}`: {complaint.Result.Trim().ReplaceLineEndings("; ").TrimEnd('.')}",
                        cure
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
