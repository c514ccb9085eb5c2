using CondInf.Model;
using CondInf.Model.Diagnostics;

namespace CondInf.Cli;

/// <summary>The files that a run reads.</summary>
internal static class Inputs
{
    /// <summary>Refuses to write over the model or its data, under their own names or through a link.</summary>
    public static void Protect(string? target, params IEnumerable<string?> inputs)
    {
        static bool IsFile(string? path) => path is not (null or "" or "-");
        if (IsFile(target) && inputs.Any(input => IsFile(input) && Links.Follow(input!) == Links.Follow(target!)))
            throw new DiagnosticException(OutputProblems.WouldReplaceInput(target!));
    }
}
