using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;

namespace CondInf.Runtime.Simulation;

internal enum PlanKind
{
    Study,
    ParametricBootstrap,
    ClusterBootstrap,
}

/// <summary>
/// All that a summary needs beside the replicates themselves. It is stored with them, so that shards can be merged
/// without the model.
/// </summary>
/// <param name="Title">The name of the model file.</param>
/// <param name="Fingerprint">Equal for two plans only if their replicates are.</param>
/// <param name="Warnings">About the model, and the fit to its data.</param>
internal sealed record Plan(
    PlanKind Kind,
    string Title,
    string Fingerprint,
    int Seed,
    int Replicates,
    ImmutableArray<ScenarioPlan> Scenarios,
    ImmutableArray<Note> Warnings
)
{
    /// <summary>The scenarios are numbered from zero, and the replicates from one.</summary>
    public IEnumerable<(int Replicate, int Scenario)> Work(Shard shard) =>
        Enumerable
            .Range(1, Replicates)
            .Where(shard.Holds)
            .SelectMany(replicate => Scenarios.Select((_, scenario) => (replicate, scenario)));
}

internal sealed record ScenarioPlan(ImmutableArray<SettingIr> Settings, ImmutableArray<FitPlan> Fits);

internal sealed record FitPlan(string Name, ImmutableArray<KnownParameter> Parameters);

/// <param name="Truth">
/// For a bootstrap, the estimate from the data. NaN if the true model has no such parameter.
/// </param>
internal sealed record KnownParameter(Parameter Parameter, double Truth);

/// <summary>A diagnostic without its place.</summary>
internal sealed record Note(string Code, string Message, string Cure)
{
    public static Note Of(Diagnostic diagnostic) => new(diagnostic.Code, diagnostic.Message, diagnostic.Cure);

    public Diagnostic ToWarning() => new(new DiagnosticKind(Code, Severity.Warning, "", ""), Message, Cure);
}

/// <summary>Every <paramref name="Count"/>th replicate, from number <paramref name="Index"/> on.</summary>
internal sealed record Shard(int Index, int Count)
{
    public static Shard Whole { get; } = new(1, 1);

    public bool Holds(int replicate) => (replicate - 1) % Count == Index - 1;
}

/// <summary>One data set's fits, in the order of <see cref="ScenarioPlan.Fits"/>.</summary>
internal sealed record Replicate(int Number, int Scenario, ImmutableArray<FitOutcome> Fits);

/// <param name="Failure">
/// Why there are no estimates: the data could not be drawn, the fit was refused, or it did not converge.
/// </param>
/// <param name="Method">The one that ran.</param>
/// <param name="Warnings">Their codes.</param>
/// <param name="Figures">
/// For each parameter of the plan: the estimate, its standard error and the ends of its interval.
/// </param>
internal sealed record FitOutcome(
    Note? Failure,
    string? Method,
    ImmutableArray<string> Warnings,
    ImmutableArray<double> Figures
)
{
    public Results.IntervalEstimate Estimate(int parameter) =>
        new(
            Figures[4 * parameter],
            Figures[(4 * parameter) + 1],
            Figures[(4 * parameter) + 2],
            Figures[(4 * parameter) + 3]
        );
}

/// <summary>The replicates of a shard that are done, in order.</summary>
internal sealed record StudyResults(Plan Plan, Shard Shard, ImmutableArray<Replicate> Replicates)
{
    public bool IsFinished() => Replicates.Length == Plan.Work(Shard).Count();
}
