using CondInf.Compiler;
using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;

namespace CondInf.Runtime.Tests.Design;

/// <summary>
/// From the text of a model and of its data to a design. In the data, a slash between spaces ends a line.
/// </summary>
internal static class Designing
{
    public static ModelIr Check(string model)
    {
        CheckedModel result = ModelCompiler.Check(new SourceText("model.cim", model));
        return result.Ir
            ?? throw new InvalidOperationException(
                string.Join('\n', result.Diagnostics.Select(diagnostic => diagnostic.Message))
            );
    }

    public static Table Read(ModelIr model, string data)
    {
        string path = Path.GetTempFileName();
        try
        {
            File.WriteAllText(path, data.Replace(" / ", "\n"));
            return ModelData.Read(model, path, 1);
        }
        finally
        {
            File.Delete(path);
        }
    }

    public static ModelDesign Build(string model, string data)
    {
        ModelIr ir = Check(model);
        return DesignBuilder.Build(ir, Read(ir, data));
    }

    public static ResponseDesign Response(string model, string data) => Assert.Single(Build(model, data).Responses);

    public static ImmutableArray<Diagnostic> Errors(string model, string data) =>
        Assert.Throws<DiagnosticException>(() => Build(model, data)).Diagnostics;

    public static void Says(IEnumerable<Diagnostic> diagnostics, DiagnosticKind kind, params string[] parts)
    {
        Diagnostic diagnostic = Assert.Single(diagnostics);
        Assert.Equal(kind.Code, diagnostic.Code);
        Assert.All(parts, part =>
            Assert.Contains(part, $"{diagnostic.Message} / {diagnostic.Cure}", StringComparison.Ordinal)
        );
    }
}
