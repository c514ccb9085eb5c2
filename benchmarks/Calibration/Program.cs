// The calibration of the default method, as the table of docs/auto.md.
// Usage: Calibration [REPLICATES [FILTER...]], where each filter is a part of a cell's family or layout.
using System.Diagnostics;
using System.Globalization;
using CondInf.Calibration;
using CondInf.Model.Ir;
using CondInf.Runtime.Results;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
int replicates = args.Length > 0 ? int.Parse(args[0], CultureInfo.InvariantCulture) : 1000;

Console.WriteLine(
    "| responses | design | levels × rows | σ | fits | bias of σ̂ | coverage | warn | falsely | verdict |"
);
Console.WriteLine("|---|---|---|---|---|---|---|---|---|---|");
int failures = 0;
foreach (var (index, cell) in Cell.All.Index())
{
    string label =
        $"{cell.Name} | {cell.Layout.ToString().ToLowerInvariant()} | {cell.Levels} × {cell.Rows} | {cell.Sd}";
    if (!args.Skip(1).All(label.Contains))
        continue;
    var clock = Stopwatch.StartNew();
    var outcomes = new Outcome[Math.Max(2, (int)(replicates * cell.Share))];
    Parallel.For(
        0,
        outcomes.Length,
        new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
        replicate => outcomes[replicate] = Outcome.Of(cell, (index * 1_000_000) + replicate)
    );
    Fit[] fits = [.. outcomes.Select(outcome => outcome.Fit).OfType<Fit>()];

    // Like responses are pooled. Of the clusters and terms, the worst counts.
    var ratios = fits.Select(fit => SdRatios(cell, fit)).ToArray();
    var (bias, biasError) = ratios[0]
        .Keys.Select(key => Mean(ratios.Select(own => own[key] - 1)))
        .MaxBy(mean => Math.Abs(mean.Value) - (2 * mean.Error));
    double[] coverage = [.. Enumerable.Range(0, 3).Select(i => fits.Average(fit => Covered(cell, fit, i)))];
    double allowed = 0.02 + (2 * Math.Sqrt(0.95 * 0.05 / (fits.Length * cell.Families.Length)));
    double warned = outcomes.Average(outcome => outcome.Warns ? 1.0 : 0);
    var (blamed, blameError) = Mean(outcomes.Select(outcome => outcome.Blames ? 1.0 : 0));

    bool holds = Math.Abs(bias) < 0.05 + (2 * biasError) && coverage.All(share => Math.Abs(share - 0.95) <= allowed);
    string verdict =
        holds ? "holds"
        : warned > 0.5 ? "warns"
        : "FAILS";
    if (cell.IsCorrect && blamed > 0.05 + (2 * blameError))
        verdict = "FAILS";
    failures += verdict == "FAILS" ? 1 : 0;
    string shares = string.Join(", ", coverage.Select(share => $"{100 * share:F1}"));
    Console.WriteLine(
        $"| {label} | {fits.Length} | {100 * bias:+0.0;-0.0;0.0}% ± {100 * biasError:F1} | {shares} | {warned:0%} | {(cell.IsCorrect ? $"{blamed:0.0%}" : "")} | {verdict} |"
    );

    var methods = fits.CountBy(fit => fit.Method.Kind.Name() + (fit.Method.Reml ? "(reml)" : ""));
    var counts = methods.Concat(outcomes.SelectMany(outcome => outcome.Codes).CountBy(code => code));
    Console.Error.WriteLine(
        $"    {clock.Elapsed.TotalSeconds:F0} s: {string.Join(", ", counts.Select(pair => $"{pair.Key} {pair.Value}"))}"
    );
}
return failures == 0 ? 0 : 1;

static Dictionary<string, double> SdRatios(Cell cell, Fit fit) =>
    fit
        .Clusters.SelectMany(cluster =>
            cluster.Terms.Select(
                (term, t) =>
                    (
                        Key: $"{cluster.Ir.Name} {fit.Responses.First(response => response.Ir.Name == term.Response).Ir.Family.Name} {term.Term}",
                        Ratio: cluster.StandardDeviations[t].Value / cell.TrueSd(term.Term)
                    )
            )
        )
        .GroupBy(found => found.Key)
        .ToDictionary(alike => alike.Key, alike => alike.Average(found => found.Ratio));

static double Covered(Cell cell, Fit fit, int coefficient) =>
    fit
        .Responses.Select(
            (response, r) =>
            {
                var estimate = response.Fixed[coefficient].Estimate;
                double truth = cell.Coefficients(r)[coefficient];
                return estimate.Lower <= truth && truth <= estimate.Upper ? 1.0 : 0;
            }
        )
        .Average();

static (double Value, double Error) Mean(IEnumerable<double> values)
{
    double[] all = [.. values];
    double mean = all.Average();
    return (mean, Math.Sqrt(all.Sum(value => (value - mean) * (value - mean)) / (all.Length - 1) / all.Length));
}
