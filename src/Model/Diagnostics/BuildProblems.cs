namespace CondInf.Model.Diagnostics;

/// <summary>Problems of the assemblies that <c>cimc build</c> writes.</summary>
internal static class BuildProblems
{
    public static readonly DiagnosticKind NotBuiltKind = new(
        "CIM4305",
        Severity.Error,
        "Not a built model",
        "A built model is the assembly that `cimc build` writes. This file is something else, or has been damaged."
    );

    public static readonly DiagnosticKind NewerKind = new(
        "CIM4306",
        Severity.Error,
        "A built model of a newer version",
        "A built model runs with the version of CondInf that built it, and with every later one. An earlier one could misread it, or lack a function that it calls."
    );

    public static Diagnostic NotBuilt(string what, string cause) =>
        NotBuiltKind.At(null, $"{what} is no built model: {cause}", "make one with `cimc build MODEL.cim -o DIR`");

    /// <param name="needed">Such as "format 2".</param>
    public static Diagnostic Newer(string what, string needed, string known) =>
        NewerKind.At(
            null,
            $"{what} needs {needed}, and this is {known}",
            "update CondInf, or build the model again with this version"
        );

    public static Diagnostic NewerFormat(string what, int format, int known) =>
        Newer(
            what,
            $"a CondInf that reads format {Phrases.Count(format)}",
            $"one that reads up to format {Phrases.Count(known)}"
        );
}
