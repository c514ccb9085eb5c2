using CondInf.Model;
using CondInf.Model.Diagnostics;

namespace CondInf.Cli;

internal static class ExitStatus
{
    public const int Success = 0,
        Fault = 1,
        WrongCall = 2,
        NotConverged = 3;

    public static int OfFit(bool converged) => converged ? Success : NotConverged;
}

/// <summary>Results go to the output, and diagnostics to the error stream.</summary>
internal sealed record Terminal(TextWriter Output, TextWriter Error)
{
    /// <summary>
    /// The output goes to a file while a person watches the errors, and so would miss a warning within it.
    /// </summary>
    public bool OutputIsOutOfSight { get; init; }

    public void Report(IEnumerable<Diagnostic> diagnostics)
    {
        foreach (var diagnostic in diagnostics)
            Error.Write(DiagnosticText.Render(diagnostic));
    }

    /// <summary>
    /// For warnings that the result holds. Text on a terminal ends with them; in any other result they may go unread.
    /// </summary>
    public void Repeat(IEnumerable<Diagnostic> warnings, bool isText)
    {
        if (!isText || OutputIsOutOfSight)
            Report(warnings);
    }

    /// <summary>Writes a result to a file, or to the output if there is no path or it is <c>-</c>.</summary>
    public void Deliver(string? path, Action<TextWriter> write)
    {
        if (path is not (null or "-"))
        {
            WholeFile.Write(path, write);
            return;
        }

        // Standard output would otherwise be flushed after every cell.
        if (Output is StreamWriter stream)
            stream.AutoFlush = false;
        try
        {
            write(Output);
        }
        finally
        {
            Output.Flush();
        }
    }

    public int WrongCall(string message)
    {
        Error.Write($"cimc: {message}\nRun `cimc --help` for the commands and their options.\n");
        return ExitStatus.WrongCall;
    }
}
