using CondInf.Compiler.Algebra;
using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>
/// What the blocks of families, links and distributions have in common: parameters, lets, and clauses that hold
/// mathematics.
/// </summary>
internal sealed class DeclarationBody
{
    private const int MaxParameters = 8;

    private readonly DeclarationSyntax declaration;
    private readonly Reporter reporter;
    private readonly int errorsBefore;

    public DeclarationBody(DeclarationSyntax declaration, Reporter reporter, params string[] listed)
    {
        this.declaration = declaration;
        this.reporter = reporter;
        errorsBefore = reporter.ErrorCount;
        Graph = new Graph(declaration.Name.Span);
        Math = new MathChecker(Graph);
        Clauses = Settings.OfBlock(declaration.Block, reporter, listed);
    }

    public Graph Graph { get; }

    public MathChecker Math { get; }

    public Settings Clauses { get; }

    public string Text => declaration.Span.Source.Text[declaration.Span.Start..declaration.Block!.Span.End];

    public bool IsSound => reporter.ErrorCount == errorsBefore;

    /// <summary>As if some clauses had never been written, nor the space before them.</summary>
    public string TextWithout(string[] keywords)
    {
        string text = Text;
        foreach (var clause in declaration.Block!.Clauses.Reverse())
        {
            int start = clause.Span.Start - declaration.Span.Start;
            if (Array.IndexOf(keywords, clause.Keyword.Text) >= 0)
                text = text[..start].TrimEnd() + text[(start + clause.Span.Length)..];
        }
        return text;
    }

    public void Define(string name, Symbol symbol, Interval range) => Math.Define(name, Graph.Variable(symbol, range));

    public Node? Formula(string clause, string? barred = null) =>
        Clauses[clause] is { } value ? reporter.Try(() => Math.Check(value, barred)) : null;

    public void ForEach(string keyword, Action<ClauseSyntax> read) =>
        ListedClause.Each(declaration.Block, keyword, reporter, read);

    public List<ParameterIr> DefineParameters()
    {
        List<ParameterIr> parameters = [];
        ForEach("parameter", clause =>
        {
            if (parameters.Count == MaxParameters)
                throw new DiagnosticException(
                    Limits.Exceeded(
                        clause.Span,
                        "the number of parameters",
                        parameters.Count + 1,
                        MaxParameters,
                        "make some of them constants"
                    )
                );
            var name = Constants.Word(clause.Value);
            var parameter = reporter.Try(() => Parameter(name, clause)) ?? new(name.Text, Ranges.Real, 0);
            Math.Define(name, Graph.Variable(Symbol.Parameter + parameters.Count, parameter.Range));
            parameters.Add(parameter);
        });
        return parameters;
    }

    /// <summary>Each sees the ones above it. A faulty one is still defined, so that its uses are not blamed.</summary>
    public void DefineLets() => ForEach("let", clause =>
        {
            if (clause.Phrases is not [{ Argument: { Name: { } name, Value: var value } }])
                throw Malformed(clause, "let m = 1 / lambda");
            Math.Define(name, reporter.Try(() => Math.Check(value)) ?? Graph.Constant(1));
        });

    /// <summary>Reports a missing clause, unless an earlier fault may be why it seems to be missing.</summary>
    public void Require(bool isPresent, string what, string example)
    {
        if (!isPresent && IsSound)
            reporter.Add(
                DeclarationErrors.MissingClause.At(
                    declaration.Name.Span,
                    $"the {declaration.Keyword} `{declaration.Name.Text}` has no {what}",
                    $"add a clause such as `{example}`"
                )
            );
    }

    public static DiagnosticException Malformed(ClauseSyntax clause, string example) =>
        Reporter.Fail(
            ModelErrors.BadValue,
            clause.Span,
            $"this `{clause.Keyword.Text}` clause is malformed",
            $"write it like `{example}`"
        );

    private static ParameterIr Parameter(NameSyntax name, ClauseSyntax clause)
    {
        clause
            .Phrases[^1]
            .Word.Hole?.Offer(
                "clause",
                clause.Phrases.Length switch
                {
                    2 => ["in"],
                    3 => ["start"],
                    _ => [],
                }
            );
        if (
            clause.Phrases
            is not [
                { Argument.Name: null },
                { Word.Text: "in", Argument.Name: null } within,
                { Word.Text: "start", Argument.Name: null } start,
            ]
        )
            throw Malformed(clause, "parameter df in (4, inf) start 8");
        if (name.Text is "covariance" or "link")
            throw Reporter.Fail(
                ModelErrors.Repeated,
                name.Span,
                $"`{name.Text}` is already the name of an option",
                "choose another name"
            );
        var range = Constants.Interval(within.Argument.Value);
        if (range.IncludesLow || range.IncludesHigh)
            throw Constants.Expected(within.Argument.Value, "an open interval, in round brackets");
        return new(name.Text, range, Constants.Number(start.Argument.Value, name.Text, range));
    }
}
