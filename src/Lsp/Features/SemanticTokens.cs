using CondInf.Lsp.Files;
using CondInf.Lsp.Names;
using static CondInf.Compiler.Syntax.CimLexer;

namespace CondInf.Lsp.Features;

/// <summary>
/// Colours by meaning, so that a column called <c>family</c> is no keyword. They are complete, for editors that have no
/// grammar.
/// </summary>
internal static class SemanticTokens
{
    private const int Declaration = 1,
        DefaultLibrary = 2;

    private static readonly string[] Types =
    [
        "keyword",
        "variable",
        "property",
        "struct",
        "parameter",
        "type",
        "function",
        "enumMember",
        "string",
        "number",
        "operator",
        "comment",
    ];
    private static readonly string[] Modifiers = ["declaration", "defaultLibrary"];

    public static object Legend => new { tokenTypes = Types, tokenModifiers = Modifiers };

    public static object Of(DocumentAnalysis analysis)
    {
        var names = analysis.Names.ToDictionary(name => name.Span.Start);
        List<int> data = [];
        Position last = default;
        foreach (var token in analysis.Tokens)
        {
            var name = names.GetValueOrDefault(token.StartIndex);
            if ((name is null ? TypeOf(token.Type) : TypeOf(name)) is not { } type)
                continue;
            var at = analysis.Source.PositionOf(token.StartIndex);
            int modifiers =
                name?.IsDefinition == true ? Declaration
                : name?.Home is { } home && PreludeFiles.Holds(home.Source) ? DefaultLibrary
                : 0;
            data.AddRange(
                at.Line - last.Line,
                at.Character - (at.Line == last.Line ? last.Character : 0),
                token.StopIndex + 1 - token.StartIndex,
                Array.IndexOf(Types, type),
                modifiers
            );
            last = at;
        }
        return new { data };
    }

    private static string TypeOf(Occurrence name) =>
        name.Role switch
        {
            Role.Keyword or Role.Clause => "keyword",
            Role.Variable => name.Home is null ? "property" : "variable",
            Role.Local or Role.Setting => "variable",
            Role.Cluster => "struct",
            Role.Option or Role.Parameter or Role.Predictor => "parameter",
            Role.Family or Role.Link or Role.Distribution or Role.Method => "type",
            Role.Function => "function",
            _ => "enumMember",
        };

    private static string? TypeOf(int token) =>
        token switch
        {
            STRING or OPEN_STRING => "string",
            NUMBER => "number",
            COMMENT => "comment",
            >= TILDE and < COMMA => "operator",
            _ => null,
        };
}
