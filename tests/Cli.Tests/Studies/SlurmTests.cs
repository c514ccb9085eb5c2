using System.Runtime.Versioning;
using CondInf.Cli.Commands;

namespace CondInf.Cli.Tests.Studies;

/// <summary>The only <c>sbatch</c> on the path is a script, which notes each call.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class SlurmTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public SlurmTests() =>
        folder.Save(
            "trial.cim",
            """
            response y ~ x + (1 | g)
            design { levels g = 6; rows 5; covariate x = normal }
            truth y { coefficients (2, 0.2); dispersion 1 }
            truth g { sd 0.5 }
            study { fit conditional; replicates 10 }
            """
        );

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_array_and_the_restart_are_the_shards_alone_and_the_merge_follows_them_to_their_cluster()
    {
        Directory.CreateDirectory(folder.PathOf("out"));
        foreach (string name in (string[])["checkpoint-1", "checkpoint-2", "shard-1", "shard-3"])
            folder.Save($"out/{name}-of-3.jsonl", "earlier");

        var (status, output, error) = await Submit(
            "echo '41;north'",
            "--restart --sbatch=--array=2-3%1 --sbatch=--clusters=north,south"
        );
        Assert.Equal((0, ""), (status, error));
        Assert.Contains("the shards as job 41 on cluster north", output, StringComparison.Ordinal);
        Assert.Collection(
            File.ReadAllLines(folder.PathOf("calls")),
            shards => Assert.Matches("^unset .* --clusters=north,south --array=2-3%1 .*shards.sbatch$", shards),
            merge =>
                Assert.Matches(
                    "^unset (?!.*--array).*--clusters=north,south --clusters=north --dependency=afterok:41 .*merge.sbatch$",
                    merge
                )
        );
        Assert.DoesNotContain(
            "--restart",
            File.ReadAllText(folder.PathOf("out/shards.sbatch")),
            StringComparison.Ordinal
        );
        Assert.Equal(
            ["checkpoint-1-of-3.jsonl", "shard-1-of-3.jsonl"],
            Directory.GetFiles(folder.PathOf("out"), "*.jsonl").Select(Path.GetFileName).Order(StringComparer.Ordinal)
        );
    }

    [Fact]
    public async Task An_array_past_the_sites_limit_gets_advice_on_that_limit()
    {
        var (status, _, error) = await Submit(
            "echo 'sbatch: error: Batch job submission failed: Invalid job array specification' >&2; exit 1",
            ""
        );
        Assert.Equal(1, status);
        Assert.Matches("(?s)CIM5513.*give `--slurm` a number below the MaxArraySize", error);
        Assert.Single(File.ReadAllLines(folder.PathOf("calls")));
    }

    [Theory]
    [InlineData("--array=1-5:2%2", 1, 3, 5)]
    [InlineData("--array 2,4-5", 2, 4, 5)]
    [InlineData("--array=1 --arr=2", 2)]
    [InlineData("-a 3", 3)]
    [InlineData("-a3-4", 3, 4)]
    [InlineData("--array=0-4")]
    [InlineData("--array=6")]
    [InlineData("--array=1-5:0")]
    public void Every_spelling_of_the_array_is_set_apart(string words, params int[] tasks)
    {
        var options = SbatchOptions.Of(["-A", "lab", .. words.Split(' '), "--account=a"]);
        Assert.Equal(["-A", "lab", "--account=a"], options.Shared);
        Assert.Equal(tasks is [] ? null : tasks, options.Tasks(5));
    }

    private Task<(int Status, string Output, string Error)> Submit(string answer, string options)
    {
        File.SetUnixFileMode(
            folder.Save("sbatch", $"#!/bin/sh\necho \"${{SBATCH_ARRAY_INX-unset}} $*\" >> calls\n{answer}\n"),
            UnixFileMode.UserRead | UnixFileMode.UserExecute
        );
        return folder.Shell(
            $"export PATH=\"$PWD\" SBATCH_ARRAY_INX=1-3; cimc study trial.cim --out out --slurm 3 {options}"
        );
    }
}
