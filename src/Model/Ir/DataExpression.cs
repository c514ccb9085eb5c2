using CondInf.Model.Diagnostics;

namespace CondInf.Model.Ir;

/// <summary>A value for each row of the data.</summary>
internal abstract record DataExpression(SourceSpan Span);

/// <summary>A <c>let</c> of that name, or else a column of the data.</summary>
internal sealed record NameExpression(string Name, SourceSpan Span) : DataExpression(Span);

/// <summary>A constant. TRUE and FALSE are 1 and 0, and NA is NaN.</summary>
internal sealed record NumberExpression(double Value, SourceSpan Span) : DataExpression(Span);

internal sealed record TextExpression(string Value, SourceSpan Span) : DataExpression(Span);

/// <summary>An operator or function with the right number of arguments. <c>I(x)</c> is just <c>x</c>.</summary>
internal sealed record CallExpression(DataFunction Function, ImmutableArray<DataExpression> Arguments, SourceSpan Span)
    : DataExpression(Span);

internal enum DataFunction
{
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Negate,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    And,
    Or,
    Not,
    IfElse,
    IsMissing,
    Log,
    Log2,
    Log10,
    Log1p,
    Exp,
    Sqrt,
    Abs,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Floor,
    Ceiling,
    Round,
    Min,
    Max,

    /// <summary>The argument's values as categories.</summary>
    Factor,

    /// <summary>Centred, and divided by the standard deviation.</summary>
    Scale,

    /// <summary>
    /// Orthogonal polynomials: several columns, so only a whole variable of a formula. The second argument is the
    /// degree, a constant.
    /// </summary>
    Poly,

    /// <summary><c>poly(x, n, raw = TRUE)</c></summary>
    RawPoly,

    // Statistics of the first argument's values that are not missing, within the levels of any further arguments.
    Mean,
    StandardDeviation,
    Minimum,
    Maximum,
    Median,

    /// <summary>With the divisor n - 1, as <c>scale</c> takes it.</summary>
    RootMeanSquare,

    /// <summary>
    /// Of a value, a number of rows, what orders the rows (NA for the order of the file), and the keys of any levels.
    /// </summary>
    Lag,

    /// <summary>A factor, and then as text all its labels in order.</summary>
    Levels,

    /// <summary>A factor, and then as text a new label for each of its levels.</summary>
    Relabel,

    /// <summary>A factor, and as text the level to put first.</summary>
    Relevel,

    /// <summary>A factor, and as text the name of a <see cref="ContrastKind"/>.</summary>
    Contrasts,

    /// <summary>The text that joins the labels, and then the factors.</summary>
    Interaction,

    /// <summary>
    /// A number; whether intervals are closed on the right; whether the outermost is closed at both ends; the digits of
    /// the labels; and then the breaks, each the same in every row.
    /// </summary>
    Cut,

    /// <summary>
    /// <c>ns</c>, a whole variable like <see cref="Poly"/>: a number; and as constants its columns, the degree, whether
    /// it spans the intercept, the two boundary knots (NA to take the range), and any interior knots.
    /// </summary>
    [AddedInFormat(3)]
    NaturalSpline,

    /// <summary><c>bs</c>, with the arguments of <see cref="NaturalSpline"/>.</summary>
    [AddedInFormat(3)]
    BSpline,

    /// <summary>
    /// <c>s</c>: a number, the number of knots, as text the name of its curve, and any <c>by</c>. It opens a term of
    /// its own, whose only other variable is that <c>by</c>.
    /// </summary>
    [AddedInFormat(3)]
    Smooth,
}
