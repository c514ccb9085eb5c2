using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>A syntax tree to a model. Every statement is checked whatever became of the others.</summary>
/// <param name="opened">The text of an import, where that is not to be read from disk.</param>
internal sealed class ModelChecker(FileSyntax file, Func<string, SourceText?>? opened = null)
{
    private readonly Reporter reporter = new();

    public Library Library => field ??= new(file, reporter, opened);

    public CheckedModel Check()
    {
        reporter.Add(file.Diagnostics);
        var clusters = new Clusters(reporter);
        All<ClusterSyntax>().ForEach(clusters.Declare);
        var lets = new Lets(reporter, clusters.Lineage);
        lets.Check(file.Statements);
        var scope = new Scope(reporter, Library, lets.Expressions, clusters);

        int errors = reporter.ErrorCount;
        var responses = Responses(scope);
        scope.Structures.Apply(responses);
        bool areFormulasSound = file.Diagnostics.IsEmpty && reporter.ErrorCount == errors;
        foreach (var statement in areFormulasSound ? All<CorrelateSyntax>() : [])
            reporter.Try(() =>
            {
                responses = Correlations.Apply(statement, responses);
            });
        var randoms = new RandomStatements(scope, responses);
        All<RandomSyntax>().ForEach(statement => randoms.Check(statement, areFormulasSound));
        if (areFormulasSound)
            scope.Clusters.ReportUnused();

        var data = Single<DataSyntax>("data") is { } source ? DataStatement.Check(source, reporter) : null;
        var method = Single<MethodSyntax>("method") is { } chosen
            ? reporter.Try(() => MethodStatement.Check(chosen, reporter))
            : null;
        var filters = Filters(scope);
        var ir = new ModelIr(
            data,
            [.. lets.Ordered],
            filters,
            Factors(),
            [.. scope.Clusters.Used],
            responses,
            method ?? new(MethodKind.Auto)
        )
        {
            Reshape = Single<ReshapeSyntax>("reshape") is { } wide
                ? reporter.Try(() => ReshapeStatement.Check(wide, All<LetSyntax>()))
                : null,
        };
        var simulation = new SimulationChecker(ir, reporter, areFormulasSound).Check(
            Single<DesignSyntax>("design"),
            All<TruthSyntax>(),
            Single<StudySyntax>("study")
        );
        return new(reporter.InOrder(file.Source), ir with { Simulation = simulation }, [.. scope.Units]);
    }

    private ImmutableArray<ResponseIr> Responses(Scope scope)
    {
        var statements = All<ResponseSyntax>();
        if (statements.Count == 0 && file.Diagnostics.IsEmpty)
            reporter.Add(
                ModelErrors.NoResponse.At(
                    new(file.Source, 0, 0),
                    "the model has no response",
                    "add one, such as `response y ~ x + (1 | id) { family gaussian }`"
                )
            );
        if (statements.Count > Limits.Responses)
        {
            reporter.Add(
                Limits.Exceeded(
                    statements[^1].Left.Span,
                    "the number of responses",
                    statements.Count,
                    Limits.Responses,
                    "fit them in several models"
                )
            );
            return [];
        }

        List<ResponseIr> responses = [];
        foreach (var statement in statements)
        {
            var response = new ResponseChecker(statement, scope).Check();
            if (responses.Find(earlier => earlier.Name == response.Name) is { } first)
                reporter.Add(Reporter.Twice(response.Span, $"the response `{response.Name}`", first.Span));
            responses.Add(response);
        }
        return [.. responses];
    }

    private ImmutableArray<DataExpression> Filters(Scope scope)
    {
        List<DataExpression> filters = [];
        foreach (var where in All<WhereSyntax>())
            reporter.Try(() => filters.Add(scope.Expressions.Check(where.Condition).AsFilter().Value));
        return [.. filters];
    }

    private ImmutableArray<FactorIr> Factors()
    {
        Dictionary<string, FactorIr> factors = [];
        foreach (var factor in All<FactorSyntax>().SelectMany(statement => FactorStatement.Check(statement, reporter)))
        {
            if (!factors.TryAdd(factor.Name, factor))
                reporter.Add(Reporter.Twice(factor.Span, $"the factor `{factor.Name}`", factors[factor.Name].Span));
        }
        return [.. factors.Values];
    }

    private T? Single<T>(string keyword)
        where T : StatementSyntax
    {
        var statements = All<T>();
        for (int i = 1; i < statements.Count; i++)
            reporter.Add(Reporter.Twice(statements[i].Span, $"`{keyword}`", statements[0].Span));
        return statements.Count > 0 ? statements[0] : null;
    }

    private List<T> All<T>() => [.. file.Statements.OfType<T>()];
}
