// The evidence for the rule of `auto`, as the tables of docs/auto.md. The argument is the number of data sets for each
// setting.
using System.Globalization;
using CondInf;
using CondInf.Calibration;
using CondInf.Model.Ir;
using CondInf.Runtime;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
int replicates = args.Length > 0 ? int.Parse(args[0], CultureInfo.InvariantCulture) : 1000;
MethodKind[] methods = [MethodKind.Conditional, MethodKind.Pql, MethodKind.Laplace, MethodKind.Auto];

Console.WriteLine(
    "| family | levels × rows | σ² | information | skew | bias | σ: conditional | pql | laplace | auto | cover: conditional | auto | auto is conditional | failed |"
);
Console.WriteLine("|---|---|---|---|---|---|---|---|---|---|---|---|---|---|");
foreach (var (index, setting) in Setting.All.Index())
{
    var runs = Enumerable
        .Range(0, replicates)
        .AsParallel()
        .AsOrdered()
        .Select(replicate =>
        {
            var drawn = setting.Draw((index * 1_000_000) + replicate);
            var problem = drawn.Problem();
            var conditional = ConditionalMethod.Run(problem, new MethodIr(MethodKind.Conditional));
            return (
                Information: conditional.Estimates.MeanInformation[0][0, 0],
                Adequacy: conditional.Adequacies[0],
                Fits: Array.ConvertAll(methods, kind => Fitter.Refit(drawn.Model, problem, new MethodIr(kind)).Fit)
            );
        })
        .ToArray();

    IEnumerable<Fit> By(MethodKind kind) => runs.Select(run => run.Fits[Array.IndexOf(methods, kind)]);
    string Bias(MethodKind kind) =>
        $"{(By(kind).Average(fit => fit.Clusters[0].StandardDeviations[0].Value) / Math.Sqrt(setting.Variance)) - 1:+0.0%;-0.0%}";
    string Coverage(MethodKind kind) =>
        string.Join(
            ", ",
            setting.Coefficients.Select(
                (truth, i) =>
                    $"{100 * By(kind).Average(fit => fit.Responses[0].Fixed[i].Estimate is var estimate && estimate.Lower <= truth && truth <= estimate.Upper ? 1.0 : 0):F1}"
            )
        );

    string[] cells =
    [
        setting.Family,
        $"{setting.Levels} × {setting.Rows}",
        $"{setting.Variance}",
        $"{runs.Average(run => run.Information):0.0}",
        $"{runs.Average(run => run.Adequacy.Skew):F3}",
        $"{runs.Average(run => run.Adequacy.Biases.Max(Math.Abs)):F2}",
        .. methods.Select(Bias),
        Coverage(MethodKind.Conditional),
        Coverage(MethodKind.Auto),
        $"{By(MethodKind.Auto).Average(fit => fit.Method.Kind == MethodKind.Conditional ? 1.0 : 0):0%}",
        $"{runs.Sum(run => run.Fits.Count(fit => !fit.Converged))}",
    ];
    Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
