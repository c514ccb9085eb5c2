namespace CondInf.Model.Diagnostics;

/// <summary>CIM11xx and CIM12xx: the statements and formulas of a model.</summary>
internal static class ModelErrors
{
    public static readonly DiagnosticKind NoResponse = new(
        "CIM1101",
        Severity.Error,
        "No response",
        "A model needs at least one `response` statement. A file that only declares families, links or distributions is used through "
            + "`import`."
    );

    public static readonly DiagnosticKind Repeated = new(
        "CIM1102",
        Severity.Error,
        "Said twice",
        "The order of statements does not matter, so a later one cannot replace an earlier one. Keep one of the two."
    );

    public static readonly DiagnosticKind UnknownName = new(
        "CIM1103",
        Severity.Error,
        "Unknown name",
        "No family, link, distribution, method, function or variable of this name is built in, declared or imported."
    );

    public static readonly DiagnosticKind UnknownOption = new(
        "CIM1104",
        Severity.Error,
        "Unknown option or clause",
        "This statement or block does not take that word. The message lists those that it does take."
    );

    public static readonly DiagnosticKind BadValue = new(
        "CIM1105",
        Severity.Error,
        "Unsuitable value",
        "The value is of the wrong kind for this option or clause, or lies outside its range."
    );

    public static readonly DiagnosticKind Circular = new(
        "CIM1106",
        Severity.Error,
        "Circular definition",
        "A `let`, a nested cluster or an import leads back to itself. A `let` hides any column of the same name everywhere in the "
            + "model, so it cannot be computed from that column: give it a new name."
    );

    public static readonly DiagnosticKind WrongArguments = new(
        "CIM1107",
        Severity.Error,
        "Wrong arguments",
        "The function takes another number of arguments, or has no argument of this name."
    );

    public static readonly DiagnosticKind WrongType = new(
        "CIM1108",
        Severity.Error,
        "Wrong kind of value",
        "Arithmetic needs numbers, and a condition needs a comparison. Text and factors can be compared, but not computed with."
    );

    public static readonly DiagnosticKind Misplaced = new(
        "CIM1109",
        Severity.Error,
        "Out of place",
        "This construct has a meaning only elsewhere: `offset`, `poly` and random terms as terms of a formula, `cbind` and `Surv` on "
            + "its left side, and statements about data in the model file itself rather than in an import."
    );

    public static readonly DiagnosticKind UnusedCluster = new(
        "CIM1110",
        Severity.Warning,
        "Unused cluster",
        "Declaring a cluster does not put it in the model. A response has components on a cluster only through a term such as `(1 | "
            + "id)`."
    );

    public static readonly DiagnosticKind BadTerm = new(
        "CIM1201",
        Severity.Error,
        "Not a term",
        "In a formula, operators combine terms and do no arithmetic, and the only numbers are 0 and 1 for the intercept. Put "
            + "arithmetic inside `I()`."
    );

    public static readonly DiagnosticKind BadCluster = new(
        "CIM1202",
        Severity.Error,
        "Not a cluster",
        "A cluster is a column or a `let`, or several joined by `:` or `/`. A `random` statement must name a cluster that some formula "
            + "uses."
    );

    public static readonly DiagnosticKind RepeatedComponent = new(
        "CIM1203",
        Severity.Error,
        "The same random component twice",
        "Two terms give one response the same component on one cluster, and their variances cannot be told apart. A term such as `(x | "
            + "g)` includes an intercept unless it is written `(0 + x | g)`."
    );

    public static readonly DiagnosticKind ResponseAsTerm = new(
        "CIM1204",
        Severity.Error,
        "The response explains itself",
        "The left side of the formula is also one of its terms, which would fit perfectly and mean nothing."
    );

    public static readonly DiagnosticKind FamilyMismatch = new(
        "CIM1205",
        Severity.Error,
        "Does not suit the family",
        "Trials, `cbind` and `Surv` need a family of proportions, and a unit needs one of angles. A family that fixes its dispersion "
            + "takes no other, and a link must be defined on means that the family allows."
    );

    public static readonly DiagnosticKind IdlePower = new(
        "CIM1206",
        Severity.Warning,
        "A power that does nothing",
        "In a formula `^` forms interactions, as in R, and a single variable has none: `x^2` is just `x`. Its square is `I(x^2)`."
    );
}
