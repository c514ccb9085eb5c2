namespace CondInf.Compiler.Tests;

internal static class Near
{
    public static bool Holds(double expected, double actual, double relative, double absolute = 0) =>
        expected.Equals(actual)
        || (double.IsFinite(expected) && Math.Abs(actual - expected) <= (relative * Math.Abs(expected)) + absolute);

    public static void Equal(double expected, double actual, double relative, double absolute = 0, string what = "") =>
        Assert.True(Holds(expected, actual, relative, absolute), $"{what}: expected {expected:R}, got {actual:R}");
}
