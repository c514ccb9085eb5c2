using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Design;

/// <summary>
/// Survival times as a binary observation for each period at risk. The periods are the distinct times of the events.
/// </summary>
/// <param name="Subjects">Each observation's position among the times.</param>
/// <param name="Periods">Each observation's index into <paramref name="Times"/>.</param>
internal sealed record PeriodsAtRisk(double[] Times, RowSet Subjects, int[] Periods, double[] Y, int SubjectCount)
{
    /// <summary>Null if an error has been reported.</summary>
    public static PeriodsAtRisk? Expand(ResponseIr response, double[] times, double[] events, Findings findings)
    {
        double[] periods = FindPeriods(response, times, events, findings);
        if (periods.Length == 0)
        {
            findings.Add(
                DesignProblems.NoRows,
                response.Span,
                $"response {Quote(response.Name)} has no period in which some, but not all, have the event",
                "check the times and the event indicator"
            );
            return null;
        }
        var atRisk = new int[times.Length];
        long total = 0;
        for (int i = 0; i < times.Length; i++)
        {
            int found = Array.BinarySearch(periods, times[i]);
            atRisk[i] = found >= 0 ? found + 1 : ~found;
            total += atRisk[i];
        }
        const string Cure =
            "each distinct event time is a period: group the times, as in `Surv(ceiling(day / 30), event)`";
        int storage = Math.Min(periods.Length, SparseColumns.Fewest);
        if (DesignLimits.Check(response, total, periods.Length, storage, () => Cure) is { } refusal)
        {
            findings.Add(refusal);
            return null;
        }

        int[] subjects = new int[total];
        int[] period = new int[total];
        var y = new double[total];
        for (int i = 0, next = 0; i < times.Length; i++)
        {
            for (int k = 0; k < atRisk[i]; k++, next++)
            {
                subjects[next] = i;
                period[next] = k;
                y[next] = periods[k] == times[i] ? events[i] : 0;
            }
        }
        return new PeriodsAtRisk(
            periods,
            new RowSet(subjects.Length, subjects),
            period,
            y,
            times.Length - atRisk.AsSpan().Count(0)
        );
    }

    public DesignColumn[] Baseline()
    {
        var sparse =
            Times.Length < SparseColumns.Fewest ? null : SparseColumns.OfFactor(Periods, Times.Length, first: 0);
        return Times.Map(
            (time, k) =>
                sparse is null
                    ? new DesignColumn($"(Period {Number(time)})", "(Period)", Covariate.Indicator(Periods, k))
                    : new DesignColumn($"(Period {Number(time)})", "(Period)", null) { Sparse = sparse, Place = k }
        );
    }

    private static double[] FindPeriods(ResponseIr response, double[] times, double[] events, Findings findings)
    {
        HashSet<double> distinct = [];
        double lastCensored = double.NegativeInfinity;
        for (int i = 0; i < times.Length; i++)
        {
            if (events[i] == 1)
                distinct.Add(times[i]);
            else
                lastCensored = Math.Max(lastCensored, times[i]);
        }
        double[] periods = [.. distinct.Order()];

        // Only in the last period can everyone at risk have the event.
        if (periods.Length == 0 || lastCensored >= periods[^1])
            return periods;
        findings.Add(
            DesignProblems.CertainPeriod,
            response.Span,
            $"everyone still at risk at time {Number(periods[^1])} has the event, so response {Quote(response.Name)} leaves that period out",
            "nothing need be done: its hazard is one, whatever the covariates"
        );
        return periods[..^1];
    }
}
