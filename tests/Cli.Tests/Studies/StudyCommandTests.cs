using System.Globalization;
using System.Text.Json;
using System.Xml.Linq;
using CondInf.Reports.Studies;
using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests.Studies;

public sealed class StudyCommandTests : IDisposable
{
    private const string Model = """
        response y ~ x + (1 | g) { family poisson }
        design { levels g = n; rows 5; covariate x = normal }
        truth y { coefficients (2, 0.2) }
        truth g { sd 0.5 }
        study { vary n = (6, 12); fit conditional; fit pql; replicates 10; seed 3 }
        """;

    private readonly ScratchFolder folder = new();
    private readonly string model;

    public StudyCommandTests() => model = folder.Save("trial.cim", Model);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Threads_shards_and_a_resumed_run_give_the_same_bytes()
    {
        string expected = Study("one", "--threads", "1").Output;
        Assert.Equal(expected, Study("two", "--threads", "2").Output);

        Shards("parts", 3);
        Assert.Equal(expected, Run("merge", folder.PathOf("parts")).Output);
        Assert.Equal(
            expected,
            Run(
                "merge",
                ShardFile("parts", 3),
                ShardFile("parts", 1),
                ShardFile("parts", 2),
                "--out",
                folder.PathOf("named")
            ).Output
        );

        // Threads finish out of turn, so a checkpoint has gaps.
        var whole = ResultsFile.Read(folder.PathOf("one/results.jsonl"));
        ResultsFile.Write(
            folder.PathOf("resumed/checkpoint.jsonl"),
            whole with
            {
                Replicates = [.. whole.Replicates.Take(9).Where((_, i) => i != 6)],
            }
        );
        var resumed = Study("resumed");
        Assert.Equal(expected, resumed.Output);
        Assert.StartsWith("Going on from 8 data sets", resumed.Error, StringComparison.Ordinal);
        Assert.False(File.Exists(folder.PathOf("resumed/checkpoint.jsonl")));

        string[] files = Directory.GetFiles(folder.PathOf("one"));
        Assert.Equal(10, files.Length);
        foreach (string other in (string[])["two", "parts", "named", "resumed"])
            Assert.All(files, file =>
                Assert.Equal(
                    File.ReadAllBytes(file),
                    File.ReadAllBytes(folder.PathOf($"{other}/{Path.GetFileName(file)}"))
                )
            );
    }

    [Fact]
    public void Merge_refuses_what_does_not_make_one_whole()
    {
        Shards("a", 3);
        Study("b", "--shard", "2/3", "--seed", "4");
        Study("c", "--shard", "2/2");
        var second = ResultsFile.Read(ShardFile("a", 2));
        ResultsFile.Write(folder.PathOf("half.jsonl"), second with { Replicates = second.Replicates[..2] });

        void Refuses(string words, params string[] more)
        {
            var (status, output, error) = Run(["merge", ShardFile("a", 1), ShardFile("a", 3), .. more]);
            Assert.Equal((1, ""), (status, output));
            Assert.Contains(words, error, StringComparison.Ordinal);
        }
        Refuses("shard 2/3 is missing");
        Refuses("shard 1/3 is given twice", ShardFile("a", 2), ShardFile("a", 1));
        Refuses("is from another study", ShardFile("b", 2));
        Refuses("is one of 2 shards", folder.PathOf("c"));
        Refuses("unfinished run", folder.PathOf("half.jsonl"));
        Refuses("does not hold the results", model);
        Refuses("no file", folder.PathOf("absent.jsonl"));
        Assert.False(File.Exists(folder.PathOf("a/results.jsonl")));
    }

