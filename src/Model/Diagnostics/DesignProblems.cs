namespace CondInf.Model.Diagnostics;

/// <summary>Problems that show when a model meets its data.</summary>
internal static class DesignProblems
{
    public static readonly DiagnosticKind UnknownColumn = new(
        "CIM3001",
        Severity.Error,
        "No such column",
        "A name in the model is neither a `let` nor a column of the data. A name that is not a plain word goes in backticks."
    );

    public static readonly DiagnosticKind AmbiguousColumn = new(
        "CIM3002",
        Severity.Error,
        "A name matches several columns",
        "Case and spacing are ignored only where that leaves one column. Write the name exactly as the file has it."
    );

    public static readonly DiagnosticKind WrongType = new(
        "CIM3003",
        Severity.Error,
        "A value has the wrong type",
        "Arithmetic, offsets, weights and most responses need numbers, and a condition needs TRUE or FALSE. Labels can be compared with `==` and `!=`."
    );

    public static readonly DiagnosticKind NotFinite = new(
        "CIM3004",
        Severity.Error,
        "A calculation has no finite result",
        "On a row that the model uses, a calculation such as `log(0)` or a division by zero is infinite or undefined. Change the calculation, give those rows a value with `ifelse`, or leave them out with `where`."
    );

    public static readonly DiagnosticKind OutsideSupport = new(
        "CIM3005",
        Severity.Error,
        "A response has a value that its family does not allow",
        "Counts are whole and not negative, gamma responses are positive, and successes cannot outnumber trials. Correct the value, declare it missing, or choose a family that allows it."
    );

    public static readonly DiagnosticKind BadWeight = new(
        "CIM3006",
        Severity.Error,
        "A weight or a number of trials is not valid",
        "Weights cannot be negative, and trials are whole numbers that are not negative. A row with zero of either is left out."
    );

    public static readonly DiagnosticKind NoRows = new(
        "CIM3007",
        Severity.Error,
        "No rows are left",
        "Every row is excluded by `where`, or lacks a value that the response needs."
    );

    public static readonly DiagnosticKind OneLevel = new(
        "CIM3008",
        Severity.Error,
        "A factor has one level",
        "A factor that does not vary among the rows of a response has no effect to estimate. Remove it from the formula."
    );

    public static readonly DiagnosticKind UnknownLevel = new(
        "CIM3009",
        Severity.Error,
        "No such reference level",
        "The reference of a `factor` statement or of `relevel` must be one of the column's values."
    );

    public static readonly DiagnosticKind TooLarge = new(
        "CIM3010",
        Severity.Error,
        "The design is too large",
        "The formula expands to more columns, or more rows times columns, than the limit. The usual cause is an identifier or a measurement used as a factor."
    );

    public static readonly DiagnosticKind LooksLikeDegrees = new(
        "CIM3011",
        Severity.Error,
        "Angles in radians look like degrees",
        "The angles run to many full turns. Degrees that are read as radians scatter around the circle, and the fit means nothing."
    );

    public static readonly DiagnosticKind DoubtfulAngles = new(
        "CIM3012",
        Severity.Warning,
        "The unit of the angles is doubtful",
        "Radians that pass a full turn, or degrees that all lie below 6.3, may be in the other unit."
    );

    public static readonly DiagnosticKind TooFewValues = new(
        "CIM3013",
        Severity.Error,
        "Too few distinct values to transform",
        "`scale` needs two distinct values, and `poly` more than its degree."
    );

    public static readonly DiagnosticKind CertainPeriod = new(
        "CIM3014",
        Severity.Warning,
        "A period in which everyone has the event was left out",
        "Its baseline hazard is one, which no finite coefficient gives, and it says nothing about the covariates. Its subjects still count in the earlier periods."
    );

    public static readonly DiagnosticKind FractionalSuccesses = new(
        "CIM3015",
        Severity.Warning,
        "A proportion is not a whole number of successes",
        "The weight of a proportion is its number of trials, so their product should be a whole number."
    );

    public static readonly DiagnosticKind AbsentLabel = new(
        "CIM3016",
        Severity.Warning,
        "A comparison names a label that no row has",
        "The comparison has the same result on every row, which usually means a typing slip."
    );

    public static readonly DiagnosticKind AbsentReference = new(
        "CIM3017",
        Severity.Warning,
        "A response has no rows at the reference level",
        "The first level that the response does have is its reference instead."
    );
}
