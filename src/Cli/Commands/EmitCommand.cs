using System.CommandLine;
using CondInf.Compiler;

namespace CondInf.Cli.Commands;

internal static class EmitCommand
{
    public static Command Create(Terminal terminal)
    {
        var model = CommonOptions.Model();
        var stage = new Option<string>("--stage")
        {
            Description = "The checked model, or the code of its kernels.",
            DefaultValueFactory = _ => "csharp",
        }.AcceptOnlyFromAmong("ir", "csharp");
        var command = new Command("emit", "Print what the compiler makes of a model.") { model, stage };
        command.SetAction(call =>
        {
            var source = ModelCompiler.Check(ModelCompiler.ReadSource(call.GetRequiredValue(model)));
            terminal.Output.Write(
                call.GetValue(stage) == "ir" ? ModelCompiler.EmitIr(source) : ModelCompiler.EmitCSharp(source)
            );
            terminal.Report(source.Diagnostics);
            return ExitStatus.Success;
        });
        return command;
    }
}
