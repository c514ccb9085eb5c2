using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Results;

namespace CondInf.Runtime.Simulation;

/// <summary>
/// A model's real data and the fit to it, which supply whatever the <c>design</c> and the <c>truth</c> leave out.
/// Neither is touched until it is needed.
/// </summary>
/// <param name="read">Gives null if the model has no data.</param>
/// <param name="known">The fit to the data, if it has been made.</param>
internal sealed class Pilot(CompiledModel model, Func<Table?> read, int threads, Fit? known = null)
{
    private readonly Lazy<Table?> data = new(read);
    private Fit? fit = known;

    public CompiledModel Model => model;

    public bool HasReadData => data.IsValueCreated;

    /// <summary>Those of the fit, if there was one.</summary>
    internal ImmutableArray<Diagnostic> Warnings => fit?.Warnings ?? [];

    internal Table? Data => data.Value;

    internal Table? DataIfRead => HasReadData ? data.Value : null;

    /// <summary>Null if there is no data, or if it lacks the responses.</summary>
    internal Fit? Fit()
    {
        if (fit is null && Data is { } table && DesignBuilder.CheckNames(model.Ir, table).IsEmpty)
            fit = Fitter.Fit(model, DesignBuilder.Build(model.Ir, table), threads);
        return fit is { Converged: false }
            ? throw new DiagnosticException([
                .. fit.Warnings,
                StudyProblems.NoTruth.At(
                    null,
                    "the fit to the data did not converge, so its estimates cannot stand for the truth",
                    "mend the fit first"
                ),
            ])
            : fit;
    }
}
