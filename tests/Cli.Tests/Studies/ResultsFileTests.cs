using CondInf.Model.Diagnostics;
using CondInf.Reports.Studies;
using CondInf.Tests;

namespace CondInf.Cli.Tests.Studies;

public sealed class ResultsFileTests : IDisposable
{
    /// <summary>Never regenerate it: it stands for the files that users have stored.</summary>
    private static readonly string Stored = Repository.PathOf("tests", "Cli.Tests", "Studies", "format-1.jsonl");

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_stored_file_is_read_and_written_again_without_change()
    {
        var results = ResultsFile.Read(Stored);
        Assert.True(results.IsFinished());
        ResultsFile.Write(folder.PathOf("again.jsonl"), results);
        Assert.Equal(File.ReadAllText(Stored).ReplaceLineEndings("\n"), File.ReadAllText(folder.PathOf("again.jsonl")));
    }

    [Fact]
    public void A_file_cut_anywhere_or_changed_is_refused()
    {
        string text = File.ReadAllText(Stored).TrimEnd();
        var cuts = Enumerable
            .Range(0, text.Length)
            .Where(length => length < 15 || length % 37 == 0 || text[length - 1] == '\n' || length > text.Length - 4)
            .Select(length => text[..length]);
        foreach (string damaged in cuts.Append(text.Replace("\"seed\":1", "\"seed\":2", StringComparison.Ordinal)))
            Assert.Contains("cut short, or has been changed", Refusal(damaged), StringComparison.Ordinal);
    }

    [Fact]
    public void A_newer_format_is_named() =>
        Assert.Contains(
            "is in format 12, and this cimc reads up to format 2",
            Refusal("{\"format\":12,\"unheard_of\":["),
            StringComparison.Ordinal
        );

    private string Refusal(string text)
    {
        var error = Assert.Single(
            Assert.Throws<DiagnosticException>(() => ResultsFile.Read(folder.Save("bad.jsonl", text))).Diagnostics
        );
        Assert.Equal(StudyProblems.BadResults, error.Kind);
        return error.Message;
    }
}
