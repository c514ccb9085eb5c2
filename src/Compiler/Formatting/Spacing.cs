using Antlr4.Runtime;
using CondInf.Compiler.Checking;
using CondInf.Compiler.Syntax;
using static CondInf.Compiler.Syntax.CimLexer;

namespace CondInf.Compiler.Formatting;

/// <summary>Which tokens of a statement or a clause follow the one before without a space.</summary>
internal static class Spacing
{
    /// <summary>What an open bracket lies in.</summary>
    private readonly record struct Context(bool IsCall, bool IsGraph, bool IsCluster);

    /// <param name="keywords">
    /// Where the words start that lead a value and are not one, such as the <c>in</c> of <c>in (0, 1)</c>.
    /// </param>
    public static bool[] Tight(List<IToken> line, HashSet<int> keywords)
    {
        bool IsName(int at) => at > 0 && Layout.IsWord(line[at].Type) && !keywords.Contains(line[at].StartIndex);
        bool EndsValue(int at) => IsName(at) || line[at].Type is NUMBER or STRING or CLOSE or CLOSE_SQUARE;

        bool isFormula = line is [{ Type: RESPONSE }, ..] or [_, { Type: TILDE }, ..];
        var tight = new bool[line.Count + 1];
        Stack<Context> outer = [];
        var context = new Context(IsCall: false, IsGraph: false, IsCluster: line[0].Type is RANDOM or TRUTH);
        for (int i = 1; i < line.Count; i++)
        {
            switch (line[i].Type)
            {
                case OPEN or OPEN_SQUARE:
                    (tight[i], tight[i + 1]) = (tight[i] || IsName(i - 1), true);
                    outer.Push(context);
                    context = IsName(i - 1)
                        ? new(
                            IsCall: !Bar.IsStructure(line[i - 1].Text),
                            context.IsGraph || line[i - 1].Text == "graph",
                            IsCluster: false
                        )
                        : context;
                    break;
                case CLOSE or CLOSE_SQUARE:
                    (tight[i], context) = (true, outer.Pop());
                    break;
                case COMMA:
                    tight[i] = true;
                    break;
                case BAR or BARS or TILDE:
                    context = context with { IsCluster = line[i].Type != TILDE && isFormula && !context.IsCall };
                    break;
                case MINUS when context.IsGraph && line[i - 1].Type == MINUS && EndsValue(i - 2):
                    tight[i] = true;
                    break;
                case NOT or PLUS or MINUS when !EndsValue(i - 1):
                    tight[i + 1] = true;
                    break;
                case CARET or COLON:
                case SLASH when context.IsCluster:
                    tight[i] = tight[i + 1] = true;
                    break;
            }
        }
        return tight;
    }
}
