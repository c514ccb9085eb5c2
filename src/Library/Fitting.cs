using System.Runtime.ExceptionServices;
using CondInf.Data;
using CondInf.Memory;
using CondInf.Model;
using CondInf.Runtime;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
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
    )
    {
        ArgumentNullException.ThrowIfNull(columns);
        return Run(model, _ => MemoryTable.Of(model.Compiled.Ir, columns), options ?? new(), cancellationToken);
    }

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
    )
    {
        ArgumentNullException.ThrowIfNull(path);
        return Run(
            model,
            threads => ModelData.Read(model.Compiled.Ir, path, threads),
            options ?? new(),
            cancellationToken
        );
    }

    private static FitResult Run(
        MixedModel model,
        Func<int, Table> read,
        FitOptions options,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        int threads = options.Threads ?? Environment.ProcessorCount;
        if (threads < 1 || !Enum.IsDefined(options.Method ?? MethodKind.Auto))
            throw new ArgumentOutOfRangeException(
                nameof(options),
                threads < 1 ? "Threads must be above zero." : "Method is no MethodKind."
            );

        using var culture = CultureScope.Invariant();
        var compiled = model.By(options.Method).Compiled;
        var tracker = new Tracker(options.Progress, culture.Outer, cancellation);
        try
        {
            tracker.Enter(FitStage.Reading);
            var table = read(threads);
            tracker.Enter(FitStage.Preparing);
            var problem = Problem.Prepare(
                compiled,
                ModelData.Design(compiled, table),
                new Workers(threads, tracker.Step, cancellation)
            );
            var result = new FitResult(Fitter.Analyse(compiled, problem, tracker.Enter).CheckedFit);
            cancellation.ThrowIfCancellationRequested();
            return result;
        }
        catch (AggregateException failures)
        {
            // What a caller catches must not depend on the number of threads.
            ExceptionDispatchInfo.Throw(failures.Flatten().InnerExceptions[0]);
            throw;
        }
    }
}
