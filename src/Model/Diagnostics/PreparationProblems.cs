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
}
