using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>A clause <c>name ~ formula start value</c>, expanded.</summary>
internal sealed record WrittenPredictor(
    NameSyntax Name,
    FormulaIr Fixed,
    ImmutableArray<DataExpression> Offsets,
    ImmutableArray<RandomTermIr> Random,
    ExpressionSyntax? Start
)
{
    /// <summary>Those of a response, in the order of the text.</summary>
    public static List<WrittenPredictor> All(ResponseSyntax response, Scope scope)
    {
        List<WrittenPredictor> written = [];
        foreach (var clause in (response.Block?.Clauses ?? []).Where(clause => clause.IsFormula))
        {
            var name = clause.Keyword;
            if (written.Find(earlier => earlier.Name.Text == name.Text) is { } first)
                scope.Reporter.Add(Reporter.Twice(name.Span, $"the formula of `{name.Text}`", first.Name.Span));
            else
                written.Add(Of(clause, scope));
        }
        return written;
    }

    /// <param name="range">That of the parameter. The start is written on the parameter's own scale.</param>
    public PredictorIr Lower(PredictorRole role, Interval range, double? start, Reporter reporter)
    {
        if (Start is not null)
            reporter.Try(() => start = Constants.Number(Start, "start", range));
        return new(Name.Text, role, Fixed, Offsets, range, start is { } value ? OnLine(value, range) : null, Name.Span);
    }

    /// <summary>The formula <c>~ 1</c>.</summary>
    public static WrittenPredictor Constant(string name, SourceSpan span) =>
        new(new(name, IsQuoted: false, span), new(HasIntercept: true, []), [], [], null);

    private static double OnLine(double value, Interval range)
    {
        if (range.IsWholeLine)
            return value;
        double fromLow = double.IsFinite(range.Low) ? Math.Log(value - range.Low) : 0;
        return fromLow - (double.IsFinite(range.High) ? Math.Log(range.High - value) : 0);
    }

    private static WrittenPredictor Of(ClauseSyntax clause, Scope scope)
    {
        var reporter = scope.Reporter;
        int errors = reporter.ErrorCount;
        var (formula, offsets, bars) = scope.Expand(clause.Value);
        ImmutableArray<RandomTermIr> random = [];
        reporter.Try(() =>
        {
            random = new RandomTerms(scope).Expand(bars);
        });
        if (
            formula is { HasIntercept: false, Terms.IsEmpty: true }
            && offsets.IsEmpty
            && bars.IsEmpty
            && reporter.ErrorCount == errors
        )
            reporter.Add(
                ModelErrors.BadTerm.At(
                    clause.Value.Span,
                    $"the formula of `{clause.Keyword.Text}` is empty",
                    "write `1` for one value in all rows, or remove the clause"
                )
            );
        var tail = reporter.Try(() => ListedClause.Tail(clause, "start"));
        return new(clause.Keyword, formula, offsets, random, tail?[0]);
    }
}
