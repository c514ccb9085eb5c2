using CondInf.Compiler.Algebra;
using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>
/// The families, links and distributions in scope. A user's own hide the built-in ones, so that a new built-in one
/// breaks no model.
/// </summary>
internal sealed class Library
{
    private readonly Reporter reporter;
    private readonly bool isComplete;

    // Both are keyed by keyword and name. A faulty declaration has a null definition.
    private readonly Dictionary<string, StatementSyntax> declared = [];
    private readonly Dictionary<string, Definition?> definitions = [];

    public Library(FileSyntax file, Reporter reporter, Func<string, SourceText?>? opened = null)
    {
        this.reporter = reporter;
        var imports = new Imports(reporter, opened);
        imports.Follow(file);
        isComplete = imports.AreComplete;
        imports.Statements.AddRange(file.Statements);
        foreach (var statement in imports.Statements)
            Declare(statement);

        if (declared.Count > Limits.Declarations)
            reporter.Add(
                Limits.Exceeded(
                    null,
                    "the number of families, links and distributions",
                    declared.Count,
                    Limits.Declarations,
                    "import only what the model uses"
                )
            );
        foreach (var (key, statement) in declared)
            definitions[key] =
                statement is DeclarationSyntax declaration && declared.Count <= Limits.Declarations
                    ? Define(declaration, isBuiltIn: false)
                    : null;
    }

    /// <summary>The built-in link, whatever a user has declared under its name.</summary>
    public LinkDefinition Identity =>
        field ??= (LinkDefinition)
            Define(
                (DeclarationSyntax)FileParser.Parse(Prelude.Find("link", "identity")!).Statements[0],
                isBuiltIn: true
            )!;

    /// <summary>Null if the reason why there is none has been reported already.</summary>
    public Definition? Find(string keyword, NameSyntax name)
    {
        name.Hole?.Offer(keyword, Names(keyword));
        return Sound(keyword, name.Text)
            ?? (isComplete && !definitions.ContainsKey($"{keyword} {name.Text}") ? throw Unknown(keyword, name) : null);
    }

    /// <summary>Null if there is none of that name, or it is faulty.</summary>
    public Definition? Sound(string keyword, string name)
    {
        string key = $"{keyword} {name}";
        return definitions.TryGetValue(key, out var known) ? known
            : Declaration(keyword, name) is { } builtIn ? definitions[key] = Define(builtIn, isBuiltIn: true)
            : null;
    }

    public DeclarationSyntax? Declaration(string keyword, string name) =>
        declared.TryGetValue($"{keyword} {name}", out var own) ? own as DeclarationSyntax
        : Prelude.Find(keyword, name) is { } source ? (DeclarationSyntax)FileParser.Parse(source).Statements[0]
        : null;

    /// <summary>The user's own come first.</summary>
    public IEnumerable<string> Names(string keyword) =>
        [
            .. declared
                .Keys.Where(key => key.StartsWith(keyword, StringComparison.Ordinal))
                .Select(key => key[(keyword.Length + 1)..]),
            .. keyword == "distribution" ? Prelude.Names(keyword).Prepend("normal") : Prelude.Names(keyword),
        ];

    /// <summary>Whether <c>normal</c>, which has no scale and so no declaration, keeps its built-in meaning.</summary>
    public bool IsNormal(NameSyntax name) => name.Text == "normal" && !declared.ContainsKey("distribution normal");

    private void Declare(StatementSyntax statement)
    {
        var (keyword, name) = statement switch
        {
            DeclarationSyntax declaration => (declaration.Keyword, declaration.Name.Text),
            BrokenSyntax { Keyword: "family" or "link" or "distribution", Name: not null } broken => (
                broken.Keyword,
                broken.Name
            ),
            _ => ("", ""),
        };
        if (statement is DeclarationSyntax { Block: null } stray)
            Define(stray, isBuiltIn: false);
        else if (
            keyword.Length > 0
            && !declared.TryAdd($"{keyword} {name}", statement)
            && statement is DeclarationSyntax again
        )
            reporter.Add(
                Reporter.Twice(again.Name.Span, $"the {keyword} `{name}`", declared[$"{keyword} {name}"].Span)
            );
    }

    private Definition? Define(DeclarationSyntax declaration, bool isBuiltIn) =>
        reporter.Try(() =>
            new DeclarationChecker(declaration, isBuiltIn, reporter).Check(link =>
            {
                if (
                    !isBuiltIn
                    && isComplete
                    && !declared.ContainsKey($"link {link.Text}")
                    && Prelude.Find("link", link.Text) is null
                )
                    throw Unknown("link", link);
            })
        );

    private DiagnosticException Unknown(string keyword, NameSyntax name) =>
        Reporter.Unknown(ModelErrors.UnknownName, keyword, name, Names(keyword));
}
