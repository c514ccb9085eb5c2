using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>The <c>study</c> block: its grid, its fits, and the number and the seed of its replicates.</summary>
internal sealed class StudyChecker(StudySyntax study, Reporter reporter)
{
    private readonly List<AnalysisIr> analyses = [];

    public Grid Grid { get; } = new(reporter);

    /// <param name="own">The model's method, which serves if the study names no fit.</param>
    public StudyIr Check(MethodIr own)
    {
        var replicates = StudyIr.DefaultReplicates;
        var seed = 1;
        var block = Settings.OfBlock(study.Block, reporter, "vary", "fit");
        block.Read("replicates", value => replicates = Constants.Whole(value, 2, StudyIr.MaxReplicates));
        block.Read("seed", value => seed = Constants.Whole(value, 0, int.MaxValue));
        block.Finish();
        ListedClause.Each(study.Block, "vary", reporter, Vary);
        ListedClause.Each(study.Block, "fit", reporter, Fit);
        return new(
            analyses.Count > 0 ? [.. analyses] : [new(own.Kind.Name(), null, null, study.Span)],
            replicates,
            seed,
            study.Span
        );
    }

    private void Vary(ClauseSyntax clause)
    {
        Grid.Add(ListedClause.Name(clause, "vary n = (10, 50, 100)"), clause.Value);
        ListedClause.Tail(clause);
    }

    private void Fit(ClauseSyntax clause)
    {
        if (clause.Phrases[0].Argument.Name is { } misplaced)
            throw Reporter.Fail(
                SyntaxErrors.Unexpected,
                misplaced.Span,
                $"unexpected `{misplaced.Text} =`",
                "name a fit at its end, as in `fit pql as quick`"
            );
        string? path = (clause.Value as TextSyntax)?.Value;
        if (path is not null && string.IsNullOrWhiteSpace(path))
            throw Constants.Expected(clause.Value, "the name of a model file");
        var tail = path is null ? ListedClause.Tail(clause, "as") : ListedClause.Tail(clause, "as", "by");
        var method = path is null ? clause.Value : tail[1];
        var checkedMethod = method is null ? null : Method(method);

        string?[] parts = [Path.GetFileNameWithoutExtension(path), method is null ? null : Deparser.Print(method)];
        string name = tail[0] is { } label ? Constants.Word(label).Text : string.Join(" by ", parts.OfType<string>());
        if (analyses.Find(earlier => earlier.Name == name) is { } first)
            throw new DiagnosticException(Reporter.Twice(clause.Span, $"the fit `{name}`", first.Span));
        analyses.Add(new(name, path, checkedMethod, clause.Value.Span));
    }

    private MethodIr Method(ExpressionSyntax value)
    {
        Reporter.RequireShallow(value);
        return value switch
        {
            NameSyntax name => MethodStatement.Check(new(name, [], value.Span), reporter),
            CallSyntax call => MethodStatement.Check(new(call.Function, call.Arguments, value.Span), reporter),
            _ => throw Constants.Expected(
                value,
                "one method or one model file for each `fit`, as in `fit pql` or `fit \"other.cim\" by pql`"
            ),
        };
    }
}
