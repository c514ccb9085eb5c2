using CondInf.Compiler;
using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Simulation;

namespace CondInf.Cli.Commands;

/// <summary>A model to draw from, with the models that its study fits, all compiled.</summary>
/// <param name="Identity">
/// The checked models as text: it changes with their meaning, and not with their comments or their place.
/// </param>
internal sealed record LoadedStudy(
    Pilot Pilot,
    ImmutableArray<StudyFit> Analyses,
    string Identity,
    ImmutableArray<Diagnostic> Warnings
)
{
    public const string IdleData = "--data would go unused: the design gives the rows, and the truth every value.";

    public StudyIr? Study => Pilot.Model.Ir.Simulation?.Study;

    /// <param name="method">Replaces the model's own, wherever the study names no other.</param>
    public static LoadedStudy Load(string path, string? dataPath, MethodKind? method, int threads, bool withFits)
    {
        Dictionary<string, (CheckedModel Source, CompiledModel Model)> files = [];
        CompiledModel Compiled(string file)
        {
            if (BuiltAssembly.IsNamedBy(file))
                throw new DiagnosticException(
                    SyntaxErrors.Unreadable.At(
                        null,
                        $"`{file}` is a built model, which holds no design, truth or study",
                        "name its .cim file"
                    )
                );
            if (files.TryGetValue(file, out var known))
                return known.Model;
            var source = ModelCompiler.Check(ModelCompiler.ReadSource(file));
            var model = ModelCompiler.Compile(source);
            files[file] = (source, model);
            return model;
        }
        static CompiledModel By(CompiledModel model, MethodIr chosen) =>
            model with
            {
                Ir = model.Ir with { Method = chosen },
            };

        var own = By(Compiled(path), Compiled(path).Ir.Method.OverriddenBy(method));
        ImmutableArray<StudyFit> Analyses()
        {
            if (
                own.Ir.Simulation?.Study?.Analyses is not { } declared
                || declared is [{ ModelPath: null, Method: null }]
            )
                return [new(own.Ir.Method.Kind.Name(), own)];
            return
            [
                .. declared.Select(fit =>
                {
                    var model = fit.ModelPath is null ? own : Compiled(Beside(path, fit.ModelPath));
                    return new StudyFit(fit.Name, fit.Method is null ? model : By(model, fit.Method));
                }),
            ];
        }
        var analyses = withFits ? Analyses() : [];

        var identities = files.Values.Select(file =>
            ModelCompiler.EmitIr(file.Source)
            + string.Join(' ', file.Model.Kernels.Keys.Concat(file.Model.ScaleLaws.Keys).Order(StringComparer.Ordinal))
        );
        return new LoadedStudy(
            new Pilot(
                own,
                () => Read(path, own.Ir, dataPath, files.Values.Select(file => file.Model.Ir), threads),
                threads
            ),
            analyses,
            string.Join('\n', identities.Append(own.Ir.Method.Kind.Name())),
            [.. files.Values.SelectMany(file => file.Source.Diagnostics.Concat(file.Model.Warnings))]
        );
    }

    /// <summary>The true model's data, with the columns of all the models.</summary>
    private static Table? Read(
        string modelPath,
        ModelIr own,
        string? dataPath,
        IEnumerable<ModelIr> models,
        int threads
    )
    {
        var columns = models
            .SelectMany(model => DesignBuilder.ColumnsOf(model).Columns)
            .GroupBy(column => column.Name, (name, uses) => new WantedColumn(name, uses.Any(use => use.AsLabels)));
        string? path = dataPath ?? own.Data?.Beside(modelPath);
        return path is null ? null : ModelData.Read(own, path, new ColumnRequest([.. columns]), threads);
    }

    private static string Beside(string modelPath, string relative) =>
        Path.Combine(Path.GetDirectoryName(modelPath) ?? "", relative);
}
