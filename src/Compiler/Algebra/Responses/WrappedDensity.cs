namespace CondInf.Compiler.Algebra;

/// <summary>
/// Wraps a family, from the inside out: truncation, then extra zeros, then censoring. So a zero outside the truncation
/// is an extra one, and a censored row may hide one.
/// </summary>
internal sealed class WrappedDensity(ResponseForm form, RowTerms row)
{
    private readonly Graph graph = row.Graph;
    private readonly FamilyIr family = form.Family.Ir;
    private readonly KeptValues kept = KeptValues.Of(form);
    private readonly int? zeros = form.Find(PredictorRole.ZeroInflation) ?? form.Find(PredictorRole.Hurdle);

    /// <summary>Null if the density needs no sum or integral.</summary>
    public NumericMass? Numeric { get; private set; }

    private Node? Above => Bound(kept.Above);

    private Node? UpTo => Bound(kept.UpTo);

    private Node LogKept => field ??= LogMass(Above, UpTo);

    private Node Logit => row.Predictor(zeros!.Value);

    private Node LogZeros => graph.Log(graph.Apply(Op.Logistic, Logit));

    private Node LogOthers => graph.Log(graph.Apply(Op.Logistic, graph.Negate(Logit)));

    /// <summary>The distance to the next lower value.</summary>
    private Node Step =>
        family.Outcomes switch
        {
            OutcomeKind.Counts => graph.Constant(1),
            OutcomeKind.Proportions => graph.Power(row.Weight, -1),
            _ => row.Zero,
        };

    public LogDensity Density()
    {
        var density = zeros is null
            ? Truncated(row.Y)
            : row.IfEqual(row.Y, 0, AtZero(), row.Plus(Truncated(row.Y), LogOthers));
        if (form.IsLeftCensored)
            density = row.IfEqual(row.Side, -1, AtMost(), density);
        if (form.IsRightCensored)
            density = row.IfEqual(row.Side, 1, AtLeast(), density);
        return density;
    }

    /// <summary>Null if a truncation leaves out more than zero, as then it takes a sum or an integral.</summary>
    public Node? Mean()
    {
        if (kept is not { Above: null, UpTo: null } && !(kept.LackOnlyLowest(family) && kept.Above == 0))
            return null;
        var own = form.Family.Mean is { } declared ? row.Of(declared, row.Y) : row.Mean;
        var mean = graph.Multiply(own, graph.Exp(graph.Negate(LogKept)));
        return zeros is null ? mean : graph.Multiply(mean, graph.Apply(Op.Logistic, graph.Negate(Logit)));
    }

    private LogDensity Truncated(Node y) => row.Plus(row.Density(y), graph.Negate(LogKept));

    private LogDensity AtZero() =>
        KeptValues.HasMassAtZero(family) && !(kept.Above >= 0)
            ? WithZeros(row.Whole(Truncated(row.Zero)))
            : row.Terms(LogZeros);

    /// <summary>log(π + (1 - π) p), from log p.</summary>
    private LogDensity WithZeros(Node logMass) =>
        row.Terms(LogZeros, graph.Apply(Op.Softplus, graph.Subtract(logMass, Logit)));

    private LogDensity AtMost()
    {
        var mass = graph.Subtract(LogMass(Above, row.Y, side: -1), LogKept);
        if (family.Support.IncludesHigh)
            mass = graph.IfEqual(row.Y, family.Support.High, row.Zero, mass);
        if (zeros is null)
            return row.Terms(mass);
        return CanBeNegative
            ? BySign(row.Terms(LogOthers, mass), WithZeros(mass), zeroIsNegative: false)
            : row.IfEqual(row.Y, 0, AtZero(), WithZeros(mass));
    }

    private LogDensity AtLeast()
    {
        var mass = graph.Subtract(LogMass(graph.Subtract(row.Y, Step), UpTo, side: 1), LogKept);
        if (family.Support.IncludesLow && kept.Above is null)
            mass = graph.IfEqual(row.Y, family.Support.Low, row.Zero, mass);
        if (family.Support.IncludesHigh && family.Outcomes == OutcomeKind.Continuous)
            mass = graph.IfEqual(row.Y, family.Support.High, row.Whole(Truncated(row.Y)), mass);
        if (zeros is null)
            return row.Terms(mass);
        return CanBeNegative
            ? BySign(WithZeros(mass), row.Terms(LogOthers, mass), zeroIsNegative: true)
            : row.IfEqual(row.Y, 0, row.Terms(), row.Terms(LogOthers, mass));
    }

    private bool CanBeNegative => (kept.Above ?? family.Support.Low) < 0;

    private LogDensity BySign(LogDensity negative, LogDensity positive, bool zeroIsNegative)
    {
        Node Choose(Node below, Node above) =>
            zeroIsNegative ? graph.IfLess(row.Zero, row.Y, above, below) : graph.IfLess(row.Y, row.Zero, below, above);
        return new(Choose(negative.Value, positive.Value), Choose(negative.Normaliser, positive.Normaliser));
    }

    private Node? Bound(double? value) =>
        value is not { } bound ? null
        : form.HasTrials ? row.Share(graph.Constant(bound))
        : graph.Constant(bound);

    /// <summary>log P(above &lt; Y ≤ upTo) under the family itself.</summary>
    /// <param name="side">The side on which a row must be censored to need it. Null if every row does.</param>
    private Node LogMass(Node? above, Node? upTo, int? side = null)
    {
        if (above is null && upTo is null)
            return row.Zero;
        if (upTo is null && family.Support.IncludesLow && above!.Is(family.Support.Low))
            return graph.LogComplement(row.Whole(row.Density(above)));
        if (form.Family.Distribution is not { } declared)
            return (Numeric ??= new(family, row)).Between(above, upTo, side);

        (Node Cdf, Node Survival) At(Node y) => (row.Of(declared.LogCdf, y), row.Of(declared.LogSurvival, y));
        return above is null ? At(upTo!).Cdf
            : upTo is null ? At(above).Survival
            : graph.LogBetween(At(above), At(upTo));
    }
}
