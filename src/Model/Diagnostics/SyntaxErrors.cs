namespace CondInf.Model.Diagnostics;

/// <summary>CIM10xx: reading and parsing a model file.</summary>
internal static class SyntaxErrors
{
    public static readonly DiagnosticKind Unreadable = new(
        "CIM1001",
        Severity.Error,
        "The model file cannot be read",
        "The file does not exist, may not be read, or is not text. The path of an import is relative to the file that imports it."
    );

    public static readonly DiagnosticKind Unexpected = new(
        "CIM1002",
        Severity.Error,
        "Unexpected text",
        "The statement cannot go on in this way. Often an operator is missing, or a name with a space in it lacks its backticks."
    );

    public static readonly DiagnosticKind Incomplete = new(
        "CIM1003",
        Severity.Error,
        "Incomplete statement",
        "The statement ends too early. A statement goes on to the next line only inside brackets or after an operator."
    );

    public static readonly DiagnosticKind Unclosed = new(
        "CIM1004",
        Severity.Error,
        "Unclosed bracket or quote",
        "Every bracket and brace needs its partner, and a quote must end on the line where it starts."
    );

    public static readonly DiagnosticKind UnknownStatement = new(
        "CIM1005",
        Severity.Error,
        "Unknown statement",
        "Each statement starts with a keyword, such as `data`, `let` or `response`. Keywords are in lower case."
    );

    public static readonly DiagnosticKind CurlyQuote = new(
        "CIM1006",
        Severity.Error,
        "Curly quotes",
        "Word processors and mail programs replace straight quotes with curly ones. Type the quotes again in a text editor."
    );

    public static readonly DiagnosticKind StrayCharacter = new(
        "CIM1007",
        Severity.Error,
        "Stray character",
        "This character is no part of the language. A column whose name holds it is written between backticks."
    );

    public static readonly DiagnosticKind TooLarge = new(
        "CIM1008",
        Severity.Error,
        "Past a limit",
        "The size of a model, its nesting, the expansion of its formulas and the size of its derivatives have limits far above real "
            + "use, so that a slip cannot exhaust time or memory. The message gives the size that was asked for."
    );
}
