using Antlr4.Runtime;
using CondInf.Compiler.Checking;

namespace CondInf.Lsp.Names;

/// <summary>
/// Finds what each word of a file means, from its place in the tree. A line that did not parse is judged by its tokens.
/// </summary>
internal sealed partial class NameIndex
{
    private readonly ModelIr model;
    private readonly Library library;
    private readonly Dictionary<int, Occurrence> found = [];
    private readonly Dictionary<string, SourceSpan> variables = [],
        settings = [];

    private NameIndex(ModelIr model, Library library)
    {
        this.model = model;
        this.library = library;
    }

    /// <summary>In the order of the text.</summary>
    public static List<Occurrence> Of(FileSyntax syntax, List<IToken> tokens, ModelIr model, Library library)
    {
        var index = new NameIndex(model, library);
        foreach (var statement in syntax.Statements.OrderBy(statement => statement is not LetSyntax))
            index.Declare(statement);
        foreach (var statement in syntax.Statements)
            index.Visit(statement);
        index.AddRemainingWords(syntax.Source, tokens);
        return [.. index.found.Values.OrderBy(name => name.Span.Start)];
    }

    private void Declare(StatementSyntax statement)
    {
        if (statement is LetSyntax let)
            variables.TryAdd(let.Name.Text, let.Name.Span);
        foreach (var name in (statement as ReshapeSyntax)?.NewNames ?? [])
            variables.TryAdd(name.Text, name.Span);
        foreach (
            var name in statement is DesignSyntax or StudySyntax
                ? statement.Clauses().Select(clause => clause.Defined()).OfType<NameSyntax>()
                : []
        )
            (statement is StudySyntax ? settings : variables).TryAdd(name.Text, name.Span);
    }

    private void Visit(StatementSyntax statement)
    {
        Predictors(statement);
        switch (statement)
        {
            case DataSyntax data:
                Options(data.Options, null);
                break;
            case ReshapeSyntax reshape:
                Add(new NameSyntax("by", IsQuoted: false, reshape.By), Role.Keyword);
                Names(reshape.Labels, name => Add(name, Role.Constant));
                foreach (var stack in reshape.Stacks)
                    Names(stack.Value, name => Add(name, Role.Variable));
                break;
            case LetSyntax let:
                Variables(let.Name);
                Variables(let.Value);
                break;
            case WhereSyntax where:
                Variables(where.Condition);
                break;
            case FactorSyntax factor:
                factor.Names.ToList().ForEach(name => Variables(name));
                foreach (var (keyword, value) in factor.Options)
                {
                    Add(keyword!, Role.Keyword);
                    Names(value, name => Add(name, keyword!.Text == "contrasts" ? Role.Choice : Role.Constant));
                }
                break;
            case ClusterSyntax cluster:
                Variables(cluster.Name, Role.Cluster);
                Variables(cluster.Parent, Role.Cluster);
                break;
            case ResponseSyntax { IsCurve: true } curve:
                Variables(curve.Left);
                Variables(curve.Right);
                break;
            case ResponseSyntax response:
                Variables(response.Left);
                Formula(response.Right);
                break;
            case RandomSyntax random:
                Variables(random.Cluster, Role.Cluster);
                Options(random.Options, Declared(random.Distribution, Role.Distribution));
                break;
            case CorrelateSyntax correlate:
                correlate.Responses.ToList().ForEach(response => Variables(response));
                break;
            case MethodSyntax method:
                Add(method.Name, Role.Method);
                Options(method.Options, null);
                break;
            case TruthSyntax truth:
                Variables(
                    truth.Subject,
                    model.Clusters.Any(cluster => cluster.Name == Subject(truth)) ? Role.Cluster : Role.Variable
                );
                break;
            case DeclarationSyntax declaration:
                Add(declaration.Name, Enum.Parse<Role>(declaration.Keyword, ignoreCase: true), declaration.Name.Span);
                break;
        }
        foreach (var clause in statement.Clauses())
        {
            foreach (var phrase in clause.Phrases.Skip(clause.IsFormula ? 1 : 0))
                Phrase(statement, phrase);
        }
    }

