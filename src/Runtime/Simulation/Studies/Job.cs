using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;

namespace CondInf.Runtime.Simulation;

/// <summary>What the caller settles about a study or a bootstrap.</summary>
/// <param name="Title">The name of the model file.</param>
/// <param name="Models">A text that changes whenever one of the models does.</param>
internal sealed record JobRequest(
    string Title,
    string Models,
    int Seed,
    int Replicates,
    ImmutableArray<Diagnostic> Warnings
);

/// <summary>A plan, and the means to compute any of its replicates on any thread.</summary>
internal sealed class Job
{
    private const long MaxEstimates = 50_000_000;

    private readonly Func<int, int, CancellationToken, IEnumerable<Func<Fit>>> draw;

    /// <param name="draw">From a replicate and a scenario to the fits of that data set.</param>
    internal Job(
        PlanKind kind,
        JobRequest request,
        Pilot pilot,
        ImmutableArray<ScenarioPlan> scenarios,
        Func<int, int, CancellationToken, IEnumerable<Func<Fit>>> draw
    )
    {
        long estimates =
            request.Replicates
            * scenarios.SelectMany(scenario => scenario.Fits).Sum(fit => (long)fit.Parameters.Length);
        if (estimates > MaxEstimates)
            throw new DiagnosticException(
                StudyProblems.TooLarge.At(
                    null,
                    $"this would keep {Phrases.Count(estimates)} estimates, and the limit is {Phrases.Count(MaxEstimates)}",
                    "use fewer replicates, settings or fits"
                )
            );
        this.draw = draw;
        Plan = new Plan(
            kind,
            request.Title,
            Fingerprint(kind, request, pilot.DataIfRead, pilot.Model.Ir),
            request.Seed,
            request.Replicates,
            scenarios,
            [.. pilot.Warnings.Concat(request.Warnings).Select(Note.Of).Distinct()]
        );
    }

    public Plan Plan { get; }

    /// <summary>Whatever goes wrong with one data set is a result, and never the end of the study.</summary>
    internal Replicate Compute(int replicate, int scenario, CancellationToken cancellation)
    {
        var plans = Plan.Scenarios[scenario].Fits;
        try
        {
            return new(replicate, scenario, [.. draw(replicate, scenario, cancellation).Zip(plans, Attempt)]);
        }
        catch (DiagnosticException undrawn)
        {
            return new(
                replicate,
                scenario,
                [.. plans.Select(_ => Failed(undrawn.Diagnostics.First(diagnostic => diagnostic.IsError)))]
            );
        }
    }

    private static FitOutcome Attempt(Func<Fit> run, FitPlan plan)
    {
        Fit fit;
        try
        {
            fit = run();
        }
        catch (DiagnosticException refused)
        {
            return Failed(refused.Diagnostics.First(diagnostic => diagnostic.IsError));
        }
        catch (Exception fault) when (fault is not (OperationCanceledException or OutOfMemoryException))
        {
            return Failed(CommandProblems.Internal(fault.Message.TrimEnd('.')));
        }
        if (!fit.Converged)
            return Failed(
                fit.Warnings.FirstOrDefault(warning => warning.Kind == FitWarnings.NotConvergedKind)
                    ?? FitWarnings.NotConvergedKind.At(null, "the fit did not converge", "try another method")
            );

        var estimates = Parameter.Of(fit).DistinctBy(found => found.Parameter).ToDictionary();
        var figures = plan
            .Parameters.Select(known =>
                estimates.GetValueOrDefault(known.Parameter) ?? IntervalEstimate.Bare(double.NaN)
            )
            .SelectMany(estimate => new[] { estimate.Value, estimate.StandardError, estimate.Lower, estimate.Upper });
        return new(
            null,
            Model.Ir.MethodNames.Name(fit.Method.Kind),
            [.. fit.Warnings.Select(warning => warning.Code).Distinct()],
            [.. figures]
        );
    }

    private static FitOutcome Failed(Diagnostic cause) => new(Note.Of(cause), null, [], []);

    /// <summary>The build counts too: replicates from estimators that differ must not be mixed.</summary>
    private static string Fingerprint(PlanKind kind, JobRequest request, Table? data, ModelIr model)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(
            Encoding.UTF8.GetBytes(
                FormattableString.Invariant(
                    $"{typeof(Job).Module.ModuleVersionId}\n{kind}\n{request.Seed}\n{request.Replicates}\n{request.Models}"
                )
            )
        );
        foreach (
            var (name, column) in (data?.Columns.AsEnumerable() ?? []).OrderBy(
                column => column.Key,
                StringComparer.Ordinal
            )
        )
        {
            hash.AppendData(
                Encoding.UTF8.GetBytes(
                    string.Join('\0', [name, column.Kind.ToString(), .. column.Labels?.Levels ?? []])
                )
            );
            hash.AppendData(
                column.Labels is { } labels
                    ? MemoryMarshal.AsBytes(labels.Codes.AsSpan())
                    : MemoryMarshal.AsBytes(column.Numbers.AsSpan())
            );
        }
        foreach (var cluster in model.Clusters.Where(cluster => cluster.Relation is not null))
        {
            var related = RelationshipFiles.Read(cluster.Relation!);
            hash.AppendData(Encoding.UTF8.GetBytes(string.Join('\0', related.Labels)));
            hash.AppendData(MemoryMarshal.AsBytes(related.Root.Columns.AsSpan()));
            hash.AppendData(MemoryMarshal.AsBytes(Simd.Scaled(related.Scale, related.Root.Values).AsSpan()));
        }
        return Convert.ToHexStringLower(hash.GetHashAndReset(), 0, 16);
    }
}
