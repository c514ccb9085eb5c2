namespace CondInf.Compiler.Checking;

/// <summary>What is known of a value without the data. A column may turn out to be anything.</summary>
internal enum ValueKind
{
    Unknown,
    Number,
    Condition,
    Text,
    Factor,
}

/// <param name="Size">The nodes that a walk over the expression visits, which counts a shared part each time.</param>
internal sealed record Typed(DataExpression Value, ValueKind Kind, bool IsConstant, int Size = 1)
{
    public bool HasLag { get; init; }

    public static Typed Number(double value, SourceSpan span) =>
        new(new NumberExpression(value, span), ValueKind.Number, IsConstant: true);

    public static Typed Call(DataFunction function, ValueKind kind, SourceSpan span, params Typed[] arguments)
    {
        int size = 1;
        foreach (var argument in arguments)
            size += argument.Size;
        if (size > Limits.ExpressionSize)
            throw new DiagnosticException(
                Limits.Exceeded(
                    span,
                    "the number of operations in this expression",
                    size,
                    Limits.ExpressionSize,
                    "name its parts with `let`"
                )
            );
        return new(
            new CallExpression(function, [.. arguments.Select(argument => argument.Value)], span),
            kind,
            arguments.All(argument => argument.IsConstant),
            size
        )
        {
            HasLag = Array.Exists(arguments, argument => argument.HasLag),
        };
    }

    public static Typed Arithmetic(DataFunction function, SourceSpan span, params Typed[] arguments) =>
        Call(function, ValueKind.Number, span, Array.ConvertAll(arguments, argument => argument.AsNumber()));

    /// <summary>Joins many values by an associative function, in a tree of the least depth.</summary>
    public static Typed Balanced(DataFunction function, ValueKind kind, SourceSpan span, ReadOnlySpan<Typed> items) =>
        items.Length == 1
            ? items[0]
            : Call(
                function,
                kind,
                span,
                Balanced(function, kind, span, items[..(items.Length / 2)]),
                Balanced(function, kind, span, items[(items.Length / 2)..])
            );

    public Typed AsNumber() =>
        Kind switch
        {
            ValueKind.Text => throw Mismatch(
                "is text, not a number",
                Value is TextExpression
                    ? "to name a column, leave out the quotes or use backticks"
                    : "compare it instead, as in `sex == \"f\"`"
            ),
            ValueKind.Factor => throw Mismatch("is a factor, not a number", "compute with the column itself"),
            _ => this,
        };

    public Typed AsCondition() =>
        Kind is ValueKind.Condition or ValueKind.Unknown
            ? this
            : throw Mismatch("is not a condition", "compare it with something, as in `age >= 18`");

    /// <summary>A lag counts the rows that <c>where</c> keeps, so it cannot choose them.</summary>
    public Typed AsFilter() =>
        !HasLag
            ? AsCondition().AsVarying()
            : throw Reporter.Fail(
                ModelErrors.Misplaced,
                Value.Span,
                "`where` cannot use `lag`, which counts only the rows that `where` keeps",
                "rows without a lag are left out anyway; to leave out others, make the response `ifelse(condition, y, NA)`"
            );

    public Typed AsVarying() =>
        !IsConstant
            ? this
            : throw Mismatch(
                Value is TextExpression ? "is text, not a column" : "is the same in every row",
                Value is TextExpression
                    ? "leave out the quotes, or use backticks"
                    : "use a column of the data; one named `pi`, `TRUE` or `NA` needs backticks"
            );

    private DiagnosticException Mismatch(string fault, string cure) =>
        Reporter.Fail(ModelErrors.WrongType, Value.Span, $"`{Constants.Brief(Value.Span)}` {fault}", cure);
}
