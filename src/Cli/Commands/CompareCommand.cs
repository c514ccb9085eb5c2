using System.CommandLine;
using CondInf.Model.Ir;

namespace CondInf.Cli.Commands;

internal static class CompareCommand
{
    public static Command Create(Terminal terminal)
    {
        var models = new Argument<string[]>("models")
        {
            Description = "One .cim file to compare methods, or several to compare models.",
            Arity = ArgumentArity.OneOrMore,
        };
        var methods = new Option<string[]>("--method")
        {
            Description =
                "For one model, a method to show; repeat it for more. For several, laplace, quadrature or ep.",
        }.AcceptOnlyFromAmong([.. MethodNames.All]);
        var data = CommonOptions.Data();
        var format = CommonOptions.Format();
        var threads = CommonOptions.Threads();
        var command = new Command("compare", "Put methods or models side by side, with tests.")
        {
            models,
            data,
            methods,
            format,
            threads,
        };
        command.SetAction(call =>
        {
            string[] paths = call.GetRequiredValue(models);
            MethodKind[] kinds =
            [
                .. (call.GetValue(methods) ?? []).Select(name => CommonOptions.MethodNamed(name)!.Value),
            ];
            if (paths.Length > 1 && kinds is not ([] or [MethodKind.Laplace or MethodKind.Quadrature or MethodKind.Ep]))
                return terminal.WrongCall(
                    "Several models are compared by one likelihood: --method laplace, quadrature or ep."
                );
            if (paths.Length > 1 && call.GetValue(data) == "-")
                return terminal.WrongCall("Standard input can be read only once. Give several models a data file.");

            int workers = CommonOptions.ThreadsIn(call, threads);
            bool namesDiffer = paths.DistinctBy(Path.GetFileName).Count() == paths.Length;
            (string Name, MixedModel Model, DataRows Data)[] loaded =
            [
                .. paths
                    .Select(path => LoadedModel.Load(path, call.GetValue(data), null, workers))
                    .Select(own => (namesDiffer ? Path.GetFileName(own.Path) : own.Path, own.Model, own.Rows)),
            ];
            var options = new FitOptions { Threads = workers, Method = kinds is [var kind] ? kind : null };
            var answer = loaded is [var only]
                ? Comparisons.OfMethods(only.Model, only.Data, kinds, options)
                : Comparisons.OfModels(loaded, options);

            bool json = call.GetValue(format) == "json";
            answer.Write(terminal.Output, json ? AnswerFormat.Json : AnswerFormat.Text);
            terminal.Repeat(answer.Warnings, isText: !json);
            return ExitStatus.OfFit(answer.Converged);
        });
        return command;
    }
}
