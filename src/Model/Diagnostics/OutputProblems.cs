namespace CondInf.Model.Diagnostics;

/// <summary>Problems of the files that cimc writes, and reads back.</summary>
public static class OutputProblems
{
    public static readonly DiagnosticKind UnwritableKind = new("CIM4301", Severity.Error, "A result cannot be written",
        "Each file is written whole under a temporary name and then renamed, so an earlier file of that name is still intact.");

    public static Diagnostic Unwritable(string path, string cause) => UnwritableKind.At(null, $"cannot write `{path}`: {cause}", "check the path, its permissions and the free space");
}
