using System.Text.RegularExpressions;
using CondInf.Compiler;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;

namespace CondInf.Cli;

/// <summary>A model's text with its imports written out after it, so that it compiles anywhere.</summary>
internal static partial class CompleteModel
{
    public static string TextOf(ModelIr model)
    {
        var source = model.Responses[0].Span.Source;
        List<string> parts = [];
        Gather(source, parts, []);
        string text = string.Join('\n', parts);

        // A kernel's key is a hash of its mathematics, so this proves that the declarations are those of the fit.
        static IEnumerable<string?> Keys(ModelIr? ir) => ir?.Responses.Select(response => response.Link.KernelKey).Concat(ir.Clusters.Select(cluster => cluster.Mixture?.KernelKey)) ?? [];
        return parts.Count == 1 || Keys(ModelCompiler.Check(new SourceText(source.Path, text)).Ir).SequenceEqual(Keys(model))
            ? text
            : throw new DiagnosticException(OutputProblems.ImportsChanged(source.Path));
    }

    /// <summary>An import becomes spaces, so everything else keeps its place in the text.</summary>
    private static void Gather(SourceText source, List<string> parts, HashSet<string> seen)
    {
        int place = parts.Count;
        parts.Add(source.Text);
        if (!source.Text.Contains("import", StringComparison.Ordinal))
            return;
        parts[place] = CommentQuoteOrImport().Replace(source.Text, match =>
        {
            if (!match.Groups["path"].Success)
                return match.Value;
            string path = Path.Combine(Path.GetDirectoryName(source.Path) ?? "", match.Groups["path"].Value);
            if (seen.Add(Path.GetFullPath(path)))
                Gather(ModelCompiler.ReadSource(path), parts, seen);
            return new string(' ', match.Length);
        });
    }

    [GeneratedRegex("""#[^\r\n]*|`[^`]*`|"[^"]*"|'[^']*'|\bimport\s*(?:"(?<path>[^"]*)"|'(?<path>[^']*)')""")]
    private static partial Regex CommentQuoteOrImport();
}
