using CondInf.Compiler.Checking;
using CondInf.Compiler.Emit;
using CondInf.Compiler.Formatting;
using CondInf.Compiler.Loading;
using CondInf.Compiler.Syntax;
using CondInf.Compiler.Verifying;
using CondInf.Model.Built;
using CondInf.Model.Kernels;

namespace CondInf.Compiler;

/// <summary>
/// From a model file to a model with its kernels: <see cref="ReadSource"/>, <see cref="Check"/>,
/// <see cref="Compile(CheckedModel)"/>.
/// </summary>
internal static class ModelCompiler
{
    /// <exception cref="DiagnosticException">The file cannot be read as text.</exception>
    public static SourceText ReadSource(string path) => SourceReader.Read(path);

    /// <summary>Parses and checks any text, and reads its imports. Faults are reported, never thrown.</summary>
    public static CheckedModel Check(SourceText source) => new ModelChecker(FileParser.Parse(source)).Check();

    /// <summary>
    /// Compiles the kernels or takes them from the cache, and checks the user's own declarations numerically.
    /// </summary>
    /// <exception cref="DiagnosticException">The model has errors.</exception>
    public static CompiledModel Compile(CheckedModel model) => Compile(model, AssemblyCache.ForUser());

    /// <summary>The same model in the standard layout, with its comments.</summary>
    /// <exception cref="DiagnosticException">The text does not parse.</exception>
    public static string Format(SourceText source) => Formatter.Format(source);

    /// <summary>The IR as readable text.</summary>
    /// <exception cref="DiagnosticException">The model has errors.</exception>
    public static string EmitIr(CheckedModel model) => IrPrinter.Print(SoundIr(model));

    /// <summary>The C# files of the model's kernels and scale laws, one after another.</summary>
    /// <exception cref="DiagnosticException">The model has errors.</exception>
    public static string EmitCSharp(CheckedModel model)
    {
        SoundIr(model);
        return string.Join('\n', model.Units.Select(unit => unit.EmitCSharp()));
    }

    internal static CompiledModel Compile(CheckedModel model, AssemblyCache cache)
    {
        var ir = SoundIr(model);
        CodeUnit[] units = [.. model.Units];
        var compiled = BuiltModel.Join(ir, Array.ConvertAll(units, unit => unit.Key), UnitLoader.Load(units, cache));
        var found = Verification.Run(compiled, units);
        return found.Exists(diagnostic => diagnostic.IsError)
            ? throw new DiagnosticException([.. found])
            : compiled with
            {
                Warnings = [.. found],
            };
    }

    private static ModelIr SoundIr(CheckedModel model) => model.Ir ?? throw new DiagnosticException(model.Diagnostics);
}
