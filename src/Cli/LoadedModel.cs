using System.Diagnostics;
using CondInf.Compiler;
using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime;
using CondInf.Runtime.Design;

namespace CondInf.Cli;

/// <summary>A model file, compiled, with its data read.</summary>
/// <param name="Table">Null if neither the model nor the call names a data file.</param>
internal sealed record LoadedModel(string Path, CompiledModel Model, Table? Table, ImmutableArray<Diagnostic> Warnings, TimeSpan CompileTime, TimeSpan ReadTime)
{
    /// <param name="dataPath">Replaces the model's own.</param>
    /// <param name="rehearse">A fit follows, so its code is made ready while the data is read.</param>
    public static LoadedModel Load(string path, string? dataPath, MethodKind? method, int threads, bool rehearse = false)
    {
        var clock = Stopwatch.StartNew();
        var source = ModelCompiler.Check(ModelCompiler.ReadSource(path));
        if (source.Ir is not { } ir)
            throw new DiagnosticException([.. source.Diagnostics, .. UnknownColumns(path, source.PartialIr, dataPath, threads)]);
        var model = ModelCompiler.Compile(source);
        model = model with { Ir = ir with { Method = ir.Method.OverriddenBy(method) } };
        var compileTime = clock.Elapsed;
        if (rehearse && threads > 1)
            Rehearsal.Start(model);
        var table = Read(path, ir, dataPath, threads);
        return new LoadedModel(path, model, table, [.. source.Diagnostics, .. model.Warnings], compileTime, clock.Elapsed - compileTime);
    }

    public ModelDesign Design()
    {
        var design = DesignBuilder.Build(Model.Ir, Table ?? throw new DiagnosticException(CommandProblems.NoData(Path)));
        return design with { Warnings = [.. Warnings, .. design.Warnings] };
    }

    private static Table? Read(string modelPath, ModelIr ir, string? dataPath, int threads)
    {
        string? path = dataPath ?? (ir.Data is not { Path: var own } ? null : own == "-" ? own : System.IO.Path.Combine(System.IO.Path.GetDirectoryName(modelPath) ?? "", own));
        try
        {
            return path is null ? null : TableReader.Read(path, ir.Data?.Settings ?? new DataSettings(), DesignBuilder.ColumnsOf(ir), threads);
        }
        catch (DiagnosticException failure) when (dataPath is null)
        {
            // The cure is often a setting on the data statement, so the message points there.
            throw new DiagnosticException([.. failure.Diagnostics.Select(diagnostic => diagnostic with { Span = diagnostic.Span ?? ir.Data!.Span })]);
        }
    }

    /// <summary>One run reports all the errors: a model with faults of its own is still held against its data.</summary>
    private static ImmutableArray<Diagnostic> UnknownColumns(string modelPath, ModelIr partial, string? dataPath, int threads)
    {
        try
        {
            return (dataPath ?? partial.Data?.Path) != "-" && Read(modelPath, partial, dataPath, threads) is { } table ? DesignBuilder.CheckNames(partial, table) : [];
        }
        catch (DiagnosticException failure)
        {
            return failure.Diagnostics;
        }
    }
}
