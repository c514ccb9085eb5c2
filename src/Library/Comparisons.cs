using CondInf.Model.Ir;
using CondInf.Reports.Json;
using CondInf.Reports.Tables;
using CondInf.Reports.Text;
using CondInf.Runtime;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Design;
using CondInf.Runtime.Results;

namespace CondInf;

/// <summary>
/// Fits side by side, as <c>cimc compare</c> gives them: as text or JSON, and in the tables <c>fits</c>,
/// <c>likelihood_ratios</c> and <c>hausman</c>.
/// </summary>
public static class Comparisons
{
    /// <summary>Fits one model by several methods.</summary>
    /// <param name="model">The model.</param>
    /// <param name="data">Its rows.</param>
    /// <param name="methods">If null or empty, every method that takes the model at a fair cost.</param>
    /// <param name="options">Only its threads count.</param>
    /// <exception cref="DiagnosticException">A method that was named does not take the model.</exception>
    public static FitAnswer OfMethods(
        MixedModel model,
        DataRows data,
        IEnumerable<MethodKind>? methods = null,
        FitOptions? options = null
    )
    {
        int threads = FitOptions.ThreadsOf(options);
        return Call.Run(() =>
        {
            var only = Named(("", model, data), threads);
            return Of(new Comparer(Fitter.Refit).Methods(only.Model, only.Design, [.. methods ?? []], threads));
        });
    }

    /// <summary>Fits models by one full likelihood, and tests each against the largest one that it contains.</summary>
    /// <param name="models">At least two, with the same observations.</param>
    /// <param name="options">Its method must be a likelihood. If null, the best that every model affords.</param>
    /// <exception cref="DiagnosticException">The models use different rows, or one cannot be fitted.</exception>
    public static FitAnswer OfModels(
        IEnumerable<(string Name, MixedModel Model, DataRows Data)> models,
        FitOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(models);
        int threads = FitOptions.ThreadsOf(options);
        if (options?.Method?.IsLikelihood() == false)
            throw new ArgumentException("Models are compared by Laplace, Quadrature or Ep.", nameof(options));
        return Call.Run(() =>
        {
            NamedModel[] all = [.. models.Select(model => Named(model, threads))];
            return all.Length < 2
                ? throw new ArgumentException("Give at least two models.", nameof(models))
                : Of(new Comparer(Fitter.Refit).Models(all, options?.Method, threads));
        });
    }

    private static NamedModel Named((string Name, MixedModel Model, DataRows Data) given, int threads)
    {
        ArgumentNullException.ThrowIfNull(given.Model);
        ArgumentNullException.ThrowIfNull(given.Data);
        var compiled = given.Model.Compiled;
        return new(given.Name, compiled, ModelData.Design(compiled, given.Data.Read(compiled.Ir, threads)));
    }

    private static FitAnswer Of(Comparison comparison) =>
        new(
            comparison.Fits.All(named => named.Fit.Converged),
            [
                .. comparison
                    .Warnings.Concat(comparison.Fits.SelectMany(named => named.Fit.Warnings))
                    .DistinctBy(warning => warning.Message),
            ],
            () => Tables(comparison),
            format =>
                format switch
                {
                    AnswerFormat.Json => writer => writer.Write(FitJson.Of(comparison)),
                    AnswerFormat.Text => writer => writer.Write(ComparisonText.Of(comparison)),
                    _ => null,
                }
        );

    private static AnswerTable[] Tables(Comparison comparison)
    {
        static Cell[] Test(ChiSquaredTest test) => [test.Statistic, (double)test.DegreesOfFreedom, test.PValue];
        static Cell[] Figures(LikelihoodSummary? own) =>
            [own?.LogLikelihood, own?.Aic, own?.Bic, (double?)own?.Parameters];
        return
        [
            AnswerTable.Of(
                "fits",
                ["name", "method", "log_likelihood", "aic", "bic", "parameters"],
                comparison.Fits.Select(
                    Cell[] (named) => [named.Name, named.Fit.Method.Kind.Name(), .. Figures(named.Fit.Likelihood)]
                )
            ),
            AnswerTable.Of(
                "likelihood_ratios",
                ["smaller", "larger", "statistic", "df", "p", "on_boundary"],
                comparison.LikelihoodRatios.Select(
                    Cell[] (ratio) => [ratio.Smaller, ratio.Larger, .. Test(ratio.Test), (double)ratio.OnBoundary]
                )
            ),
            AnswerTable.Of(
                "hausman",
                ["response", "statistic", "df", "p"],
                comparison.Hausman.Select(Cell[] (entry) => [entry.Response, .. Test(entry.Test)])
            ),
        ];
    }
}
