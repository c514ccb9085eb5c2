namespace CondInf.Compiler.Checking;

/// <summary>The operators of a formula on lists of terms. Each keeps the order that R's <c>terms</c> gives.</summary>
internal sealed class TermAlgebra
{
    private const string Cure = "lower the power, or list the interactions that matter";

    private long work;

    public List<Term> Union(List<Term> a, List<Term> b, SourceSpan span) =>
        Distinct(a.Concat(b), Size(a) + Size(b), span);

    /// <summary>Adds to a list in place and leaves repeats in it, so that a long sum takes linear time.</summary>
    public List<Term> Append(List<Term> a, List<Term> b, SourceSpan span)
    {
        a.AddRange(b);
        return a.Count > Limits.FormulaTerms ? Union(a, [], span) : a;
    }

    public List<Term> Without(List<Term> a, List<Term> b, SourceSpan span) =>
        Distinct(a.Except(b), Size(a) + Size(b), span);

    /// <summary><c>a:b</c></summary>
    public List<Term> Interact(List<Term> a, List<Term> b, SourceSpan span) =>
        Distinct(
            a.SelectMany(left => b.Select(right => left.With(right))),
            (Size(a) * b.Count) + (Size(b) * a.Count),
            span
        );

    /// <summary><c>a * b</c></summary>
    public List<Term> Cross(List<Term> a, List<Term> b, SourceSpan span) =>
        Union(Union(a, b, span), Interact(a, b, span), span);

    /// <summary><c>a %in% b</c></summary>
    public List<Term> Within(List<Term> a, List<Term> b, SourceSpan span) =>
        Interact(a, b.Count == 0 ? [] : [b.Aggregate((all, term) => all.With(term))], span);

    /// <summary><c>a / b</c></summary>
    public List<Term> Nest(List<Term> a, List<Term> b, SourceSpan span) => Union(a, Within(b, a, span), span);

    /// <summary><c>a^n</c></summary>
    public List<Term> Power(List<Term> a, int exponent, SourceSpan span)
    {
        // With single variables the size is a sum of binomial coefficients, so the refusal can give all of it.
        double size = 0,
            subsets = 1;
        for (int degree = 1; degree <= Math.Min(exponent, a.Count); degree++)
            size += subsets = subsets * (a.Count - degree + 1) / degree;
        if (size > Limits.FormulaTerms && a.TrueForAll(term => term.Degree == 1))
            throw TooMany(size, span);

        var power = a;
        for (int i = 1; i < Math.Min(exponent, a.Count + 1); i++)
            power = Interact(a, power, span);
        return power;
    }

    private static long Size(List<Term> terms)
    {
        long size = 0;
        foreach (var term in terms)
            size += term.Degree;
        return size;
    }

    private List<Term> Distinct(IEnumerable<Term> terms, long count, SourceSpan span)
    {
        work += count;
        if (work > Limits.FormulaWork)
            throw new DiagnosticException(
                Limits.Exceeded(span, "the number of steps in expanding the formulas", work, Limits.FormulaWork, Cure)
            );
        List<Term> distinct = [.. terms.Distinct()];
        return distinct.Count <= Limits.FormulaTerms ? distinct : throw TooMany(distinct.Count, span);
    }

    private static DiagnosticException TooMany(double size, SourceSpan span) =>
        new(Limits.Exceeded(span, "the number of terms that this expands to", size, Limits.FormulaTerms, Cure));
}
