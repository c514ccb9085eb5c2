using CondInf.Compiler.Checking;
using CondInf.Compiler.Syntax;

namespace CondInf.Compiler;

/// <summary>A checked model, with the very files that the checker read.</summary>
/// <param name="Files">The model's own, and then its imports.</param>
internal sealed record WholeModel(CheckedModel Checked, ImmutableArray<FileSyntax> Files)
{
    public static WholeModel Check(SourceText source)
    {
        List<FileSyntax> files = [FileParser.Parse(source)];
        SourceText? Import(string path)
        {
            try
            {
                files.Add(FileParser.Parse(SourceReader.Read(path)));
                return files[^1].Source;
            }
            catch (DiagnosticException)
            {
                // The checker then tries for itself, and reports the fault at its `import`.
                return null;
            }
        }
        var model = new ModelChecker(files[0], Import).Check();
        return new WholeModel(model, [.. files]);
    }

    /// <exception cref="DiagnosticException">The model has errors.</exception>
    public MixedModel Compile()
    {
        var compiled = ModelCompiler.Compile(Checked);
        return new MixedModel(
            compiled with
            {
                Warnings = [.. Checked.Diagnostics, .. compiled.Warnings],
            },
            string.Join('\n', Files.Select(WithoutImports))
        );
    }

    /// <summary>An import becomes spaces, so everything else keeps its place in the text.</summary>
    private static string WithoutImports(FileSyntax file)
    {
        char[] text = file.Source.Text.ToCharArray();
        foreach (var statement in file.Statements)
        {
            if (statement is ImportSyntax)
                Array.Fill(text, ' ', statement.Span.Start, statement.Span.Length);
        }
        return new string(text);
    }
}
