using System.Runtime.CompilerServices;
using CondInf.Data;
using CondInf.Model.Ir;

namespace CondInf.Runtime.Design;

/// <summary>The functions that act row by row on numbers, with R's rules for missing values.</summary>
internal static class Arithmetic
{
    public static bool IsComparison(DataFunction function) =>
        function is >= DataFunction.Equal and <= DataFunction.GreaterOrEqual;

    public static bool IsLogic(DataFunction function) =>
        function is DataFunction.And or DataFunction.Or or DataFunction.Not;

    /// <param name="b">For a function of one argument, zeros or that argument again.</param>
    /// <param name="fault">Marks the rows where the result is not finite.</param>
    public static double[] Apply(DataFunction function, double[] a, double[] b, double fault)
    {
        double[] result = LargeArray.Of<double>(a.Length);
        for (int row = 0; row < result.Length; row++)
        {
            double x = a[row];
            double y = b[row];
            if (double.IsNaN(x) || double.IsNaN(y))
                result[row] = WithGap(function, x, y);
            else
            {
                double value = Apply(function, x, y);
                result[row] = double.IsFinite(value) ? value : fault;
            }
        }
        return result;
    }

    /// <summary>Only the chosen branch matters, so a gap in the other is harmless.</summary>
    public static double[] Choose(double[] condition, double[] yes, double[] no)
    {
        var result = new double[condition.Length];
        for (int row = 0; row < result.Length; row++)
            result[row] =
                double.IsNaN(condition[row]) ? condition[row]
                : condition[row] != 0 ? yes[row]
                : no[row];
        return result;
    }

    /// <summary>FALSE settles an "and", and TRUE an "or", whatever the other side is.</summary>
    private static double WithGap(DataFunction function, double x, double y) =>
        function switch
        {
            DataFunction.And when x == 0 || y == 0 => 0,
            DataFunction.Or when Math.Abs(x) > 0 || Math.Abs(y) > 0 => 1,
            _ => Gaps.Combine(x, y),
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Apply(DataFunction function, double x, double y) =>
        function switch
        {
            DataFunction.Add => x + y,
            DataFunction.Subtract => x - y,
            DataFunction.Multiply => x * y,
            DataFunction.Divide => x / y,
            DataFunction.Power => y == 2 ? x * x : Math.Pow(x, y),
            DataFunction.Negate => -x,
            DataFunction.Equal => x == y ? 1 : 0,
            DataFunction.NotEqual => x != y ? 1 : 0,
            DataFunction.Less => x < y ? 1 : 0,
            DataFunction.LessOrEqual => x <= y ? 1 : 0,
            DataFunction.Greater => x > y ? 1 : 0,
            DataFunction.GreaterOrEqual => x >= y ? 1 : 0,
            DataFunction.And => x != 0 && y != 0 ? 1 : 0,
            DataFunction.Or => x != 0 || y != 0 ? 1 : 0,
            DataFunction.Not => x == 0 ? 1 : 0,
            DataFunction.Log => Math.Log(x),
            DataFunction.Log2 => Math.Log2(x),
            DataFunction.Log10 => Math.Log10(x),
            DataFunction.Log1p => Log1p(x),
            DataFunction.Exp => Math.Exp(x),
            DataFunction.Sqrt => Math.Sqrt(x),
            DataFunction.Abs => Math.Abs(x),
            DataFunction.Sin => Math.Sin(x),
            DataFunction.Cos => Math.Cos(x),
            DataFunction.Tan => Math.Tan(x),
            DataFunction.Asin => Math.Asin(x),
            DataFunction.Acos => Math.Acos(x),
            DataFunction.Atan => Math.Atan(x),
            DataFunction.Floor => Math.Floor(x),
            DataFunction.Ceiling => Math.Ceiling(x),
            DataFunction.Round => Math.Round(x, MidpointRounding.ToEven),
            DataFunction.Min => Math.Min(x, y),
            DataFunction.Max => Math.Max(x, y),
            _ => throw new ArgumentOutOfRangeException(nameof(function)),
        };

    /// <summary>The quotient undoes the rounding of 1 + x, which the framework's version does not.</summary>
    private static double Log1p(double x) => 1 + x == 1 ? x : Math.Log(1 + x) * (x / (1 + x - 1));
}