    private void Formula(ExpressionSyntax formula)
    {
        var calls = formula.Nodes().OfType<CallSyntax>().Where(call => !Bar.IsStructure(call.Function.Text)).ToList();
        foreach (
            var bar in formula
                .Nodes()
                .OfType<BinarySyntax>()
                .Where(binary =>
                    binary.Operator is "|" or "||" && !calls.Exists(call => call.Span.Touches(binary.Right.Span.Start))
                )
        )
            Variables(bar.Right, Role.Cluster);
        Variables(formula);
    }

    private void Options(ImmutableArray<ArgumentSyntax> options, DeclarationSyntax? owner)
    {
        foreach (var (name, value) in options)
        {
            if (name is not null)
                AddParameterOr(Role.Option, name, owner);
            if (name?.Text == "link")
                Declared(value, Role.Link);
            else if (value is CallSyntax { Function.Text: "graph" })
                Variables(value);
            else
                Names(value, word => Add(word, name is null ? Role.Option : Role.Choice));
        }
    }

    private DeclarationSyntax? Declared(ExpressionSyntax value, Role role)
    {
        if (value is not (NameSyntax or TextSyntax { Value.Length: > 0 }))
            return null;
        var name = Constants.Word(value);
        var declaration = library.Declaration(role.ToString().ToLowerInvariant(), name.Text);
        Add(name, role, declaration?.Name.Span);
        return declaration;
    }

    private void AddParameterOr(Role other, NameSyntax name, DeclarationSyntax? owner)
    {
        var home = owner
            ?.Clauses()
            .FirstOrDefault(clause => clause.Keyword.Text == "parameter" && clause.Defined()?.Text == name.Text)
            ?.Defined()!
            .Span;
        Add(name, home is null ? other : Role.Parameter, home);
    }

    private void Variables(ExpressionSyntax? expression, Role role = Role.Variable) => Names(expression, name =>
        {
            bool isConstant =
                !name.IsQuoted
                && !variables.ContainsKey(name.Text)
                && ExpressionChecker.NamedConstants.Contains(name.Text);
            Add(name, isConstant ? Role.Constant : role, variables.GetValueOrDefault(name.Text));
        });

    private void Names(ExpressionSyntax? expression, Action<NameSyntax> add)
    {
        foreach (var node in expression?.Nodes() ?? [])
        {
            if (node is NameSyntax name)
                add(name);
            if (node is not CallSyntax call)
                continue;
            Add(call.Function, Role.Function);

            // The names in `c(years = 0.2)` are those of coefficients, and so of variables.
            foreach (var label in call.Arguments.Select(argument => argument.Name).OfType<NameSyntax>())
                Add(
                    label,
                    call.Function.Text == "c" ? Role.Variable : Role.Option,
                    call.Function.Text == "c" ? variables.GetValueOrDefault(label.Text) : null
                );
        }
    }

    private void AddRemainingWords(SourceText source, List<IToken> tokens)
    {
        foreach (var statement in Layout.Statements(tokens))
        {
            AddWords(source, statement.Header, isHeader: true);
            foreach (var clause in statement.Clauses)
                AddWords(source, clause, isHeader: false);
        }
    }

    private void AddWords(SourceText source, List<IToken> line, bool isHeader)
    {
        foreach (var (i, token) in line.Index().Where(word => Layout.IsWord(word.Item.Type)))
        {
            var span = source.Between(token.StartIndex, token.StopIndex + 1);
            var name = new NameSyntax(token.Text.Trim('`'), token.Type == CimLexer.QUOTED_NAME, span);
            bool isKeyword =
                i == 0
                    ? !isHeader || SyntaxAdvice.Examples.ContainsKey(token.Text)
                    : token.Type is CimLexer.IN or CimLexer.REFERENCE;
            if (isKeyword)
                Add(name, isHeader ? Role.Keyword : Role.Clause);
            else if (i + 1 < line.Count && line[i + 1].Type == CimLexer.OPEN)
                Add(name, Role.Function);
            else
                Variables(name);
        }
    }

    /// <summary>The first meaning given to a place stands.</summary>
    private void Add(NameSyntax name, Role role, SourceSpan? home = null) =>
        found.TryAdd(name.Span.Start, new(name.Span, name.Text, role, home));
}
