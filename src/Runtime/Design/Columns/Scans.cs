using System.Numerics;
using CondInf.Model.Ir;

namespace CondInf.Runtime.Design;

/// <summary>The passes that even a clean table needs over all its rows.</summary>
internal static class Scans
{
    public static Interval Finite => new(double.NegativeInfinity, double.PositiveInfinity);

    public static Interval NotNegative => new(0, double.PositiveInfinity, IncludesLow: true);

    /// <summary>
    /// The first value that is NaN, outside the interval, or not whole if it must be; -1 if there is none.
    /// </summary>
    public static int FirstOutside(double[] values, Interval interval, bool whole = false)
    {
        double low = interval.IncludesLow ? interval.Low : Math.BitIncrement(interval.Low);
        double high = interval.IncludesHigh ? interval.High : Math.BitDecrement(interval.High);
        int i = 0;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            var block = new Vector<double>(values, i);
            if (
                !Vector.GreaterThanOrEqualAll(block, new Vector<double>(low))
                || !Vector.LessThanOrEqualAll(block, new Vector<double>(high))
                || (whole && Vector.Floor(block) != block)
            )
                break;
        }
        for (; i < values.Length; i++)
        {
            if (!(values[i] >= low && values[i] <= high) || (whole && Math.Floor(values[i]) != values[i]))
                return i;
        }
        return -1;
    }

    /// <summary>Marks the levels that occur, and stops once all have.</summary>
    public static void MarkUsed(int[] codes, bool[] used)
    {
        int unused = used.AsSpan().Count(false);
        for (int i = 0; i < codes.Length && unused > 0; i++)
        {
            if (codes[i] < 0 || used[codes[i]])
                continue;
            used[codes[i]] = true;
            unused--;
        }
    }
}
