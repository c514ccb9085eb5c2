namespace CondInf.Model.Diagnostics;

/// <summary>Problems in making a model's variables: their levels, statistics, lags and shape.</summary>
internal static class PreparationProblems
{
    public static readonly DiagnosticKind TiedOrder = new(
        "CIM3040",
        Severity.Error,
        "Two rows have the same place in the order of a lag",
        "`lag` needs to know which row comes before which. Usually the rows belong to different units, and the lag lacks its `by`."
    );

    public static readonly DiagnosticKind StatisticOfNewRows = new(
        "CIM3041",
        Severity.Warning,
        "A new level's statistic comes from the new rows",
        "A fit keeps each level's value of a statistic such as `mean(x, by = id)`. For a level of which it has none, the value is computed from that level's new rows, so the predictions depend on which rows are given."
    );

    public static readonly DiagnosticKind UnlistedLabel = new(
        "CIM3042",
        Severity.Error,
        "A label is not among the listed levels",
        "A list of levels must hold every label of the rows that `where` keeps. R would make the others missing, and drop their rows in silence."
    );

    public static readonly DiagnosticKind EmptyLevel = new(
        "CIM3043",
        Severity.Warning,
        "A listed or ordered level has no rows",
        "It is left out, as in R, and the contrasts are those of the remaining levels. Polynomial contrasts then take those as equally spaced."
    );

    public static readonly DiagnosticKind OutsideBreaks = new(
        "CIM3044",
        Severity.Warning,
        "A value lies in no interval of `cut`",
        "It becomes missing, as in R, so its row is left out. The lowest break itself lies outside, unless `include.lowest = TRUE`."
    );

    public static readonly DiagnosticKind BadLevels = new(
        "CIM3045",
        Severity.Error,
        "A factor cannot have these levels",
        "The breaks of `cut` must differ, and so must the labels of an `interaction`. Only treatment contrasts have a reference level, and polynomial contrasts take at most 26 levels."
    );

    public static readonly DiagnosticKind CannotReshape = new(
        "CIM3046",
        Severity.Error,
        "The table cannot be reshaped",
        "The columns that `reshape` stacks must hold the same kind of values, and the columns that it makes need names that the file does not use."
    );

    public static readonly DiagnosticKind NumberedNewRows = new(
        "CIM3047",
        Severity.Warning,
        "Wide new rows are matched with the fit's by their position",
        "The column after `in` of a `reshape` numbers the rows of whichever file is read. That suits the fitted file, but gives the rows of any other the components and statistics of strangers."
    );
}
