namespace CondInf.Runtime.Numerics;

internal static class Circle
{
    /// <summary>In [-π, π].</summary>
    public static double MeanDirection(ReadOnlySpan<double> angles)
    {
        double sine = 0,
            cosine = 0;
        foreach (double angle in angles)
        {
            sine = sine + Math.Sin(angle);
            cosine = cosine + Math.Cos(angle);
        }
        return Math.Atan2(sine, cosine);
    }
}
