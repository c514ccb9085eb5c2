using System.Numerics;

namespace CondInf.Model.Kernels;

/// <summary>
/// One row's density f at some points. It writes a column of log f, and then one of ∂f/f for each derivative ∂ that the
/// kernel wants. The columns are as long as the points.
/// </summary>
public delegate void RowIntegrand(ReadOnlySpan<double> row, ReadOnlySpan<double> points, Span<double> terms);

/// <summary>
/// The probability P of a range of values, for a family without a distribution function. The results are log P, and
/// then
/// ∂P/P for each derivative of the integrand. They are zero in a lane whose lower bound is NaN, which is how a row says
/// that it needs none, and NaN where the rule does not converge.
/// </summary>
public static class Masses
{
    /// <summary>A sum of so few terms is quicker than one over the tail beyond them.</summary>
    private const int FewTerms = 64;

    /// <summary>The least P that keeps its digits as one minus the rest.</summary>
    private const double LeastComplement = 0.01;

    /// <summary>Integrates a smooth density on the line.</summary>
    /// <param name="centre">Near the bulk of the density.</param>
    public static Span<Vector<double>> Integrate(
        RowIntegrand integrand,
        Span<Vector<double>> results,
        Vector<double> above,
        Vector<double> upTo,
        Vector<double> centre,
        scoped ReadOnlySpan<Vector<double>> row
    ) => EachLane(integrand, results, above, upTo, centre, null, row);

    /// <summary>Sums over the whole numbers above one bound and up to the other.</summary>
    /// <param name="lowest">The family's lowest value if the range reaches its highest, and else NaN.</param>
    public static Span<Vector<double>> Sum(
        RowIntegrand integrand,
        Span<Vector<double>> results,
        Vector<double> above,
        Vector<double> upTo,
        Vector<double> centre,
        Vector<double> lowest,
        scoped ReadOnlySpan<Vector<double>> row
    ) => EachLane(integrand, results, above, upTo, centre, lowest[0], row);

    private static Span<Vector<double>> EachLane(
        RowIntegrand integrand,
        Span<Vector<double>> results,
        Vector<double> above,
        Vector<double> upTo,
        Vector<double> centre,
        double? lowest,
        scoped ReadOnlySpan<Vector<double>> row
    )
    {
        Span<double> own = stackalloc double[row.Length];
        Span<double> sums = stackalloc double[results.Length];
        Span<double> terms = stackalloc double[results.Length * RunningMass.Batch];
        results.Clear();
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            if (double.IsNaN(above[lane]))
                continue;
            for (int i = 0; i < own.Length; i++)
                own[i] = row[i][lane];

            var mass = new RunningMass(integrand, own, sums, terms);
            if (lowest is { } least)
                SumOne(ref mass, Math.Round(above[lane]), Math.Round(upTo[lane]), Math.Round(centre[lane]), least);
            else
                TailRules.Integrate(ref mass, above[lane], upTo[lane], centre[lane]);
            for (int k = 0; k < results.Length; k++)
                results[k] = results[k].WithElement(lane, k == 0 ? mass.Log : mass.Mean(k));
        }
        return results;
    }

    private static void SumOne(ref RunningMass mass, double above, double upTo, double centre, double lowest)
    {
        if (above >= lowest && above - lowest < FewTerms)
        {
            TailRules.Sum(ref mass, lowest, above, centre);
            if (mass.Log < Math.Log(1 - LeastComplement))
            {
                mass.Complement();
                return;
            }
            mass.Clear();
        }
        TailRules.Sum(ref mass, above + 1, upTo, centre);
    }
}
