using CondInf.Tests;

namespace CondInf.Lsp.Tests;

[Collection(nameof(Editor))]
public class FmtCommandTests(Editor editor)
{
    [Fact]
    public void The_examples_and_the_prelude_are_formatted() =>
        Assert.Equal(
            (0, "", ""),
            Editor.Run("fmt", "--check", Repository.PathOf("examples"), Repository.PathOf("grammar", "prelude"))
        );

    [Fact]
    public void Check_names_a_file_and_fmt_rewrites_it_but_leaves_one_that_does_not_parse()
    {
        string untidy = editor.Save("to format/a.cim", "let größe=1"),
            broken = editor.Save("to format/deeper/b.cim", "let  b=(");
        Assert.Equal((1, $"{untidy}: not formatted\n", ""), Editor.Run("fmt", "--check", untidy));
        Assert.Equal("let größe=1", File.ReadAllText(untidy));

        var (status, output, error) = Editor.Run("fmt", editor.PathOf("to format"), editor.PathOf("absent.cim"));
        Assert.Equal((1, $"{untidy}: formatted\n"), (status, output));
        Assert.Matches("(?s)b.cim:1:8: error CIM1004.*CIM1001", error);
        Assert.Equal(("let größe = 1\n", "let  b=("), (File.ReadAllText(untidy), File.ReadAllText(broken)));
    }
}
