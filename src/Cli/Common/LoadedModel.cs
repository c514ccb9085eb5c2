using System.Diagnostics;
using CondInf.Compiler;
using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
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

    public DataRows Rows => DataRows.FromTable(RequiredTable);

    private Table RequiredTable => Table ?? throw new DiagnosticException(CommandProblems.NoData(Path));

    public ModelDesign Design() => ModelData.Design(Model.Compiled, RequiredTable);

    public FitAnalysis Analyse(int threads) => Model.Analyse(Rows, new FitOptions { Threads = threads });

    /// <summary>
    /// One run reports all the errors: a model with faults of its own is still held against its data.
    /// </summary>
    /// <param name="read">Gives null if there is no data to hold it against.</param>
    public static MixedModel Compile(SourceText text, Func<ModelIr, Table?> read)
    {
        var source = WholeModel.Check(text);
        return source.Checked.Ir is null
            ? throw new DiagnosticException([
                .. source.Checked.Diagnostics,
                .. UnknownColumns(source.Checked.PartialIr, read),
            ])
            : source.Compile();
    }

    private static MixedModel Compile(string path, string? dataPath, int threads) =>
        Compile(ModelCompiler.ReadSource(path), partial =>
            (dataPath ?? partial.Data?.Path) == "-" ? null : Read(path, partial, dataPath, threads)
        );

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

    private static ImmutableArray<Diagnostic> UnknownColumns(ModelIr partial, Func<ModelIr, Table?> read)
    {
        try
        {
            return read(partial) is { } table ? DesignBuilder.CheckNames(partial, table) : [];
        }
        catch (DiagnosticException failure)
        {
            return failure.Diagnostics;
        }
    }
}
