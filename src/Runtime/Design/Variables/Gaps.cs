using CondInf.Data;

namespace CondInf.Runtime.Design;

/// <summary>
/// A row without a value is missing, which drops it, or faulty, as after log(0), which is an error if the row is used.
/// Both are NaN among numbers, where a fault carries its number in the low bits, and negative among codes.
/// </summary>
internal static class Gaps
{
    public static double Fault(int number) =>
        BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(double.NaN) | (uint)(number + 1));

    public static bool IsMissing(double value) => double.IsNaN(value) && ToCode(value) == Labels.Missing;

    public static int ToCode(double gap) => Labels.Missing - (int)BitConverter.DoubleToInt64Bits(gap);

    public static double FromCode(int code) => code == Labels.Missing ? double.NaN : Fault(FaultNumber(code));

    public static int FaultNumber(int code) => Labels.Missing - 1 - code;

    /// <summary>
    /// The gap that results from two values, of which at least one is a gap. A missing value excuses a fault.
    /// </summary>
    public static double Combine(double a, double b) => IsMissing(b) || !double.IsNaN(a) ? b : a;
}
