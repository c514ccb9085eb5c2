using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Simulation;

/// <summary>
/// Davison and Hinkley's conditional scheme for censoring. A censored row keeps its bound. Any other had a bound
/// beyond its value, which is drawn from Kaplan and Meier's estimate of the bounds' distribution.
/// </summary>
internal static class ObservedBounds
{
    /// <param name="sides">Each row's side of censoring, or zero.</param>
    /// <param name="side">The one whose bounds are drawn. They are infinite where the data shows none so far out.</param>
    public static double[] Draw(double[] values, double[] sides, int side, Random random)
    {
        // Turned so that the censoring is on the right. Of equal values the censored come last.
        int[] order = Indices(values.Length);
        Array.Sort(order.Map(i => (side * values[i], sides[i] == side, i)), order);

        // Efron's redistribution to the right: a row without a bound hands on to any one beyond it.
        var bounds = new double[values.Length];
        for (int start = 0; start < order.Length; start++)
        {
            int place = start;
            while (place < order.Length - 1 && sides[order[place]] != side)
                place = random.Next(place + 1, order.Length);
            bounds[order[start]] = sides[order[place]] == side ? values[order[place]] : side * double.PositiveInfinity;
        }
        return bounds;
    }
}
