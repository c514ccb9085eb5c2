using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests;

/// <summary>The readers' own tests cover every form of file. These follow a few through to the printed fit.</summary>
public sealed partial class DataFormsTests : IDisposable
{
    private const string Model = "response Reaction ~ Days + (Days | Subject) { family gaussian }";

    private static readonly string Clean = File.ReadAllText(Repository.PathOf("examples", "data", "sleepstudy.csv"));

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void Other_forms_give_the_same_bytes_in_another_locale(string culture)
    {
        string expected = Fit(Encoding.UTF8.GetBytes(Clean));
        string spreadsheet =
            "sep=;\r\nSleep study;;\r\n" + Clean.Replace(',', ';').Replace('.', ',').Replace("\n", "\r\n");
        CultureInfo before = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = new CultureInfo(culture);
            Assert.Equal(expected, Fit(Encoding.UTF8.GetBytes(spreadsheet)));
            Assert.Equal(
                expected,
                Fit(Encoding.Unicode.GetBytes("\uFEFF" + Clean.Replace(',', '\t').ToUpperInvariant()))
            );
            Assert.Equal(expected, Fit(Gzipped(Encoding.UTF8.GetBytes(Clean.Replace(",", "   ")))));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public async Task Standard_input_gives_the_same_bytes()
    {
        string expected = Fit(Encoding.UTF8.GetBytes(Clean));
        Assert.Equal(
            (0, expected, ""),
            await folder.Start(
                Gzipped(Encoding.UTF8.GetBytes(Clean)),
                "fit",
                "model.cim",
                "--data",
                "-",
                "--format",
                "json"
            )
        );
    }

    [Fact]
    public async Task A_design_past_the_memory_is_refused_with_its_size()
    {
        folder.Save("model.cim", "response y ~ 1 + (f | g) { family gaussian }");
        byte[] rows = Encoding.UTF8.GetBytes(
            "y,f,g,padding\n"
                + string.Concat(
                    Enumerable.Range(0, 200_000).Select(i => $"{i},f{i % 1000},{i % 7},{new string('x', 80)}\n")
                )
        );
        var (status, _, error) = await folder.Start(rows, "check", "model.cim", "--data", "-");
        Assert.Equal(1, status);
        Assert.Contains(
            "CIM3010: response `y` needs 200,000 rows of 1,001 design columns",
            error,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void The_example_in_the_manual_fits()
    {
        string model = folder.Save(
            "model.cim",
            Example().Match(File.ReadAllText(Repository.PathOf("docs", "data.md"))).Groups[1].Value
        );
        folder.Save(
            "trial.csv",
            "animal;day;dose;weight\n1;01/01/2024;-99;n.d.\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 40)
                        .Select(i => $"{i % 8};0{1 + (i / 8)}/02/2024;0,{i * 7 % 9};{20 + (i % 8)},{i * i % 7}\n")
                )
        );
        var (status, output, _) = Run("fit", model);
        Assert.Equal(0, status);
        Assert.Contains("40 rows used, 1 dropped", output, StringComparison.Ordinal);
    }

    private static byte[] Gzipped(byte[] content)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(content);
        return packed.ToArray();
    }

    [GeneratedRegex("```cim\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Example();

    private string Fit(byte[] content)
    {
        var (status, output, error) = Run(
            "fit",
            folder.Save("model.cim", Model),
            "--data",
            folder.Save("data", content),
            "--format",
            "json"
        );
        Assert.Equal((0, ""), (status, error));
        return output;
    }
}
