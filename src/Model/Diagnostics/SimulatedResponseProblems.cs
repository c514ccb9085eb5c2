namespace CondInf.Model.Diagnostics;

/// <summary>What keeps a censored response from being drawn.</summary>
internal static class SimulatedResponseProblems
{
    public static readonly DiagnosticKind NoBound = new(
        "CIM5800",
        Severity.Error,
        "A drawn response has no bound to be censored at",
        "A condition such as `load <= 50` or `load <= limit` states the bound, and the drawn values beyond it are recorded as that bound. A column that only flags the censored rows, like the event of `Surv`, leaves the bounds to the data. A `design` has none, so it needs the first form, or for `Surv` a true `follow_up`."
    );
}
