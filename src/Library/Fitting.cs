using System.Globalization;
using CondInf.Runtime;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Simulation;
using CondInf.Runtime.Structure;

namespace CondInf;

/// <summary>
/// Fits a <see cref="MixedModel"/>. Fits share nothing that changes, so they may run at the same time.
/// </summary>
public static class Fitting
{
    /// <summary>Fits a model to columns in memory.</summary>
    /// <param name="model">The model.</param>
    /// <param name="columns">
    /// The data, by name. Those that the model uses must have one length, and the others are ignored.
    /// </param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellationToken">Stops the fit.</param>
    /// <returns>The fit, even if it has not <see cref="FitResult.Converged"/>.</returns>
    /// <exception cref="DiagnosticException">The model cannot be fitted to this data.</exception>
    /// <exception cref="OperationCanceledException">The fit was cancelled.</exception>
    public static FitResult Fit(
        this MixedModel model,
        IReadOnlyDictionary<string, Column> columns,
        FitOptions? options = null,
        CancellationToken cancellationToken = default
    ) => model.Analyse(DataRows.FromColumns(columns), options, cancellationToken).Finish(cancellationToken);

    /// <summary>Fits a model to a data file, with the result that <c>cimc fit</c> gives.</summary>
    /// <param name="model">The model. The settings of its <c>data</c> statement apply, but not its path.</param>
    /// <param name="path">A file in any format that <c>cimc</c> reads.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellationToken">Stops the fit, once the file has been read.</param>
    /// <returns>The fit, even if it has not <see cref="FitResult.Converged"/>.</returns>
    /// <exception cref="DiagnosticException">The file cannot be read, or the model cannot be fitted to it.</exception>
    /// <exception cref="OperationCanceledException">The fit was cancelled.</exception>
    public static FitResult FitFile(
        this MixedModel model,
        string path,
        FitOptions? options = null,
        CancellationToken cancellationToken = default
    ) => model.Analyse(DataRows.FromFile(path), options, cancellationToken).Finish(cancellationToken);

    /// <summary>Fits a model and keeps its rows, to answer questions about the fit.</summary>
    /// <param name="model">The model.</param>
    /// <param name="data">Its rows.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellationToken">Stops the fit, and any later question that needs the rows.</param>
    /// <exception cref="DiagnosticException">The data cannot be read, or the model cannot be fitted to it.</exception>
    /// <exception cref="OperationCanceledException">The fit was cancelled.</exception>
    public static FitAnalysis Analyse(
        this MixedModel model,
        DataRows data,
        FitOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        int threads = FitOptions.ThreadsOf(options);
        var chosen = Configured(model, options);
        var compiled = chosen.Compiled;
        var tracker = new Tracker(options?.Progress, CultureInfo.CurrentCulture, cancellationToken);
        return Call.Run(() =>
        {
            tracker.Enter(FitStage.Reading);
            var table = data.Read(compiled.Ir, threads);
            tracker.Enter(FitStage.Preparing);
            var problem = Problem.Prepare(
                compiled,
                ModelData.Design(compiled, table),
                new Workers(threads, tracker.Step, cancellationToken)
            );
            return new FitAnalysis(chosen, table, Fitter.Analyse(compiled, problem, tracker.Enter), threads);
        });
    }

    /// <summary>Makes the checks of <c>cimc check</c> that concern the data, without fitting.</summary>
    /// <returns>The warnings.</returns>
    /// <exception cref="DiagnosticException">The model cannot be fitted to this data.</exception>
    public static ImmutableArray<Diagnostic> Check(this MixedModel model, DataRows data, FitOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        int threads = FitOptions.ThreadsOf(options);
        var compiled = Configured(model, options).Compiled;
        return Call.Run(() =>
            Fitter.Check(compiled, ModelData.Design(compiled, data.Read(compiled.Ir, threads)), threads)
        );
    }

    /// <summary>
    /// Draws data sets from a model's <c>design</c> and <c>truth</c>, as <c>cimc simulate</c> does. The table
    /// <c>simulated</c> numbers them in its column <c>replicate</c>.
    /// </summary>
    /// <param name="model">A compiled model. A built one holds no design or truth.</param>
    /// <param name="data">Supplies the rows and the values that those leave out, by its fit.</param>
    /// <param name="options">Null for one data set.</param>
    /// <exception cref="DiagnosticException">The model cannot be drawn from.</exception>
    public static FitAnswer Simulate(this MixedModel model, DataRows? data = null, SimulationOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        int threads = FitOptions.ThreadsOf(null);
        var pilot = new Pilot(model.Compiled, () => data?.Read(model.Compiled.Ir, threads), threads);
        options ??= new();
        return Simulations.Of(pilot, Simulations.Scenario(model.Compiled.Ir, options), options, threads);
    }

    private static FitResult Finish(this FitAnalysis analysis, CancellationToken cancellation)
    {
        var result = analysis.Result;
        cancellation.ThrowIfCancellationRequested();
        return result;
    }

    private static MixedModel Configured(MixedModel model, FitOptions? options)
    {
        var chosen = model.By(options?.Method);
        if (options?.RelationFiles is not { } files)
            return chosen;
        var ir = chosen.Compiled.Ir;
        var related = ir.Clusters.Where(cluster => cluster.Relation is not null).Select(cluster => cluster.Name);
        if (files.Keys.Except(related).FirstOrDefault() is { } stray)
            throw new ArgumentException($"The model has no related levels of `{stray}`.", nameof(options));
        ir = ir.WithRelations(
            (cluster, own) =>
                files.TryGetValue(cluster.Name, out string? path) ? own with { Path = path, Origin = "" } : own
        );
        return new MixedModel(chosen.Compiled with { Ir = ir }, chosen.Text);
    }
}
