using CondInf.Runtime.Design;

namespace CondInf.Runtime.Simulation;

/// <summary>Drawn survival times, one for each subject.</summary>
/// <param name="Rows">Each subject's row of the table.</param>
internal sealed record FollowUp(int[] Rows, double[] Times, double[] Events)
{
    /// <summary>
    /// The conditional scheme for censoring: a subject who was censored is followed as long as before, and one who had
    /// the event is from then on censored at the rates that the data shows.
    /// </summary>
    /// <param name="eta">For each observed period at risk.</param>
    /// <param name="baseline">The coefficients, which begin with those of the periods.</param>
    /// <param name="drawEvent">From a row of the table and a linear predictor, zero or one.</param>
    public static FollowUp Draw(
        ResponseDesign design,
        double[] periods,
        double[] eta,
        ImmutableArray<double> baseline,
        Func<int, double, double> drawEvent,
        Random random
    )
    {
        int[] firsts =
        [
            .. Enumerable.Range(0, eta.Length).Where(i => i == 0 || design.SourceRows[i] != design.SourceRows[i - 1]),
            eta.Length,
        ];
        double[] survivors = new double[periods.Length];
        double[] censored = new double[periods.Length];
        for (int subject = 0; subject + 1 < firsts.Length; subject++)
        {
            for (int i = firsts[subject]; i < firsts[subject + 1]; i++)
                survivors[i - firsts[subject]] += 1 - design.Y[i];
            censored[firsts[subject + 1] - firsts[subject] - 1] += 1 - design.Y[firsts[subject + 1] - 1];
        }

        var drawn = new FollowUp(
            [.. firsts[..^1].Select(i => design.SourceRows[i])],
            new double[firsts.Length - 1],
            new double[firsts.Length - 1]
        );
        for (int subject = 0; subject < drawn.Rows.Length; subject++)
        {
            int last = firsts[subject + 1] - firsts[subject] - 1;
            int period = 0;
            bool hadEvent = design.Y[firsts[subject + 1] - 1] == 1;
            while (
                (
                    drawn.Events[subject] = drawEvent(
                        drawn.Rows[subject],
                        eta[firsts[subject]] - baseline[0] + baseline[period]
                    )
                ) == 0
                && period < periods.Length - 1
                && !(period >= last && (!hadEvent || random.NextDouble() * survivors[period] < censored[period]))
            )
            {
                period++;
            }
            drawn.Times[subject] = periods[period];
        }
        return drawn;
    }
}
