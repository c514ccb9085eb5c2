using System.Diagnostics;
using System.Runtime.Versioning;
using CondInf.Model;
using CondInf.Model.Diagnostics;
using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests;

/// <summary>Whatever befalls a run, what it writes is whole, and what it found is not lost.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class WholeOutputTests : IDisposable
{
    private const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_disk_that_fills_at_the_last_file_leaves_the_old_set()
    {
        Fit("Days", "fit");
        var before = Contents("fit");
        var failure = Assert.Throws<DiagnosticException>(() =>
            new WholeFolder(folder.PathOf("fit"), "fit.json").Write([
                ("levels.csv", writer => writer.Write("new")),
                ("fit.json", _ => throw new IOException("No space left on device")),
            ])
        );
        Assert.Equal("CIM4301", failure.Diagnostics[0].Code);
        Assert.Equal(before, Contents("fit"));
    }

    [Fact]
    public void A_new_fit_clears_what_kills_left_and_spares_the_rest()
    {
        Fit("Days", "fit");
        Fit("I(Days^2)", "expected");
        string old = Run("anova", folder.PathOf("fit")).Output;
        Directory.CreateDirectory(folder.PathOf("fit/.cimc-partial"));
        foreach (string left in (string[])[".cimc-partial/fit.json", ".cimc-lock", "levels.csv.abcdefgh.ijk.partial"])
            folder.Save($"fit/{left}", "{");
        foreach (string own in (string[])["fit/notes.txt", "expected/notes.txt", "fit/a.partial", "expected/a.partial"])
            folder.Save(own, "mine");
        File.SetUnixFileMode(folder.PathOf("fit/fitted.csv"), Private);
        Assert.Equal(old, Run("anova", folder.PathOf("fit")).Output);

        Directory.CreateSymbolicLink(folder.PathOf("link"), "fit");
        Assert.Equal(0, Fit("I(Days^2)", "link").Status);
        Assert.Equal(Contents("expected"), Contents("fit"));
        Assert.Equal(Private, File.GetUnixFileMode(folder.PathOf("fit/fitted.csv")));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(3, 0)]
    [InlineData(7, 6)]
    public void An_exchange_that_was_cut_short_is_finished_by_the_next_reader(int deleted, int moved)
    {
        Fit("Days", "fit");
        Fit("I(Days^2)", "new");
        var expected = Contents("new");
        string answer = Run("anova", folder.PathOf("new")).Output;
        Directory.Move(folder.PathOf("new"), folder.PathOf("fit/.cimc-ready"));
        string[] names = [.. expected.Keys.OrderBy(name => name != "fit.json")];
        foreach (string name in names[..deleted])
            File.Delete(folder.PathOf($"fit/{name}"));
        foreach (string name in names[^moved..])
            File.Move(folder.PathOf($"fit/.cimc-ready/{name}"), folder.PathOf($"fit/{name}"));

        Assert.Equal(answer, Run("anova", folder.PathOf("fit")).Output);
        Assert.Equal(expected, Contents("fit"));
    }

    [Fact]
    public void A_second_writer_is_refused_and_disturbs_nothing()
    {
        new WholeFolder(folder.PathOf("fit"), "a").Write([
            ("a", writer => writer.Write(Fit("Days", "fit").Error.Contains("CIM4301", StringComparison.Ordinal))),
        ]);
        Assert.Equal(new() { ["a"] = "True" }, Contents("fit"));
    }

    [Theory]
    [InlineData("parameters.csv")]
    [InlineData("fit.json")]
    public void A_file_of_the_users_under_one_of_our_names_is_not_replaced(string name)
    {
        Directory.CreateDirectory(folder.PathOf("fit"));
        folder.Save($"fit/{name}", "{dose,10}");
        Assert.Contains("is no part of a saved fit", Fit("Days", "fit").Error, StringComparison.Ordinal);
        Assert.Equal(new() { [name] = "{dose,10}" }, Contents("fit"));
    }

    [Fact]
    public void A_file_is_written_through_links_and_keeps_its_mode()
    {
        Directory.CreateDirectory(folder.PathOf("deep/down"));
        File.SetUnixFileMode(folder.Save("deep/table.txt", "old"), Private);
        Directory.CreateSymbolicLink(folder.PathOf("short"), "deep/down");
        File.CreateSymbolicLink(folder.PathOf("short/link.txt"), "../table.txt");

        Assert.Equal(0, Run("anova", Model("Days"), "-o", folder.PathOf("short/link.txt")).Status);
        Assert.Equal(Run("anova", Model("Days")).Output, File.ReadAllText(folder.PathOf("deep/table.txt")));
        Assert.Equal("../table.txt", new FileInfo(folder.PathOf("short/link.txt")).LinkTarget);
        Assert.Equal(Private, File.GetUnixFileMode(folder.PathOf("deep/table.txt")));
    }

    [Theory]
    [InlineData("model.cim", "would replace a file that this run reads")]
    [InlineData("link", "its links form a loop")]
    public void A_link_to_an_input_or_to_itself_is_refused(string target, string message)
    {
        File.CreateSymbolicLink(folder.PathOf("link"), target);
        Assert.Contains(
            message,
            Run("anova", Model("Days"), "-o", folder.PathOf("link")).Error,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_partial_file_goes_unless_it_is_being_written()
    {
        string path = folder.PathOf("out/a.txt");
        WholeFile.Write(path, "old");
        folder.Save("out/a.txt.abcdefgh.ijk.partial", "stale");
        WholeFile.Write(path, writer =>
        {
            WholeFile.Write(path, "meanwhile");
            writer.Write("last");
        });
        Assert.Equal(new() { ["a.txt"] = "last" }, Contents("out"));
    }

    [Fact]
    public void A_shell_whose_current_folder_it_is_sees_the_new_fit()
    {
        Fit("Days", "fit");
        using var shell = Process.Start(
            new ProcessStartInfo("/bin/sh", ["-c", "read go; cat fit.json"])
            {
                WorkingDirectory = folder.PathOf("fit"),
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
            }
        )!;
        Assert.Equal(0, Fit("I(Days^2)", "fit/.").Status);
        shell.StandardInput.Close();
        Assert.Equal(Contents("fit")["fit.json"], shell.StandardOutput.ReadToEnd());
    }

    [Theory]
    [InlineData("", "CIM4301: cannot write to standard output: No space left on device")]
    [InlineData("2>&1", "^$")]
    public async Task A_full_standard_output_is_an_ordinary_error(string errors, string message)
    {
        var (status, _, error) = await folder.Shell($"cimc explain > /dev/full {errors}");
        Assert.Equal(1, status);
        Assert.Matches(message, error);
    }

    private string Model(string term) =>
        folder.Save(
            "model.cim",
            $"data \"{Repository.PathOf("examples", "data", "sleepstudy.csv")}\"\nresponse Reaction ~ {term} + (1 | Subject)"
        );

    private (int Status, string Output, string Error) Fit(string term, string into) =>
        Run("fit", Model(term), "--out", folder.PathOf(into));

    private Dictionary<string, string> Contents(string name) =>
        Directory
            .GetFileSystemEntries(folder.PathOf(name))
            .ToDictionary(path => Path.GetFileName(path), path => File.Exists(path) ? File.ReadAllText(path) : "");
}
