using CondInf.Compiler;
using CondInf.Model;

namespace CondInf;

/// <summary>Compiles models. Calls may run at the same time. The package <c>CondInf</c> fits the result.</summary>
public static class Cim
{
    /// <summary>Compiles the text of a model. Its imports are relative to the current folder.</summary>
    /// <param name="text">What a .cim file would hold. It needs no <c>data</c> statement.</param>
    /// <exception cref="DiagnosticException">The model has errors.</exception>
    public static MixedModel Compile(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        using var culture = CultureScope.Invariant();
        return WholeModel.Check(new SourceText("<model>", text)).Compile();
    }

    /// <summary>Compiles a .cim file.</summary>
    /// <param name="path">The file. Its imports are relative to it.</param>
    /// <exception cref="DiagnosticException">The file cannot be read, or the model has errors.</exception>
    public static MixedModel CompileFile(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        using var culture = CultureScope.Invariant();
        return WholeModel.Check(ModelCompiler.ReadSource(path)).Compile();
    }
}
