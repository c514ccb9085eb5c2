using System.CommandLine;
using System.Text;
using CondInf.Compiler;
using CondInf.Compiler.Building;
using CondInf.Data.Reshaping;
using CondInf.Model;
using CondInf.Model.Built;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;

namespace CondInf.Cli.Commands;

internal static class BuildCommand
{
    public static Command Create(Terminal terminal)
    {
        var model = CommonOptions.Model();
        var output = new Option<string>("--out", "-o")
        {
            Description = "The folder for the assembly and its C# source.",
            HelpName = "DIR",
            Required = true,
        };
        var name = new Option<string>("--name")
        {
            Description = "The name of the assembly and of its class. The default is the model file's.",
            HelpName = "NAME",
        };
        var command = new Command("build", "Compile a model to a .NET assembly.") { model, output, name };
        command.SetAction(call =>
        {
            var path = call.GetRequiredValue(model);
            var folder = call.GetRequiredValue(output);
            if (folder == "")
                return terminal.WrongCall("--out takes the name of a folder.");
            var source = WholeModel.Check(ModelCompiler.ReadSource(path));
            var compiled = WithDataFrom(folder, source.Compile(), path);
            var ir = compiled.Compiled.Ir;
            var columns = LongTable
                .WideRequest(ir.Reshape, DesignBuilder.ColumnsOf(ir))
                .Columns.Select(column => column.Name)
                .Distinct();
            var built = ModelBuilder.Build(
                call.GetValue(name) ?? Path.GetFileNameWithoutExtension(path),
                source.Checked,
                compiled,
                columns,
                typeof(Fitting).Assembly
            );

            string code = Path.Combine(folder, built.Name + ".cs");
            string assembly = Path.Combine(folder, built.Name + ".dll");
            RequireOursIfAny(code);
            RequireOursIfAny(assembly);
            WholeFile.Write(code, built.Source);
            WholeFile.Write(assembly, built.Image);
            terminal.Report(compiled.Warnings);
            terminal.Output.Write($"Wrote {assembly} and {code}, with the class {built.Class}.\n");
            return ExitStatus.Success;
        });
        return command;
    }

    /// <summary>
    /// The assembly takes the place of the model file, so the paths of its files become relative to it.
    /// </summary>
    private static MixedModel WithDataFrom(string folder, MixedModel model, string modelPath)
    {
        string Moved(string path) =>
            path == "-" || Path.IsPathRooted(path) || path.Contains('\0')
                ? path
                : Path.GetRelativePath(folder, DataIr.Locate(path, modelPath))
                    .Replace(Path.DirectorySeparatorChar, '/');
        var ir = model.Compiled.Ir.WithRelations((_, relation) => relation with { Path = Moved(relation.Path) });
        if (ir.Data is { } data)
            ir = ir with { Data = data with { Path = Moved(data.Path) } };
        return new MixedModel(model.Compiled with { Ir = ir }, model.Text);
    }

    /// <summary>The names come from the model's, and could be those of a program's own files.</summary>
    private static void RequireOursIfAny(string path)
    {
        try
        {
            if (
                File.Exists(path)
                && File.ReadAllBytes(path).AsSpan().IndexOf(Encoding.UTF8.GetBytes(BuiltModel.MetadataKey)) < 0
            )
                throw new DiagnosticException(OutputProblems.WouldReplaceOwn(path));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new DiagnosticException(OutputProblems.Unwritable(path, "it exists, and cannot be read"));
        }
    }
}
