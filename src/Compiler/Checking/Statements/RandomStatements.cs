using CondInf.Compiler.Algebra;
using CondInf.Compiler.Emit;
using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>Gives clusters their distributions and the structures of their covariances.</summary>
internal sealed class RandomStatements(Scope scope, ImmutableArray<ResponseIr> responses)
{
    private readonly Dictionary<int, SourceSpan> described = [];

    /// <param name="areFormulasSound">If not, a cluster that seems unused may stand in a faulty formula.</param>
    public void Check(RandomSyntax statement, bool areFormulasSound)
    {
        var reporter = scope.Reporter;
        var options = Settings.OfOptions(statement.Options, reporter);
        CovarianceIr? covariance = null;
        options.Read("covariance", value => covariance = Covariance(value));
        if (options["covariance"] is CallSyntax structure)
            OfferParts(structure);
        var relation = Relation(options);
        var mixture = reporter.Try(() => Mixture(statement.Distribution, options));
        if (relation is not null && mixture is not null)
            reporter.Add(
                RelationProblems.Misplaced.At(
                    statement.Distribution.Span,
                    $"levels that a {relation.Noun} relates cannot have `{mixture.Name}` components",
                    "use `normal`"
                )
            );

        foreach (
            int index in (areFormulasSound ? reporter : new Reporter()).Try(() =>
                scope.Clusters.Find(statement.Cluster)
            ) ?? []
        )
        {
            var cluster = scope.Clusters.Used[index];
            if (covariance is not null && scope.Structures.TermOn(index) is { } term)
                reporter.Add(Reporter.Twice(statement.Span, $"the covariance of `{cluster.Name}`", term));
            if (described.TryAdd(index, statement.Span))
                scope.Clusters.Used[index] = cluster with
                {
                    Covariance = covariance ?? cluster.Covariance,
                    Mixture = mixture,
                    Relation = relation,
                };
            else
                reporter.Add(
                    Reporter.Twice(statement.Cluster.Span, $"the distribution of `{cluster.Name}`", described[index])
                );
        }
    }

    private static RelationIr? Relation(Settings options)
    {
        RelationIr? found = null;
        foreach (var (kind, option) in RelationIr.Options.Index())
        {
            options.Read(option, value =>
            {
                if (value is not TextSyntax { Value: not "-" } path || string.IsNullOrWhiteSpace(path.Value))
                    throw Constants.Expected(value, "the path of a file, in quotes");
                if (found is not null)
                    throw Reporter.Fail(
                        RelationProblems.Misplaced,
                        value.Span,
                        $"the levels have both a {found.Noun} and `{option}`",
                        "keep one; for the other, copy the column with `let` and make that a second cluster"
                    );
                found = new RelationIr((RelationKind)kind, path.Value, value.Span);
            });
        }
        return found;
    }

    private void OfferParts(CallSyntax structure)
    {
        structure.Function.Hole?.Offer(
            "parameter",
            structure.Function.Text switch
            {
                "graph" => ["a -- b", "..."],
                "factors" => ["count"],
                _ => [],
            }
        );
        if (structure is not { Function.Text: "graph", Arguments: [.., var last] })
            return;
        var node = last.Value is BinarySyntax { Right: UnarySyntax edge } ? edge.Operand : last.Value;
        (node as NameSyntax)?.Hole?.Offer("response", responses.Select(response => response.Name));
    }

    private MixtureIr? Mixture(NameSyntax name, Settings options)
    {
        if (scope.Library.IsNormal(name))
        {
            options.Finish();
            return null;
        }
        if (scope.Library.Find("distribution", name) is not ScaleLawDefinition law)
            return null;

        List<MixtureParameterIr> parameters = [];
        foreach (var parameter in law.Parameters)
        {
            double? given = null;
            options.Read(parameter.Name, value => given = Constants.Number(value, parameter.Name, parameter.Range));
            parameters.Add(new(parameter, given));
        }
        options.Finish();
        return new(law.Name, [.. parameters], scope.Need(new LawUnit(law)));
    }

    private static CovarianceIr Covariance(ExpressionSyntax value) =>
        Constants.Offering(value, "structure", "factors", "graph") switch
        {
            CallSyntax { Function.Text: "factors", Arguments: [{ Name: null } count] } => new(
                CovarianceKind.Factors,
                Constants.Whole(count.Value, 1, Limits.Responses)
            ),
            CallSyntax { Function.Text: "graph" } graph => new(CovarianceKind.Graph)
            {
                Edges = [.. graph.Arguments.SelectMany(Edges)],
            },
            CallSyntax { Function.Text: "ar1" or "exchangeable" } call => Covariance(call.Function) with
            {
                SharesVariance =
                    Arguments.Match(call, 0, "variance")[0] is { } variance
                    && Constants.Choice(variance, "separate", "shared") == 1,
            },
            NameSyntax { Text: "graph" } => throw Constants.Expected(
                value,
                "a graph with its edges: graph(a -- b, b -- c)"
            ),
            CallSyntax or NameSyntax { Text: "factors" } => throw Constants.Expected(
                value,
                "unstructured, diagonal, exchangeable, ar1, or factors with their number: factors(2)"
            ),
            _ => new((CovarianceKind)Constants.Choice(value, "unstructured", "diagonal", "exchangeable", "ar1")),
        };

    /// <summary>A path <c>a -- b -- c</c>, which parses as a difference of negations.</summary>
    private static IEnumerable<(GraphNode, GraphNode)> Edges(ArgumentSyntax argument)
    {
        Reporter.RequireShallow(argument.Value);
        List<GraphNode> path = [];
        var rest = argument.Value;
        for (; rest is BinarySyntax { Operator: "-", Right: UnarySyntax { Operator: "-" } last } link; rest = link.Left)
            path.Insert(0, Node(last.Operand));
        path.Insert(0, Node(rest));
        if (path.Count < 2 || argument.Name is not null)
            throw Constants.Expected(argument.Name ?? argument.Value, "an edge between two responses, such as a -- b");

        var edges = path.Zip(path.Skip(1)).ToList();
        foreach (var (first, second) in edges)
        {
            if (first.Response == second.Response)
                throw Reporter.Fail(
                    ModelErrors.BadValue,
                    second.Span,
                    $"this edge joins `{first.Response}` to itself",
                    "remove it: the terms of one response may always correlate"
                );
        }
        return edges;
    }

    private static GraphNode Node(ExpressionSyntax node) =>
        new(node.Bare is NameSyntax name ? name.Text : Deparser.Print(node.Bare), node.Span);
}
