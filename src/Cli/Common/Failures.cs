using CondInf.Model.Diagnostics;

namespace CondInf.Cli;

/// <summary>Every failure becomes a diagnostic.</summary>
internal static class Failures
{
    public static ImmutableArray<Diagnostic> Explain(Exception exception, TextWriter trace)
    {
        switch (exception)
        {
            case AggregateException { InnerException: { } inner }:
                return Explain(inner, trace);
            case DiagnosticException known:
                return known.Diagnostics;
            case OutOfMemoryException:
                return [CommandProblems.OutOfMemory()];
            default:
                if (Environment.GetEnvironmentVariable("CIMC_TRACE") is not null)
                    trace.WriteLine(exception);
                return [CommandProblems.Internal(exception.Message.TrimEnd('.'))];
        }
    }
}
