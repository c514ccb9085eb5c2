using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>Expands the bars of one response.</summary>
internal sealed class RandomTerms(Scope scope)
{
    private readonly List<RandomTermIr> terms = [];
    private readonly HashSet<string> components = [];

    public ImmutableArray<RandomTermIr> Expand(ImmutableArray<Bar> bars)
    {
        RequireFew(bars.Length, bars.IsEmpty ? null : bars[^1].Syntax.Span);
        foreach (var bar in bars)
            scope.Reporter.Try(() => Add(bar.Syntax, bar.Structure));
        return [.. terms];
    }

    private void Add(BinarySyntax bar, CovarianceIr? structure)
    {
        var clusters = scope.Clusters.Use(bar.Right);
        int errors = scope.Reporter.ErrorCount;
        var (formula, offsets, inner) = scope.Expand(bar.Left);
        if (!offsets.IsEmpty || !inner.IsEmpty)
            throw Reporter.Fail(
                ModelErrors.Misplaced,
                bar.Left.Span,
                "a random term cannot hold an offset or another random term",
                "move that out of the parentheses"
            );
        if (scope.Reporter.ErrorCount > errors)
            return;
        if (formula is { HasIntercept: false, Terms.IsEmpty: true })
            throw Reporter.Fail(
                ModelErrors.BadTerm,
                bar.Span,
                "this random term is empty",
                "write `1` for an intercept, or name a slope"
            );

        if (structure is { Kind: CovarianceKind.Ar1 } && formula is not { HasIntercept: false, Terms.Length: 1 })
            throw Reporter.Fail(
                ModelErrors.BadTerm,
                bar.Span,
                "an autoregressive term takes one factor, and no intercept",
                $"write it like `ar1(0 + time | {bar.Right.Span.Text})`, with `time` a factor"
            );

        var groups = bar.Operator == "|" ? [formula] : Separated(formula);
        RequireFew(terms.Count + (clusters.Count * groups.Count), bar.Span);
        foreach (int cluster in clusters)
        {
            if (structure is not null)
                scope.Structures.Add(cluster, structure, bar.Span);
            foreach (var group in groups)
            {
                RequireNew(group, cluster, bar);
                terms.Add(
                    new(cluster, terms.Count(term => term.Cluster == cluster), group, bar.Span)
                    {
                        IsUncorrelated = bar.Operator == "||",
                    }
                );
            }
        }
    }

    /// <summary><c>(x || g)</c> is <c>(1 | g) + (0 + x | g)</c>.</summary>
    private static List<FormulaIr> Separated(FormulaIr formula) =>
        [
            .. formula.HasIntercept ? [new FormulaIr(true, [])] : Array.Empty<FormulaIr>(),
            .. formula.Terms.Select(term => new FormulaIr(false, [term])),
        ];

    private void RequireNew(FormulaIr group, int cluster, BinarySyntax bar)
    {
        string name = scope.Clusters.Used[cluster].Name;
        if (group.HasIntercept && !components.Add($"{cluster}"))
        {
            throw Reporter.Fail(
                ModelErrors.RepeatedComponent,
                bar.Span,
                $"this response already has an intercept on `{name}`",
                group.Terms.IsEmpty
                    ? "remove one of the two"
                    : $"for a slope alone, write `(0 + {group.Terms[0].Label} | {name})`"
            );
        }
        foreach (var term in group.Terms)
        {
            if (
                !components.Add(
                    $"{cluster} {string.Join(':', term.Variables.Select(variable => variable.Label).Order(StringComparer.Ordinal))}"
                )
            )
                throw Reporter.Fail(
                    ModelErrors.RepeatedComponent,
                    bar.Span,
                    $"this response already has `{term.Label}` on `{name}`",
                    "remove one of the two"
                );
        }
    }

    private static void RequireFew(int count, SourceSpan? span)
    {
        if (count > Limits.RandomTerms)
            throw new DiagnosticException(
                Limits.Exceeded(
                    span,
                    "the number of random terms of this response",
                    count,
                    Limits.RandomTerms,
                    "use fewer terms"
                )
            );
    }
}
