using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Model.Diagnostics;

/// <summary>Problems of the questions put to a fit: predictions, marginal means and the latent graph.</summary>
internal static class AnswerProblems
{
    public static readonly DiagnosticKind UnknownNameKind = new(
        "CIM4310",
        Severity.Error,
        "Not a part of this model",
        "An edge of a graph, or an option of a command, names a response, a cluster, a variable or a level that the fitted model does not have."
    );

    public static readonly DiagnosticKind UnseenLevelKind = new(
        "CIM4311",
        Severity.Error,
        "A level that the fit has not seen",
        "A factor has a coefficient only for the levels that the response's rows held. Unlike a new level of a cluster, a new level of a factor cannot be predicted."
    );

    public static readonly DiagnosticKind NewLevelsKind = new(
        "CIM4312",
        Severity.Warning,
        "Predictions for new levels",
        "Some rows belong to levels of a cluster that the fit has not seen, or to none. Their components are predicted as zero, and their intervals include the whole spread between levels. Labels must match exactly: `7` is not `007`."
    );

    public static readonly DiagnosticKind NotEstimableKind = new(
        "CIM4313",
        Severity.Warning,
        "The data do not determine this",
        "The fit dropped columns that others determine, as happens when a combination of levels has no rows. A prediction or a mean that would depend on which column was dropped is left empty, and a test covers only the contrasts that would not."
    );

    public static readonly DiagnosticKind LeftEmptyKind = new(
        "CIM4314",
        Severity.Warning,
        "A result is left empty",
        "A quantity that was asked for does not exist under this model, or needs a column that the data lack. The message says which."
    );

    public static readonly DiagnosticKind BadGridKind = new(
        "CIM4315",
        Severity.Error,
        "No marginal means at these values",
        "Marginal means are predictions on a grid: every level of the factors, with each covariate at its mean or at the values of `--at`. The grid must be of a size that can be compared, and the formula must be finite on it."
    );

    public static readonly DiagnosticKind MisleadingMeansKind = new(
        "CIM4316",
        Severity.Warning,
        "These marginal means may mislead",
        "Means that average over an interacting factor hide that the contrasts differ between its levels. And a `let` counts as a variable of its own, so it stays at its mean while another variable made from the same column changes."
    );

    public static readonly DiagnosticKind NoGraphKind = new(
        "CIM4317",
        Severity.Error,
        "There is no graph to show or select",
        "The latent graph joins the components of one cluster. Showing it needs at least two terms on that cluster, and selecting it needs at least two responses and a fit of the full graph that converges."
    );

    public static readonly DiagnosticKind DoubtfulGraphKind = new(
        "CIM4318",
        Severity.Warning,
        "The selected graph is in doubt",
        "A graph whose fit does not converge has no BIC, so the search passes it over and may end at a worse one. This is usual when the covariance is singular."
    );

    public static Diagnostic UnknownName(
        string what,
        string name,
        IReadOnlyList<string> known,
        SourceSpan? span = null
    ) =>
        UnknownNameKind.At(
            span,
            $"there is no {what} `{name}`",
            Spelling.Nearest(name, known) is { } near ? $"did you mean `{near}`?"
                : known.Count == 0 ? "leave it out: there are none"
                : $"choose from {List(known)}"
        );

    public static Diagnostic UnseenLevel(
        string place,
        string variable,
        string level,
        string response,
        IReadOnlyList<string> levels
    ) =>
        UnseenLevelKind.At(
            null,
            $"{place}: `{variable}` is `{level}`, a level that the fit of `{response}` has not seen",
            Spelling.Nearest(level, levels) is { } near
                ? $"did you mean `{near}`?"
                : $"leave such rows out, or use one of {List(levels)}"
        );

    public static Diagnostic NewLevels(string cluster, int rows, IReadOnlyList<string> labels) =>
        NewLevelsKind.At(
            null,
            $"the fit does not know the level of `{cluster}` in {Count(rows, "row")}{(labels.Count > 0 ? $" ({List(labels)})" : "")}, so it predicts for a new one",
            "check the labels, if these levels should be known"
        );

    public static Diagnostic NotEstimable(string response, int count, string noun) =>
        NotEstimableKind.At(
            null,
            $"{Count(count, noun)} of `{response}` cannot be estimated, because of its aliased columns",
            "drop the interaction or the variable that the data cannot tell from the others"
        );

    public static Diagnostic PartlyTestable(string response, IReadOnlyList<string> terms) =>
        NotEstimableKind.At(
            null,
            $"aliased columns leave only a part of {List(terms)} to test in `{response}`, with fewer degrees of freedom",
            "drop the interaction or the variable that the data cannot tell from the others"
        );

    public static Diagnostic LeftEmpty(string what, string why, string cure) =>
        LeftEmptyKind.At(null, $"{what} are left empty: {why}", cure);
}
