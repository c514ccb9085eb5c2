using System.Globalization;

namespace CondInf.Compiler;

/// <summary>
/// Bounds, far above real use, that keep the time, memory and stack of a compilation small. docs/language.md lists
/// them.
/// </summary>
internal static class Limits
{
    public const int FileBytes = 1_000_000;
    public const int Statements = 5_000;
    public const int Brackets = 50;
    public const int ExpressionDepth = 250;
    public const int ExpressionSize = 100_000;
    public const int Imports = 100;
    public const int FormulaTerms = 5_000;
    public const int FormulaWork = 10_000_000;
    public const int RandomTerms = 200;
    public const int Clusters = 200;
    public const int ClusterKeys = 50;
    public const int Responses = 200;
    public const int PolynomialDegree = 25;
    public const int CurveNames = 12;
    public const int CurveColumns = 24;
    public const int Intervals = 100;
    public const int Clauses = 200;
    public const int Declarations = 100;
    public const int Operations = 20_000;
    public const int AlgebraWork = 2_000_000;
    public const int Scenarios = 1_000;
    public const int DesignRows = 100_000_000;
    public const int Errors = 100;

    public static Diagnostic Exceeded(SourceSpan? span, string what, double size, int limit, string cure) =>
        SyntaxErrors.TooLarge.At(
            span,
            string.Create(CultureInfo.InvariantCulture, $"{what} is {size:N0}, and the limit is {limit:N0}"),
            cure
        );
}
