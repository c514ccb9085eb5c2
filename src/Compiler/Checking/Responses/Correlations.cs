using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>Checks the clause <c>correlation</c> and the statement <c>correlate</c>.</summary>
internal static class Correlations
{
    private static readonly string[] Kinds = ["ar1", "exponential", "unstructured"];

    /// <summary><c>ar1(time | id)</c></summary>
    public static CorrelationIr OfClause(ExpressionSyntax value, ResponseIr response, Scope scope)
    {
        var function = value is CallSyntax call ? call.Function : Constants.Word(value);
        function.Hole?.Offer("correlation", Kinds);
        if (!Kinds.Contains(function.Text))
            throw Reporter.Unknown(ModelErrors.BadValue, "correlation", function, Kinds);
        if (value is not CallSyntax { Arguments: [{ Name: null, Value.Bare: BinarySyntax { Operator: "|" } bar }] })
        {
            // An editor may ask about a time that has no bar yet.
            if (value is CallSyntax { Arguments: [{ Value: NameSyntax lone }] })
                lone.Hole?.OfferVariables();
            throw Fail(
                value.Span,
                $"`{function.Text}` takes a time and a grouping, with a bar between them",
                $"write it like `correlation {function.Text}(visit | id)`"
            );
        }
        RequireOneObservation(response, value.Span);
        var within = scope.Clusters.Grouping(bar.Right);
        var time =
            bar.Left.Bare is NameSyntax
                ? scope.Expressions.CheckVariable(bar.Left)
                : scope.Expressions.Check(bar.Left).AsVarying();
        return new CorrelationIr(
            Enum.Parse<CorrelationKind>(function.Text, ignoreCase: true),
            [response.Name],
            new VariableIr(Deparser.Print(bar.Left.Bare), time.Value),
            within,
            value.Span
        );
    }

    /// <summary>The responses, with the statement's correlation given to those that it names.</summary>
    public static ImmutableArray<ResponseIr> Apply(CorrelateSyntax statement, ImmutableArray<ResponseIr> responses)
    {
        Dictionary<string, SourceSpan> named = [];
        foreach (var item in statement.Responses)
        {
            var response = Find(item, responses);
            if (!named.TryAdd(response.Name, item.Span))
                throw new DiagnosticException(Reporter.Twice(item.Span, $"`{response.Name}`", named[response.Name]));
            RequireOneObservation(response, item.Span);
            if (response.Correlation is { } other)
                throw Fail(
                    item.Span,
                    $"`{response.Name}` already takes part in `{other.Text}`",
                    other.Time is null
                        ? "name all the responses in one `correlate`"
                        : "keep one of the two; a random slope can stand in for the correlation over time"
                );
        }
        if (named.Count < 2)
            throw Fail(statement.Span, "`correlate` needs two responses or more", "write it like `correlate a, b`");

        string[] names = [.. responses.Select(response => response.Name).Where(named.ContainsKey)];
        var correlation = new CorrelationIr(CorrelationKind.Responses, [.. names], null, null, statement.Span);
        return [.. responses.Select(own => named.ContainsKey(own.Name) ? own with { Correlation = correlation } : own)];
    }

    private static ResponseIr Find(ExpressionSyntax item, ImmutableArray<ResponseIr> responses)
    {
        Reporter.RequireShallow(item);
        var name = item as NameSyntax ?? new NameSyntax(Deparser.Print(item), IsQuoted: false, item.Span);
        var names = responses.Select(response => response.Name);
        name.Hole?.Offer("response", names);
        return responses.FirstOrDefault(response => response.Name == name.Text)
            ?? throw Reporter.Unknown(CorrelationProblems.BadCorrelation, "response", name, names);
    }

    private static void RequireOneObservation(ResponseIr response, SourceSpan span)
    {
        if (response.Outcome is SurvivalOutcome)
            throw Fail(
                span,
                $"`{response.Name}` has an observation for each period, and so no one residual in a row",
                "tie it to the others by a random term"
            );
    }

    private static DiagnosticException Fail(SourceSpan span, string message, string cure) =>
        Reporter.Fail(CorrelationProblems.BadCorrelation, span, message, cure);
}
