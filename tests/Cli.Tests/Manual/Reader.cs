using System.Text.RegularExpressions;
using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests.Manual;

/// <summary>
/// Does what a page says, block by block, in the current folder. docs/architecture.md gives the rules.
/// </summary>
internal sealed partial class Reader(string page)
{
    /// <summary>What needs more than the SDK, with the check that runs it.</summary>
    private static readonly (string Check, Func<string, Block, string, bool> Runs)[] Elsewhere =
    [
        ("r", (_, block, _) => block.Language == "r"),
        ("python", (_, block, _) => block.Language == "pycon"),
        ("slurm", (_, _, line) => line.Contains("--slurm", StringComparison.Ordinal)),
        ("install", (page, _, line) =>
            page == "docs/install.md" && line.Split(' ') is ["./install.sh", ..] or ["dotnet", "pack" or "tool", ..]
        ),
        ("library", (page, block, _) => page == "docs/library.md" && block.Language is "csharp" or "xml"),
    ];

    private static readonly string Scripts = string.Concat(
        Directory.GetFiles(Repository.PathOf(".ci"), "*", SearchOption.AllDirectories).Select(File.ReadAllText)
    );

    private string printed = "";

    /// <summary>The last code ran in another check, which also compares its output.</summary>
    private bool isChecked;

    public void Follow(Block block)
    {
        switch (block.Language)
        {
            case "sh":
                (printed, isChecked) = ("", false);
                foreach (string line in block.Text.Split('\n', StringSplitOptions.RemoveEmptyEntries))
                    Type(block, line);
                break;
            case "cim":
                Model(block);
                break;
            case "text" or "json" or "csv":
                if (!isChecked)
                    Quotes(block.Text, printed);
                break;
            default:
                Assert.True(RunsElsewhere(block, ""), $"Nothing runs a block of `{block.Language}`.");
                (printed, isChecked) = ("", block.Language == "csharp");
                break;
        }
    }

    /// <summary>A line of three dots stands for any lines.</summary>
    private static void Quotes(string quoted, string whole)
    {
        string pattern = string.Concat(
            quoted.Split('\n')[..^1].Select(line => line.Trim() == "..." ? "(.*\n)*?" : Regex.Escape(line) + "\n")
        );
        Assert.True(
            Regex.IsMatch(whole, $@"\A{pattern}\z", RegexOptions.NonBacktracking),
            $"The real text is:\n{whole}"
        );
    }

    private static void Model(Block block)
    {
        if (block.File.StartsWith("examples/", StringComparison.Ordinal))
        {
            Assert.Contains(block.Text, File.ReadAllText(block.File), StringComparison.Ordinal);
            return;
        }
        File.WriteAllText(block.File is "" ? "block.cim" : block.File, block.Text);
        if (block.File is not "")
            return;

        // A model that shows only syntax may name data that does not exist.
        string[] call =
            block.Text.Contains("study {", StringComparison.Ordinal)
                ? ["study", "block.cim", "--replicates", "2", "--restart"]
            : OtherData().IsMatch(block.Text) ? ["emit", "block.cim"]
            : ["check", "block.cim"];
        var (status, _, error) = Run(call);
        Assert.True(status == 0 && (error == "" || call[0] == "study"), error);
    }

    private void Type(Block block, string line)
    {
        string[] words =
        [
            .. Word()
                .Matches(line.Replace("dotnet run --project src/Cli --", "cimc", StringComparison.Ordinal))
                .Select(match => match.Value)
                .TakeWhile(word => word[0] != '#')
                .Select(word => word.Trim('"', '\'')),
        ];
        if (words is [] || RunsElsewhere(block, line))
            return;
        if (words is ["cat", var file])
            printed += File.ReadAllText(file);
        else if (words is ["cimc", .. var arguments])
            printed += Cimc(arguments, line);
        else
            Assert.True(
                Scripts.Contains(line.Split(" #")[0].Trim(), StringComparison.Ordinal) || words.Any(IsBenchmark),
                $"Nothing runs `{line}`."
            );
    }

    private static string Cimc(string[] arguments, string line)
    {
        string? target = arguments is [.., ">", var file] ? file : null;
        string[] few =
            arguments is ["study" or "bootstrap", ..] && !arguments.Contains("--replicates")
                ? ["--replicates", "2"]
                : [];
        var (status, output, error) = Run([.. target is null ? arguments : arguments[..^2], .. few]);
        Assert.True(
            status == (line.EndsWith("# fails", StringComparison.Ordinal) ? 1 : 0),
            $"`{line}` ended with {status}: {error}"
        );
        if (target is null)
            return output + error;
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(target))!);
        File.WriteAllText(target, output);
        return error;
    }

    /// <summary>A benchmark takes minutes and a quiet machine, so it is only required to exist.</summary>
    private static bool IsBenchmark(string word) =>
        word.StartsWith("benchmarks/", StringComparison.Ordinal) && Path.Exists(Repository.PathOf(word));

    private bool RunsElsewhere(Block block, string line) =>
        Elsewhere.Any(kind =>
            kind.Runs(page, block, line) && File.Exists(Repository.PathOf(".ci", "checks", kind.Check))
        );

    [GeneratedRegex("""'[^']*'|"[^"]*"|\S+""")]
    private static partial Regex Word();

    [GeneratedRegex("^data \"(?!examples/)", RegexOptions.Multiline)]
    private static partial Regex OtherData();
}
