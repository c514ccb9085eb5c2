using CondInf.Tests;
using Xunit.Sdk;

namespace CondInf.Cli.Tests.Manual;

/// <summary>
/// Each page is followed in a folder of its own, beside a copy of the examples. The process has one current folder, so
/// no other test runs meanwhile.
/// </summary>
[CollectionDefinition(nameof(WalkthroughTests), DisableParallelization = true)]
[Collection(nameof(WalkthroughTests))]
public sealed class WalkthroughTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly string before = Environment.CurrentDirectory;

    public WalkthroughTests()
    {
        foreach (string file in Directory.GetFiles(Repository.PathOf("examples"), "*", SearchOption.AllDirectories))
        {
            string copy = folder.PathOf(Path.GetRelativePath(Repository.Root, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }
        Environment.CurrentDirectory = folder.PathOf("");
    }

    public static TheoryData<string> Pages => [.. Page.All];

    public void Dispose()
    {
        Environment.CurrentDirectory = before;
        folder.Dispose();
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void A_page_does_what_it_says(string page)
    {
        var (reader, own) = (new Reader(page), new Page(page));
        foreach (var block in own.Blocks)
        {
            if (Record.Exception(() => reader.Follow(block)) is { } failure)
                Assert.Fail($"{page}:{block.Line}: {failure.Message}");
        }
        Assert.All(own.Blocks.Where(block => block is { Language: "cim", File: not "" }), model =>
            Assert.Contains(own.Commands, command => command.Contains(model.File, StringComparison.Ordinal))
        );
    }

    [Theory]
    [InlineData("sh", "cimc fit examples/absent.cim\n")]
    [InlineData("sh", "cimc explain CIM4106 # fails\n")]
    [InlineData("sh", "make install\n")]
    [InlineData("cim", "response y ~ x^2\n")]
    [InlineData("cim", "data \"examples/data/rats.csv\"\nresponse y ~ rx\n")]
    [InlineData("text", "examples/slopes.cim: no errors\n")]
    [InlineData("text", "...\nmore\n")]
    [InlineData("python", "print(1)\n")]
    public void A_wrong_block_is_caught(string language, string text)
    {
        var reader = new Reader("docs/new.md");
        reader.Follow(new Block("sh", "", "cimc check examples/slopes.cim\n", 1));
        Assert.ThrowsAny<XunitException>(() => reader.Follow(new Block(language, "", text, 2)));
    }
}
