namespace CondInf.Model.Diagnostics;

/// <summary>Problems of a run as a whole.</summary>
internal static class CommandProblems
{
    public static readonly DiagnosticKind NoDataKind = new(
        "CIM5001",
        Severity.Error,
        "The model names no data",
        "A fit needs a data file, from the model's `data` statement or from `--data`."
    );

    public static readonly DiagnosticKind OutOfMemoryKind = new(
        "CIM5002",
        Severity.Error,
        "The memory ran out",
        "The fit needs more memory than the process may use. Memory grows with rows times columns, and with the square of the crossed levels outside the largest cluster."
    );

    public static readonly DiagnosticKind InternalKind = new(
        "CIM5003",
        Severity.Error,
        "A fault in cimc",
        "cimc met a state that it should never reach. The model and the data may be sound. Setting the environment variable `CIMC_TRACE` shows where it happened, for a bug report."
    );

    public static Diagnostic NoData(string model) =>
        NoDataKind.At(null, $"{model} has no `data` statement", "add `data \"file.csv\"`, or pass `--data FILE`");

    public static Diagnostic OutOfMemory() =>
        OutOfMemoryKind.At(
            null,
            "the memory ran out",
            "use fewer rows, columns or crossed levels, or a larger machine"
        );

    public static Diagnostic Internal(string cause) =>
        InternalKind.At(
            null,
            $"cimc failed on its own: {cause}",
            "please report it, with the model and the output under `CIMC_TRACE=1`"
        );
}
