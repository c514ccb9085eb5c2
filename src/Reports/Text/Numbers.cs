using System.Globalization;
using CondInf.Runtime.Results;

namespace CondInf.Reports.Text;

/// <summary>Numbers for reading: as many digits as their uncertainty warrants, in any locale.</summary>
internal static class Numbers
{
    public const string None = "-";

    /// <summary>To the third significant digit of the error, or to four of its own if there is none.</summary>
    public static string Beside(double value, double error)
    {
        if (!double.IsFinite(value))
            return double.IsNaN(value) ? None
                : value > 0 ? "inf"
                : "-inf";
        if (!(error > 0 && double.IsFinite(error)))
            return value == 0 ? "0" : value.ToString("G4", CultureInfo.InvariantCulture).Replace('E', 'e');

        int decimals = 2 - Magnitude(error);
        if (decimals >= -4 && decimals <= (Math.Abs(value) >= 0.01 ? 10 : 7) && Math.Abs(value) < 1e12)
            return Fixed(value, Math.Max(decimals, 0));
        int digits = Math.Clamp(
            (value == 0 ? 0 : Magnitude(value)) + decimals,
            1,
            Math.Abs(value) / error > 1e9 ? 2 : 12
        );
        return value.ToString($"0.{new string('0', digits)}e+00", CultureInfo.InvariantCulture);
    }

    public static string Value(IntervalEstimate estimate) => Beside(estimate.Value, Precision(estimate));

    public static string Error(IntervalEstimate estimate) => Beside(estimate.StandardError, estimate.StandardError);

    /// <summary>The cells of an interval.</summary>
    public static string[] Ends(IntervalEstimate estimate) =>
        [Beside(estimate.Lower, Precision(estimate)), Beside(estimate.Upper, Precision(estimate))];

    /// <summary>The value, with its interval in brackets if it has one.</summary>
    public static string InLine(IntervalEstimate estimate) =>
        double.IsNaN(estimate.Lower) && double.IsNaN(estimate.Upper)
            ? Value(estimate)
            : $"{Value(estimate)} ({string.Join(" to ", Ends(estimate))})";

    public static string Fixed(double value, int decimals) =>
        double.IsFinite(value)
            ? (Math.Abs(value) < 0.5 * Math.Pow(10, -decimals) ? 0 : value).ToString(
                $"F{decimals}",
                CultureInfo.InvariantCulture
            )
            : Beside(value, 0);

    public static string PValue(double p) => p < 1e-4 ? "<0.0001" : Fixed(p, 4);

    public static string Freedom(double degrees) => Fixed(degrees, degrees < 100 ? 1 : 0);

    /// <summary>A positive parameter whose error exceeds it must not round to zero.</summary>
    public static double Precision(IntervalEstimate estimate) =>
        estimate.Lower >= 0 && estimate.Value > 0
            ? Math.Min(estimate.StandardError, estimate.Value)
            : estimate.StandardError;

    private static int Magnitude(double value) => (int)Math.Floor(Math.Log10(Math.Abs(value)));
}
