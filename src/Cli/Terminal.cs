using CondInf.Model.Diagnostics;

namespace CondInf.Cli;

internal static class ExitStatus
{
    public const int Success = 0, Fault = 1, WrongCall = 2, NotConverged = 3;
}

/// <summary>Results go to the output, and diagnostics to the error stream.</summary>
internal sealed record Terminal(TextWriter Output, TextWriter Error)
{
    /// <summary>The output goes to a file while a person watches the errors, and so would miss a warning within it.</summary>
    public bool OutputIsOutOfSight { get; init; }

    public void Report(IEnumerable<Diagnostic> diagnostics)
    {
        foreach (var diagnostic in diagnostics)
            Error.Write(DiagnosticText.Render(diagnostic));
    }

    public int WrongCall(string message)
    {
        Error.Write($"cimc: {message}\nRun `cimc --help` for the commands and their options.\n");
        return ExitStatus.WrongCall;
    }
}
