using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests;

public sealed class ExamplesCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private string Target => folder.PathOf("copies");

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_list_gives_each_model_with_the_first_sentence_of_its_comment()
    {
        var (status, output, _) = Run("examples");
        Assert.Equal(0, status);
        Assert.All(Directory.GetFiles(Repository.PathOf("examples"), "*.cim"), path =>
            Assert.Matches($"(?m)^{Path.GetFileNameWithoutExtension(path)} +[A-Z].*[.?]$", output)
        );
        Assert.Matches(@"(?m)^angles +Flight headings in radians, turned by the wind\.$", output);
        Assert.DoesNotContain("imports/", output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("slopes.cim", "data/README.md data/sleepstudy.csv slopes.cim")]
    [InlineData("own_family", "data/README.md data/pbcseq.csv imports/families.cim own_family.cim")]
    [InlineData("studies/normal_against_t", "studies/normal_against_t.cim studies/normal_components.cim")]
    public void An_example_comes_with_what_it_reads_and_the_credits(string name, string files)
    {
        Assert.Equal(0, Run("examples", name, "--out", Target).Status);
        Assert.Equal(files.Split(' '), FilesIn(Target));
    }

    [Fact]
    public void All_are_copied_byte_for_byte_and_copying_again_writes_nothing()
    {
        Assert.Equal(0, Run("examples", "-o", Target).Status);
        Assert.Equal(FilesIn(Repository.PathOf("examples")), FilesIn(Target));
        Assert.All(FilesIn(Target), file =>
            Assert.Equal(
                File.ReadAllBytes(Repository.PathOf("examples", file)),
                File.ReadAllBytes(Path.Combine(Target, file))
            )
        );
        Assert.Equal(
            (0, $"Try: cimc fit \"{Path.Combine(Target, "slopes.cim")}\"\n", ""),
            Run("examples", "slopes", "-o", Target)
        );
    }

    [Fact]
    public void A_file_in_the_way_stays_and_nothing_is_copied()
    {
        Directory.CreateDirectory(Path.Combine(Target, "data"));
        string own = folder.Save("copies/data/sleepstudy.csv", "mine");
        var (status, _, error) = Run("examples", "slopes", "-o", Target);
        Assert.Equal((1, "mine"), (status, File.ReadAllText(own)));
        Assert.Contains("sleepstudy.csv` exists and differs", error, StringComparison.Ordinal);
        Assert.Equal(["data/sleepstudy.csv"], FilesIn(Target));
    }

    [Theory]
    [InlineData("livre")]
    [InlineData("../examples/liver")]
    [InlineData("--all")]
    public void An_unknown_example_is_a_wrong_call(string name)
    {
        Assert.Equal(2, Run("examples", "liver", name, "-o", Target).Status);
        Assert.False(Directory.Exists(Target));
    }

    private static string[] FilesIn(string root) =>
        [
            .. Directory
                .GetFiles(root, "*", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(root, path).Replace('\\', '/'))
                .Order(StringComparer.Ordinal),
        ];
}