    [Fact]
    public void A_checkpoint_serves_the_same_model_however_it_is_written_and_no_other()
    {
        Study("out");
        File.Copy(folder.PathOf("out/results.jsonl"), folder.PathOf("kept"));
        string Resume(string text, params string[] options)
        {
            File.Copy(folder.PathOf("kept"), folder.PathOf("out/checkpoint.jsonl"), overwrite: true);
            folder.Save("trial.cim", text);
            return Study("out", options).Error;
        }
        Assert.Contains("Going on from 20", Resume("# A remark.\n" + Model), StringComparison.Ordinal);
        Assert.Contains(
            "CIM5511",
            Resume(Model.Replace("sd 0.5", "sd 0.6", StringComparison.Ordinal)),
            StringComparison.Ordinal
        );
        Assert.Contains("CIM5511", Resume(Model, "--replicates", "11"), StringComparison.Ordinal);
        Assert.StartsWith(
            "Tables and plots",
            Resume(Model, "--replicates", "11", "--restart"),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Shards_of_other_data_are_foreign()
    {
        string slopes = Repository.PathOf("examples", "slopes.cim");
        string changed = folder.Save(
            "changed.csv",
            File.ReadAllText(Repository.PathOf("examples", "data", "sleepstudy.csv"))
                .Replace("249.56", "249.57", StringComparison.Ordinal)
        );
        Run("bootstrap", slopes, "--replicates", "2", "--out", folder.PathOf("out"), "--shard", "1/2");
        Run(
            "bootstrap",
            slopes,
            "--replicates",
            "2",
            "--out",
            folder.PathOf("out"),
            "--shard",
            "2/2",
            "--data",
            changed
        );
        Assert.Contains("CIM5511", Run("merge", folder.PathOf("out")).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_replicate_can_be_drawn_alone_and_fitted_from_its_file()
    {
        Study("out");
        Assert.Equal(
            0,
            Run("simulate", model, "--scenario", "2", "--replicate", "7", "-o", folder.PathOf("seventh.csv")).Status
        );
        using var fit = JsonDocument.Parse(
            Run("fit", model, "--data", folder.PathOf("seventh.csv"), "--method", "pql", "--format", "json").Output
        );
        string row = File.ReadLines(folder.PathOf("out/estimates.csv"))
            .Single(line =>
                line.StartsWith("12,7,pql,", StringComparison.Ordinal) && line.Contains(",x,", StringComparison.Ordinal)
            );
        Assert.Equal(
            fit.RootElement.GetProperty("responses")[0].GetProperty("fixed")[1].GetProperty("estimate").GetDouble(),
            double.Parse(row.Split(',')[^4], CultureInfo.InvariantCulture)
        );
    }

    [Fact]
    public void Several_data_sets_are_numbered_and_the_same_on_any_threads()
    {
        string[] Lines(params string[] options) =>
            Run(["simulate", model, "--scenario", "1", .. options]).Output.TrimEnd().Split('\n');
        string[] all = Lines("--replicates", "3", "--threads", "2");
        Assert.Equal(("replicate,g,x,y", 91), (all[0], all.Length));
        Assert.Equal(all, Lines("--replicates", "3", "--threads", "1"));
        Assert.Equal(all[61..], Lines("--replicate", "3").Skip(1).Select(line => $"3,{line}"));
    }

    [Fact]
    public void Failures_show_in_every_output()
    {
        folder.Save(
            "trial.cim",
            "response y ~ arm { family binomial }; design { rows 8; covariate arm = cycle(0, 1) }; truth y { coefficients (0, 1) }; study { replicates 30 }"
        );
        using var json = JsonDocument.Parse(Study("out", "--format", "json").Output);
        int failed = json.RootElement.GetProperty("fits")[0].GetProperty("failed").GetInt32();
        Assert.InRange(failed, 1, 29);
        Assert.Contains(
            $"{30 - failed} fitted, {failed} failed",
            File.ReadAllText(folder.PathOf("out/summary.txt")),
            StringComparison.Ordinal
        );
        Assert.StartsWith(
            $"auto,{30 - failed},{failed},",
            File.ReadAllLines(folder.PathOf("out/summary.csv"))[1],
            StringComparison.Ordinal
        );
        Assert.Equal(
            failed,
            File.ReadLines(folder.PathOf("out/estimates.csv"))
                .Count(line => line.Split(',')[3].StartsWith("CIM", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void Labels_stay_text()
    {
        folder.Save(
            "trial.cim",
            "response `=y` ~ arm; design { rows 8; covariate arm = cycle(\"!\", \"<script>&\") }; truth `=y` { coefficients (0, 1); dispersion 1 }; study { replicates 5 }"
        );
        Assert.Equal(0, Study("out").Status);
        Assert.Contains(",'=y,", File.ReadAllText(folder.PathOf("out/summary.csv")), StringComparison.Ordinal);
        Assert.Contains(
            "=y arm<script>&",
            XDocument.Load(folder.PathOf("out/bias.svg")).Root!.Value,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("study", "--shard", "0/3")]
    [InlineData("study", "--shard", "4/3")]
    [InlineData("study", "--shard", "1/2", "--slurm", "2")]
    [InlineData("study", "--sbatch=--time=5")]
    [InlineData("bootstrap", "--replicates", "1")]
    [InlineData("bootstrap", "--slurm", "2", "--data", "-")]
    [InlineData("study", "--data", "unused.csv")]
    [InlineData("simulate", "--scenario", "1", "--data", "unused.csv")]
    [InlineData("simulate")]
    [InlineData("simulate", "--scenario", "3")]
    public void A_wrong_call_is_refused(string command, params string[] options) =>
        Assert.Equal(2, Run([command, model, .. options]).Status);

    private (int Status, string Output, string Error) Study(string into, params string[] options) =>
        Run(["study", model, "--out", folder.PathOf(into), .. options]);

    private void Shards(string into, int count) =>
        Assert.All(Enumerable.Range(1, count), index =>
            Assert.Equal(0, Study(into, "--shard", $"{index}/{count}").Status)
        );

    private string ShardFile(string into, int index) => folder.PathOf($"{into}/shard-{index}-of-3.jsonl");
}
