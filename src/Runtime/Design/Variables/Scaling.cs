using System.Text.Json.Serialization;

namespace CondInf.Runtime.Design;

/// <summary>The mean and standard deviation that <c>scale</c> takes out.</summary>
internal sealed record Scaling(double Centre, [property: JsonPropertyName("spread")] double Scale)
{
    /// <summary>From the rows that have a value. Null if they do not vary.</summary>
    public static Scaling? Fit(double[] values)
    {
        double[] present = Present(values);
        if (present.Length == 0 || !present.AsSpan().ContainsAnyExcept(present[0]))
            return null;
        double centre = Mean(present);
        double squares = 0;
        foreach (double value in present)
            squares += (value - centre) * (value - centre);
        return squares > 0 && double.IsFinite(squares)
            ? new Scaling(centre, Math.Sqrt(squares / (present.Length - 1)))
            : null;
    }

    public static double[] Present(double[] values)
    {
        var gaps = new bool[values.Length];
        for (int row = 0; row < values.Length; row++)
            gaps[row] = double.IsNaN(values[row]);
        return RowSet.Without(gaps).Take(values);
    }

    /// <summary>A second pass removes the rounding of the first.</summary>
    public static double Mean(double[] values)
    {
        double mean = 0;
        for (int pass = 0; pass < 2; pass++)
        {
            double sum = 0;
            foreach (double value in values)
                sum += value - mean;
            mean += sum / values.Length;
        }
        return mean;
    }

    public double[] Apply(double[] values)
    {
        var scaled = new double[values.Length];
        for (int row = 0; row < scaled.Length; row++)
            scaled[row] = double.IsNaN(values[row]) ? values[row] : (values[row] - Centre) / Scale;
        return scaled;
    }
}
