using CondInf.Compiler.Algebra;

namespace CondInf.Compiler.Checking;

internal static class Pairings
{
    /// <summary>
    /// Joins a family and a link, and finds the range of η from the link's values at the ends of the means.
    /// </summary>
    /// <param name="place">Where the two are brought together.</param>
    public static Pairing Join(FamilyDefinition family, LinkDefinition link, SourceSpan place)
    {
        bool isOrdinal = family.Ir.Outcomes == OutcomeKind.Categories;
        var support = isOrdinal ? new(0, 1) : family.Ir.Support;
        var means = new Interval(Math.Max(support.Low, link.Domain.Low), Math.Min(support.High, link.Domain.High));
        if (means.Low >= means.High)
        {
            throw Reporter.Fail(
                ModelErrors.FamilyMismatch,
                place,
                $"the link `{link.Name}` takes means in {link.Domain}, but those of `{family.Name}` lie in {support}",
                "choose another link"
            );
        }

        var first = ValueAt(link, means.Low);
        var last = ValueAt(link, means.High);
        if (double.IsNaN(first) || double.IsNaN(last) || first == last)
        {
            throw Reporter.Fail(
                DeclarationErrors.BadLink,
                link.Span,
                $"the link `{link.Name}` is not defined and monotone for all means in {means}",
                "give the means that it takes, as in `domain (0, inf)`"
            );
        }
        if (isOrdinal && !(means == support && first == double.NegativeInfinity && last == double.PositiveInfinity))
        {
            throw Reporter.Fail(
                ModelErrors.FamilyMismatch,
                place,
                $"the inverse of the link `{link.Name}` is no distribution function, which `{family.Name}` needs",
                "choose logit, probit or cloglog"
            );
        }
        return new(family, link, means, new(Math.Min(first, last), Math.Max(first, last)));
    }

    private static double ValueAt(LinkDefinition link, double end)
    {
        var graph = new Graph(link.Span);
        double At(double mean) =>
            graph.Substitute(link.Function, _ => graph.Constant(mean)) is { IsConstant: true } value
                ? value.Value
                : double.NaN;

        // A form such as inf - inf has a limit but no value. A pole such as tan(pi / 2) has a huge one, since pi is
        // rounded.
        double eta = At(end);
        if (double.IsNaN(eta) && (end == 0 || double.IsInfinity(end)))
            eta =
                end == 0 ? Limit(At(1e-100), At(1e-200)) : Limit(At(Math.Sign(end) * 1e50), At(Math.Sign(end) * 1e100));
        return Math.Abs(eta) > 1e15 ? eta * double.PositiveInfinity : eta + 0.0;
    }

    private static double Limit(double near, double nearer) =>
        Math.Abs(nearer - near) < 1e-9 ? nearer : (nearer - near) * double.PositiveInfinity;
}
