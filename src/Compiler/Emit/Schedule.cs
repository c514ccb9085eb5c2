using System.Globalization;

namespace CondInf.Compiler.Emit;

internal sealed record Assignment(Stage Stage, string Name, string Expression, bool IsCall, bool IsTuple);

/// <summary>
/// Orders the operations behind some results, and names those that are shared, dear, hoisted or long.
/// </summary>
internal sealed class Schedule
{
    private const int LongestInline = 70;

    private readonly Dictionary<Code, string> texts = [];
    private readonly HashSet<Code> named = [];

    public Schedule(IReadOnlyList<Code> results, SourceSpan owner)
    {
        var uses = CountUses(results);
        if (uses.Count > Limits.Operations)
        {
            throw new DiagnosticException(
                Limits.Exceeded(
                    owner,
                    "the number of operations in the derivatives of this",
                    uses.Count,
                    Limits.Operations,
                    "simplify the declaration"
                )
            );
        }

        // An operation is made after its arguments, so the order of creation is an order of evaluation.
        foreach (var code in uses.Keys.OrderBy(code => code.Id))
        {
            string text = string.Format(
                CultureInfo.InvariantCulture,
                code.Template,
                [.. code.Arguments.Select((_, i) => Operand(code, i))]
            );
            if (
                code.Arguments.Length > 0
                && (uses[code] > 1 || code.Function is not null || text.Length > LongestInline)
            )
            {
                string stem = code.Function is { } function
                    ? char.ToLowerInvariant(function[0]) + function[1..] + "_"
                    : "t";
                Assignments.Add(
                    new(code.Stage, $"{stem}{Assignments.Count + 1}", text, code.Function is not null, code.IsTuple)
                );
                named.Add(code);
                text = Assignments[^1].Name;
            }
            texts[code] = text;
        }
    }

    public List<Assignment> Assignments { get; } = [];

    public bool Needs(Code code) => texts.ContainsKey(code);

    public string Text(Code code) => texts[code];

    /// <summary>A use from a later stage counts twice, which gives the value a name outside the loop.</summary>
    private static Dictionary<Code, int> CountUses(IReadOnlyList<Code> results)
    {
        Dictionary<Code, int> uses = [];
        var pending = new Stack<(Code Code, Stage User)>(results.Select(result => (result, Stage.Row)));
        while (pending.TryPop(out var use))
        {
            int earlier = uses.GetValueOrDefault(use.Code);
            uses[use.Code] = earlier + (use.User > use.Code.Stage ? 2 : 1);
            foreach (var argument in earlier == 0 ? use.Code.Arguments : [])
                pending.Push((argument, use.Code.Stage));
        }
        return uses;
    }

    private string Operand(Code user, int index)
    {
        var operand = user.Arguments[index];
        bool needsBrackets =
            user.Precedence != Precedence.Primary
            && !named.Contains(operand)
            && (operand.Precedence < user.Precedence || (operand.Precedence == user.Precedence && index > 0));
        return needsBrackets ? $"({texts[operand]})" : texts[operand];
    }
}
