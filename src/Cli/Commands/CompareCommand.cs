using System.CommandLine;
using CondInf.Model.Ir;
using CondInf.Reports.Json;
using CondInf.Reports.Text;
using CondInf.Runtime;
using CondInf.Runtime.Answers;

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
            NamedModel[] loaded =
            [
                .. paths
                    .Select(path => LoadedModel.Load(path, call.GetValue(data), null, workers))
                    .Select(model => new NamedModel(
                        namesDiffer ? Path.GetFileName(model.Path) : model.Path,
                        model.Model.Compiled,
                        model.Design()
                    )),
            ];
            var comparison = loaded is [var only]
                ? new Comparer(Fitter.Refit).Methods(only.Model, only.Design, kinds, workers)
                : new Comparer(Fitter.Refit).Models(loaded, kinds is [var kind] ? kind : null, workers);

            bool json = call.GetValue(format) == "json";
            terminal.Output.Write(json ? FitJson.Of(comparison) : ComparisonText.Of(comparison));
            terminal.Repeat(
                comparison
                    .Warnings.Concat(comparison.Fits.SelectMany(named => named.Fit.Warnings))
                    .DistinctBy(warning => warning.Message),
                isText: !json
            );
            return ExitStatus.OfFit(comparison.Fits.All(named => named.Fit.Converged));
        });
        return command;
    }
}
