namespace CondInf.Compiler.Algebra;

/// <summary>
/// The values that truncation and a hurdle leave to the family: those above one bound and up to another. A bound that
/// leaves out nothing is null. For shares with trials, the bounds count successes.
/// </summary>
internal sealed record KeptValues(double? Above, double? UpTo)
{
    public static KeptValues Of(ResponseForm form)
    {
        var family = form.Family.Ir;
        var support = form.HasTrials ? new(0, double.PositiveInfinity, IncludesLow: true) : family.Support;
        var kept = form.Response.Truncation ?? Ranges.Real;
        if (form.Find(PredictorRole.Hurdle) is not null && HasMassAtZero(family) && kept.Contains(0))
            kept = kept with { Low = 0, IncludesLow = false };

        bool cutsLow = kept.Low > support.Low || (support.IncludesLow && !kept.Contains(support.Low));
        bool cutsHigh = kept.High < support.High || (support.IncludesHigh && !kept.Contains(support.High));
        bool isWhole = family.Outcomes == OutcomeKind.Counts || form.HasTrials;
        double above =
            !isWhole ? kept.Low
            : kept.IncludesLow ? Math.Ceiling(kept.Low) - 1
            : Math.Floor(kept.Low);
        double upTo =
            !isWhole ? kept.High
            : kept.IncludesHigh ? Math.Floor(kept.High)
            : Math.Ceiling(kept.High) - 1;
        return new(cutsLow ? above : null, cutsHigh ? upTo : null);
    }

    /// <summary>A continuous family has a mass only at a closed end.</summary>
    public static bool HasMassAtZero(FamilyIr family) =>
        family.Support.Contains(0) && (family.Outcomes != OutcomeKind.Continuous || family.Support.Low == 0);

    /// <summary>Whether they are all but the family's lowest value, whose probability its density gives.</summary>
    public bool LackOnlyLowest(FamilyIr family) =>
        UpTo is null && family.Support.IncludesLow && Above == family.Support.Low;
}
