namespace CondInf.Model.Diagnostics;

/// <summary>Problems of the files that cimc writes, and reads back.</summary>
internal static class OutputProblems
{
    public static readonly DiagnosticKind UnwritableKind = new(
        "CIM4301",
        Severity.Error,
        "A result cannot be written",
        "Each file is written whole under a temporary name and then renamed, so an earlier file of that name is still intact. The files of a saved fit are replaced all together or not at all. Standard output may have been cut short."
    );

    public static readonly DiagnosticKind NotSavedKind = new(
        "CIM4302",
        Severity.Error,
        "Not a saved fit",
        "A saved fit is the file `fit.json` that `cimc fit --out DIR` writes. The output of `--format json` lacks the model and its codings."
    );

    public static readonly DiagnosticKind DamagedKind = new(
        "CIM4303",
        Severity.Error,
        "A damaged saved fit",
        "The file is not whole JSON, or its model and state no longer match their checksum. A copy may have been interrupted, or the file edited."
    );

    public static readonly DiagnosticKind NewerKind = new(
        "CIM4304",
        Severity.Error,
        "A saved fit of a newer version",
        "A later cimc saved this fit, in a form that this one could misread."
    );

    public static Diagnostic NotSaved(string path, string cause) =>
        NotSavedKind.At(null, $"`{path}` is no saved fit: {cause}", "save one with `cimc fit MODEL.cim --out DIR`");

    public static Diagnostic Damaged(string path, string cause) =>
        DamagedKind.At(
            null,
            $"the saved fit `{path}` is damaged: {cause}",
            "copy it again, or save it anew with `cimc fit MODEL.cim --out DIR`"
        );

    public static Diagnostic Newer(string path, double version, int known) =>
        NewerKind.At(
            null,
            FormattableString.Invariant(
                $"`{path}` is a saved fit of version {version}, and this cimc reads up to version {known}"
            ),
            "update cimc, or fit the model again with this one"
        );

    public static Diagnostic WouldReplaceInput(string path) =>
        UnwritableKind.At(
            null,
            $"writing `{path}` would replace a file that this run reads",
            "choose another name or folder"
        );

    public static Diagnostic WouldReplaceOwn(string path) =>
        UnwritableKind.At(
            null,
            $"`{path}` exists, and `cimc build` did not write it",
            "choose another folder, or another name with `--name`"
        );

    public static Diagnostic NotOfAFit(string path) =>
        UnwritableKind.At(
            null,
            $"`{path}` exists, and is no part of a saved fit",
            "choose another folder, or move that file"
        );

    public static Diagnostic OutputFailed(Exception failure) =>
        UnwritableKind.At(
            null,
            $"cannot write to standard output: {Cause(failure)}",
            "check where it leads, and the free space there"
        );

    public static string Cause(Exception failure) =>
        failure is IOException ? failure.Message.TrimEnd('.') : "there is no permission";

    public static Diagnostic Unwritable(string path, string cause) =>
        UnwritableKind.At(
            null,
            $"cannot write `{path}`: {cause}",
            "check the path, its permissions and the free space"
        );
}
