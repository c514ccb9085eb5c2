using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Model.Diagnostics;

/// <summary>What stands in the way of robust or Kenward-Roger standard errors, or weakens them.</summary>
internal static class StandardErrorProblems
{
    public static readonly DiagnosticKind UnsupportedKind = new(
        "CIM4040",
        Severity.Error,
        "These standard errors do not suit the method or the model",
        "`se = kenward_roger` needs REML, Gaussian responses with the identity link, and normal components. "
            + "Neither it nor `se = robust` goes with profile intervals, which use no standard error, or with `conditional(corrected = true)`."
    );

    public static readonly DiagnosticKind NoOutermostKind = new(
        "CIM4041",
        Severity.Error,
        "No cluster holds all the others",
        "Robust standard errors come from the spread between independent parts of the data. Those are the levels of a cluster in which every row, and every level of each other cluster, lies. Crossed clusters have no such parts."
    );

    public static readonly DiagnosticKind TooFewLevelsKind = new(
        "CIM4042",
        Severity.Error,
        "Too few levels for robust standard errors",
        "Each level of the outermost cluster is one observation of the spread, however many rows it has. Fewer than four say next to nothing about it."
    );

    public static readonly DiagnosticKind TooLargeKind = new(
        "CIM4043",
        Severity.Error,
        "The model is too large for these standard errors",
        "Both kinds take at most 500 coefficients. Kenward and Roger's take at most 300 parameters of the covariances, and 5,000 level effects that are tied together by crossing or by a common outer level."
    );

    public static readonly DiagnosticKind UndeterminedKind = new(
        "CIM4044",
        Severity.Error,
        "The data does not determine these standard errors",
        "Kenward and Roger's adjustment needs some information on each variance that the coefficients' errors depend on, and there is none where the fixed terms use up a cluster's levels. "
            + "Robust standard errors need information on every coefficient, and the distribution of the components given the data."
    );

    public static readonly DiagnosticKind FewFreedomsKind = new(
        "CIM4140",
        Severity.Warning,
        "A robust standard error rests on very few levels",
        "With fewer than four degrees of freedom the standard error is itself very uncertain, and the t distribution allows for that only roughly. "
            + "It happens with few levels, and where a few levels hold most of the information on a covariate."
    );

    public static readonly DiagnosticKind OneLevelDecidesKind = new(
        "CIM4141",
        Severity.Warning,
        "One level alone determines a coefficient",
        "The fit leaves no residual where a covariate belongs to one level, so the spread between levels cannot show that part of the error. "
            + "It is taken from the model, with one degree of freedom, and is not robust."
    );

    public static readonly DiagnosticKind NoJointTestKind = new(
        "CIM4142",
        Severity.Warning,
        "A term has too many columns for a joint test",
        "The small-sample F tests of robust and Kenward-Roger standard errors do not exist where the levels are too few for the number of columns tested. Single contrasts still have their tests."
    );

    /// <summary>Why a method cannot have its <c>se</c> on any data, or null.</summary>
    public static Diagnostic? OfOptions(MethodIr method) =>
        method switch
        {
            { StandardErrors: not (StandardErrorKind.Robust or StandardErrorKind.KenwardRoger) } => null,
            { Corrected: true } => Unsupported(
                method,
                "`conditional(corrected = true)`",
                "remove `se`, or use `method auto` with it"
            ),
            { ProfileIntervals: true } => Unsupported(
                method,
                "profile intervals, which come from the likelihood alone",
                "remove `intervals = profile`, or remove `se`"
            ),
            { StandardErrors: StandardErrorKind.KenwardRoger, Kind: not MethodKind.Auto, Reml: false } => Unsupported(
                method,
                $"`{method.Kind.Name()}`{(method.Kind.IsLikelihood() ? " without `reml = true`" : "")}, as it is derived for REML",
                "write `method laplace(reml = true, se = kenward_roger)`, or use `se = robust`"
            ),
            _ => null,
        };

    public static Diagnostic Unsupported(MethodIr method, string obstacle, string cure) =>
        UnsupportedKind.At(method.Span, $"{Option(method)} does not take {obstacle}", cure);

    public static Diagnostic NoCluster(MethodIr method) =>
        NoOutermostKind.At(
            method.Span,
            "`se = robust` needs a cluster, and the model has none",
            "add `(1 | g)` for the grouping whose levels are independent, or remove `se`"
        );

    public static Diagnostic Crossed(MethodIr method, string outer, string other, bool isGaussian) =>
        NoOutermostKind.At(
            method.Span,
            $"`se = robust` needs a cluster that holds all the others, but {Quote(outer)} and {Quote(other)} are crossed",
            $"add a cluster whose levels hold both, or {Otherwise(isGaussian)}"
        );

    public static Diagnostic Outside(MethodIr method, string outer, string response) =>
        NoOutermostKind.At(
            method.Span,
            $"`se = robust` needs every row's level of {Quote(outer)}, but some rows of {Quote(response)} are tied to none",
            $"add `(1 | {outer})` to {Quote(response)}, or remove `se`"
        );

    public static Diagnostic TooFewLevels(MethodIr method, string outer, int levels, int least, bool isGaussian) =>
        TooFewLevelsKind.At(
            method.Span,
            $"`se = robust` needs at least {least} levels of the outermost cluster, and {Quote(outer)} has {levels}",
            $"make {Quote(outer)} a fixed term if another cluster lies in it, or {Otherwise(isGaussian)}"
        );

    public static Diagnostic TooLarge(MethodIr method, string what, int count, int most) =>
        TooLargeKind.At(
            method.Span,
            $"{Option(method)} takes at most {Count(most)} {what}, and the model has {Count(count)}",
            "use a smaller model, or remove `se`"
        );

    public static Diagnostic Undetermined(MethodIr method, string why, string cure) =>
        UndeterminedKind.At(method.Span, $"{Option(method)} has no answer, as {why}", cure);

    public static Diagnostic FewFreedoms(ResponseIr response, IReadOnlyList<string> terms, string outer) =>
        FewFreedomsKind.At(
            response.Span,
            $"the robust standard errors of {List(terms)} in {Quote(response.Name)} have fewer than 4 degrees of freedom, as few levels of {Quote(outer)} inform them",
            "take their intervals as rough, and compare them with those of the model's own standard errors"
        );

    public static Diagnostic OneLevelDecides(
        ResponseIr response,
        IReadOnlyList<string> terms,
        string outer,
        IReadOnlyList<string> levels
    ) =>
        OneLevelDecidesKind.At(
            response.Span,
            $"the standard errors of {List(terms)} in {Quote(response.Name)} are partly the model's own and not robust, as a single level of {Quote(outer)} determines a coefficient ({List(levels)})",
            "drop the covariate or merge the category that occurs in one level only, or report these as not robust"
        );

    public static Diagnostic NoJointTest(IReadOnlyList<string> terms) =>
        NoJointTestKind.At(
            null,
            $"the levels are too few to test all columns of {List(terms)} at once with these standard errors",
            "test single contrasts with `cimc means`, or fit without `se`"
        );

    private static string Option(MethodIr method) => $"`se = {method.StandardErrors.Name()}`";

    private static string Otherwise(bool isGaussian) => isGaussian ? "use `se = kenward_roger`" : "remove `se`";
}
