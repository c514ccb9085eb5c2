using System.Globalization;
using System.Text;
using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Tests;

public sealed class SourceTests : IDisposable
{
    private const string Model =
        "# Größe\nlet größe = I(länge) / 2.5\nresponse y ~ größe +\n  (1 | ID) {\n  family tweedie(power = 1.25)\n}\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\n")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-16BE", false, "\n")]
    [InlineData("iso-8859-1", false, "\r\n")]
    public void Any_encoding_and_line_end_gives_the_same_model(string name, bool hasMark, string lineEnd)
    {
        var encoding = Encoding.GetEncoding(name);
        string path = scratch.Write(
            "model.cim",
            [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Model.ReplaceLineEndings(lineEnd))]
        );
        Assert.Equal(
            ModelCompiler.EmitIr(Check(Model)),
            ModelCompiler.EmitIr(ModelCompiler.Check(ModelCompiler.ReadSource(path)))
        );
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("sv-SE")]
    public void The_locale_changes_neither_the_IR_nor_the_code(string culture)
    {
        static string Everything() =>
            ModelCompiler.EmitIr(Check(Model))
            + ModelCompiler.EmitCSharp(Check(Model))
            + Render(Check("response y ~ x { dispersion -1.5 }").Diagnostics);
        string expected = Everything();
        var original = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = new(culture);
            Assert.Equal(expected, Everything());
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }

    [Fact]
    public void What_is_no_model_file_is_refused_by_name()
    {
        static string Message(string path) =>
            Assert.Throws<DiagnosticException>(() => ModelCompiler.ReadSource(path)).Diagnostics.Single().Message;
        Assert.StartsWith("no file", Message(Path.Combine(scratch.Root, "none.cim")), StringComparison.Ordinal);
        Assert.EndsWith("is a folder", Message(scratch.Root), StringComparison.Ordinal);
        Assert.EndsWith(
            "is not a text file",
            Message(scratch.Write("book.xlsx", [80, 75, 3, 4, 0, 0])),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "is 3,000,000",
            Message(scratch.Write("big.csv", new string('1', 3_000_000))),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void The_tree_keeps_comments_and_places_even_in_broken_text()
    {
        var file = FileParser.Parse(
            new("model.cim", "# 😀 one\nlet a = (1 + # two\nresponse `😀` ~ x { link ; family gamma }")
        );
        Assert.Equal(["# 😀 one", "# two"], file.Comments.Select(comment => comment.Text));
        Assert.Equal("a", Assert.IsType<BrokenSyntax>(file.Statements[0]).Name);
        var response = Assert.IsType<ResponseSyntax>(file.Statements[1]);
        Assert.Equal(
            ("x", "link", "family gamma"),
            (response.Right.Span.Text, response.Block!.Broken.Single().Text, response.Block.Clauses.Single().Span.Text)
        );
    }

    [Fact]
    public void No_name_in_a_model_reaches_the_generated_code()
    {
        const string Name = "`x\u2028 } class Evil { /* \\u000a \u0085`";
        string text =
            $"link {Name} {{ let `); Evil(` = 2; function mu * `); Evil(`; inverse eta / 2 }}\nresponse y ~ x {{ link {Name} }}";
        string code = ModelCompiler.EmitCSharp(Check(text));
        Assert.True(Ascii.IsValid(code));
        Assert.Matches(
            @"^// [\w ?.,]*$",
            code.Split('\n').Single(line => line.Contains("Evil", StringComparison.Ordinal))
        );
        Assert.Equal(1.5, Outputs.Of(Compile(text).Kernels.Values.Single(), 0, 3, 1, 1, 0)["mean"]);
    }

    [Fact]
    public void A_long_line_is_shown_only_around_the_place()
    {
        string[] lines = Render(
                Check(
                    $"response y ~ {string.Concat(Enumerable.Range(0, 90).Select(i => $"x{i} +\t"))} ? + {new string('z', 300)}"
                ).Diagnostics
            )
            .Split('\n');
        Assert.InRange(lines[1].Length, 100, 130);
        Assert.Equal('?', lines[1][lines[2].IndexOf('^', StringComparison.Ordinal)]);
    }
}
