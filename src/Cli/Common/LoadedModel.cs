using System.Diagnostics;
using CondInf.Compiler;
using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Design;

namespace CondInf.Cli;

/// <summary>A model file, compiled, or a built model, with its data read.</summary>
/// <param name="Table">
/// Null, like <paramref name="DataPath"/>, if neither the model nor the call names a data file.
/// </param>
internal sealed record LoadedModel(
    string Path,
    MixedModel Model,
    string? DataPath,
    Table? Table,
    TimeSpan CompileTime,
    TimeSpan ReadTime
)
{
    /// <param name="dataPath">Replaces the model's own.</param>
    public static LoadedModel Load(string path, string? dataPath, MethodKind? method, int threads)
    {
        var clock = Stopwatch.StartNew();
        var model = (BuiltAssembly.IsNamedBy(path) ? BuiltAssembly.Load(path) : Compile(path, dataPath, threads)).By(
            method
        );
        var compileTime = clock.Elapsed;
        var table = Read(path, model.Compiled.Ir, dataPath, threads);
        return new LoadedModel(
            path,
            model,
            dataPath ?? model.Compiled.Ir.Data?.Beside(path),
            table,
            compileTime,
            clock.Elapsed - compileTime
        );
    }

    public ModelDesign Design() =>
        ModelData.Design(Model.Compiled, Table ?? throw new DiagnosticException(CommandProblems.NoData(Path)));

    public Analysis Analyse(int threads) => Fitter.Analyse(Model.Compiled, Design(), threads);

    private static MixedModel Compile(string path, string? dataPath, int threads)
    {
        var source = WholeModel.Check(ModelCompiler.ReadSource(path));
        return source.Checked.Ir is null
            ? throw new DiagnosticException([
                .. source.Checked.Diagnostics,
                .. UnknownColumns(path, source.Checked.PartialIr, dataPath, threads),
            ])
            : source.Compile();
    }

    private static Table? Read(string modelPath, ModelIr ir, string? dataPath, int threads)
    {
        try
        {
            return (dataPath ?? ir.Data?.Beside(modelPath)) is { } path ? ModelData.Read(ir, path, threads) : null;
        }
        catch (DiagnosticException failure) when (dataPath is null)
        {
            // The cure is often a setting on the data statement, so the message points there.
            throw new DiagnosticException([
                .. failure.Diagnostics.Select(diagnostic =>
                    diagnostic with
                    {
                        Span = diagnostic.Span ?? ir.Data!.Span,
                    }
                ),
            ]);
        }
    }

    /// <summary>
    /// One run reports all the errors: a model with faults of its own is still held against its data.
    /// </summary>
    private static ImmutableArray<Diagnostic> UnknownColumns(
        string modelPath,
        ModelIr partial,
        string? dataPath,
        int threads
    )
    {
        try
        {
            return (dataPath ?? partial.Data?.Path) != "-" && Read(modelPath, partial, dataPath, threads) is { } table
                ? DesignBuilder.CheckNames(partial, table)
                : [];
        }
        catch (DiagnosticException failure)
        {
            return failure.Diagnostics;
        }
    }
}
