using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Model.Diagnostics;

/// <summary>Problems of the programs that call the library or <c>cimc serve</c>.</summary>
internal static class ClientProblems
{
    public static readonly DiagnosticKind BadRequestKind = new(
        "CIM5701",
        Severity.Error,
        "A request cannot be understood",
        "`cimc serve` got a message that its protocol does not have, or an option with a wrong value. It goes on with the next one."
    );

    public static readonly DiagnosticKind OtherProtocolKind = new(
        "CIM5702",
        Severity.Error,
        "A client speaks another protocol",
        "The R or Python package is newer than this `cimc`."
    );

    public static readonly DiagnosticKind ForgottenKind = new(
        "CIM5703",
        Severity.Error,
        "The server does not hold that fit",
        "`cimc serve` keeps only its latest fits, and a loaded fit has no rows. The R and Python packages then load or fit it again."
    );

    public static readonly DiagnosticKind CancelledKind = new(
        "CIM5704",
        Severity.Error,
        "A request was cancelled",
        "The client, or an interrupt, stopped `cimc serve` before it had the answer."
    );

    public static readonly DiagnosticKind IdleCodesKind = new(
        "CIM5705",
        Severity.Warning,
        "Codes for missing values do not apply to a data frame",
        "The `missing` setting of a `data` statement is for reading a file. The values of a data frame are taken as they are."
    );

    public static readonly DiagnosticKind BadContrastKind = new(
        "CIM5706",
        Severity.Error,
        "A contrast does not suit the coefficients",
        "A contrast has one finite weight for each coefficient of its response, in their order, and none for an aliased column."
    );

    public static readonly DiagnosticKind NoPlainCoefficientsKind = new(
        "CIM5707",
        Severity.Error,
        "A response has no plain model matrix",
        "Contrasts of your own, and the R packages that build them, need a linear predictor that is the model matrix times the coefficients. Smooths, curves, thresholds and baseline hazards add to that."
    );

    public static Diagnostic NoPlainCoefficients(string response, string cause) =>
        NoPlainCoefficientsKind.At(
            null,
            $"{Quote(response)} {cause}, so its coefficients alone do not give its linear predictor",
            "use cimc's own `means`, `anova` and `predict`"
        );

    public static Diagnostic BadRequest(string cause) =>
        BadRequestKind.At(null, cause, "docs/serve.md lists the requests and their options");

    public static Diagnostic OtherProtocol(int wanted, int own) =>
        OtherProtocolKind.At(
            null,
            $"the client speaks protocol {Count(wanted)}, and this cimc only {Count(own)}",
            "install a newer cimc"
        );

    public static Diagnostic Forgotten(bool needsRows) =>
        ForgottenKind.At(
            null,
            needsRows ? "the rows of that fit are not held" : "that fit is not held",
            needsRows ? "fit it again" : "load it, or fit it again"
        );

    public static Diagnostic Cancelled() => CancelledKind.At(null, "the request was cancelled", "send it again");

    public static Diagnostic IdleCodes(SourceSpan span) =>
        IdleCodesKind.At(
            span,
            "the model's `missing` codes do not apply to a data frame",
            "make those values missing in the data frame"
        );

    public static Diagnostic BadContrast(string response, int coefficients) =>
        BadContrastKind.At(
            null,
            $"a contrast of {Quote(response)} must have {Count(coefficients, "finite weight")}",
            "give one for each coefficient"
        );
}
