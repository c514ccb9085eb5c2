using CondInf.Model.Diagnostics;
using CondInf.Model.Kernels;
using CondInf.Reports.Tables;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Results;

namespace CondInf;

/// <summary>
/// A fit, fresh or loaded, and the questions that need only its estimates. A question that the fit cannot answer throws
/// a <see cref="DiagnosticException"/>. An instance serves one thread at a time.
/// </summary>
public class Inference
{
    private readonly Func<FittedModel> fitted;

    internal Inference(Func<FittedModel> fitted, int threads) => (this.fitted, Threads) = (fitted, threads);

    internal FittedModel Fitted => fitted();

    private protected int Threads { get; }

    /// <summary>Reads a fit that <see cref="FitAnalysis.Save"/> or <c>cimc fit --out</c> saved.</summary>
    /// <param name="path">Its folder, or its fit.json.</param>
    /// <param name="compile">
    /// Gives the model of the saved text: <c>Cim.Compile</c>, or a function that returns the built model.
    /// </param>
    /// <exception cref="DiagnosticException">It is no whole saved fit of a version that this one reads.</exception>
    /// <exception cref="ArgumentException">The model that was given has another text.</exception>
    public static Inference Load(string path, Func<string, MixedModel> compile)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(compile);
        CompiledModel Same(SourceText source) =>
            compile(source.Text) is var model && model.Text == source.Text
                ? model.Compiled
                : throw new ArgumentException("The fit was saved from another model.", nameof(compile));
        return Call.Run(() => Read(FitStore.Locate(path), Same, FitOptions.ThreadsOf(null)));
    }

    /// <summary>As <c>cimc predict</c>, in the table <c>predictions</c>.</summary>
    public FitAnswer Predict(DataRows rows, PredictOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        options ??= new();
        var request = new PredictionRequest(
            Namesake<PredictionTarget>(options.Target),
            options.Response,
            options.PredictionIntervals
        );
        return Call.Run(() =>
        {
            var answer = Fitted.Predict(rows.Read(Fitted.Ir, Fitted.Columns, Threads), request, Threads);
            TableSet Tables(bool forReading) =>
                PredictionTables.Of(Fitted, answer, request.WithPredictionIntervals, forReading);
            return FitAnswer.Of(Tables(forReading: false), Fitted.Converged, Tables(forReading: true));
        });
    }

    /// <summary>As <c>cimc anova</c>, in the table <c>terms</c>.</summary>
    public FitAnswer TestTerms() => Ask(HypothesisTables.Terms);

    /// <summary>As <c>cimc means</c>, in the tables <c>means</c> and <c>contrasts</c>.</summary>
    /// <param name="variables">The columns or lets whose values are compared.</param>
    /// <param name="options">Null for the defaults.</param>
    public FitAnswer Means(IEnumerable<string> variables, MeansOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(variables);
        options ??= new();
        var request = new MeansRequest(
            [.. variables],
            [.. options.By],
            [.. options.At.Select(setting => (setting.Key, setting.Value.ToImmutableArray()))],
            Namesake<Adjustment>(options.Adjust),
            options.Response
        )
        {
            Part = options.Part,
        };
        return request.Variables.IsEmpty
            ? throw new ArgumentException("Name at least one variable.", nameof(variables))
            : Ask(fit => HypothesisTables.Means(fit, request));
    }

    /// <summary>As <c>cimc icc</c>, in the table <c>intraclass</c>.</summary>
    public FitAnswer Intraclass() => Ask(HypothesisTables.Intraclass);

    /// <summary>
    /// Estimates combinations of one response's coefficients, each in the table <c>contrasts</c>, and tests that all
    /// are zero in the table <c>joint</c>. The degrees of freedom are found as for the terms.
    /// </summary>
    /// <param name="contrasts">Each has a weight for every coefficient.</param>
    /// <param name="response">The first if null.</param>
    public FitAnswer TestContrasts(IEnumerable<double[]> contrasts, string? response = null)
    {
        ArgumentNullException.ThrowIfNull(contrasts);
        return Ask(fit => ContrastTables.Of(fit, fit.Chosen(response)[0], [.. contrasts]));
    }

    /// <summary>The columns of one response's fixed effects on some rows, for the tools of other languages.</summary>
    internal FitAnswer ModelMatrix(DataRows rows, string? response, string? predictor) =>
        Call.Run(() =>
            ModelMatrices.Of(
                Fitted,
                Fitted.Chosen(response)[0],
                predictor,
                rows.Read(Fitted.Ir, Fitted.Columns, Threads)
            )
        );

    /// <param name="content">The saved bytes, if they are at hand.</param>
    internal static Inference Read(
        string path,
        Func<SourceText, CompiledModel> compile,
        int threads,
        Stream? content = null
    )
    {
        var fit = SavedFit.Read(path, compile, content);
        return new Inference(() => fit, threads);
    }

    /// <summary>The runtime's own member of the name that a public one has.</summary>
    private static T Namesake<T>(Enum options)
        where T : struct, Enum =>
        Enum.IsDefined(options.GetType(), options)
            ? Enum.Parse<T>(options.ToString())
            : throw new ArgumentOutOfRangeException(nameof(options), $"{options} is no {options.GetType().Name}.");

    private FitAnswer Ask(Func<FittedModel, TableSet> tables) =>
        Call.Run(() => FitAnswer.Of(tables(Fitted), Fitted.Converged));
}
