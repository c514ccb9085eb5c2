using CondInf.Model.Ir;

namespace CondInf.Runtime.Structure;

/// <summary>The family's support within any truncation. Extra zeros are no part of it.</summary>
internal static class PossibleValues
{
    /// <summary>An end that the truncation makes holds no mass, so it is open.</summary>
    public static Interval Continuous(ResponseIr response)
    {
        var values = response.Family.Support;
        if (response.Truncation is not { } kept)
            return values;
        if (!kept.Contains(values.Low) && kept.Low >= values.Low)
            values = values with { Low = kept.Low, IncludesLow = false };
        if (!kept.Contains(values.High) && kept.High <= values.High)
            values = values with { High = kept.High, IncludesHigh = false };
        return values;
    }

    /// <summary>As counts, or numbers of successes.</summary>
    /// <param name="trials">One for counts.</param>
    public static Interval Whole(ResponseIr response, double trials)
    {
        var support = response.Family.Support;
        var values = support with { Low = support.Low * trials, High = support.High * trials };
        if (response.Truncation is not { } kept)
            return values;

        // The bounds are on the scale of the data, which holds shares unless it names its trials.
        double scale = response.Outcome is ValueOutcome { Trials: null } ? trials : 1;
        double low = kept.IncludesLow ? Math.Ceiling(kept.Low * scale) : Math.Floor(kept.Low * scale) + 1;
        double high = kept.IncludesHigh ? Math.Floor(kept.High * scale) : Math.Ceiling(kept.High * scale) - 1;
        if (low > values.Low)
            values = values with { Low = low, IncludesLow = true };
        if (high < values.High)
            values = values with { High = high, IncludesHigh = true };
        return values.Low < values.High ? values : values with { IncludesHigh = false };
    }
}
