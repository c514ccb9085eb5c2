using System.Globalization;

namespace CondInf.Reports.Plots;

/// <summary>A linear map from a range of values to a range of pixels.</summary>
internal sealed record Scale(double Low, double High, double From, double To)
{
    public double this[double value] => From + ((value - Low) / (High - Low) * (To - From));

    /// <summary>Covers the finite values, with a margin.</summary>
    public static Scale Over(IEnumerable<double> values, double from, double to)
    {
        double[] finite = [.. values.Where(value => Math.Abs(value) < 1e300).DefaultIfEmpty()];
        double low = finite.Min();
        double high = finite.Max();
        double size = Math.Max(-low, high);
        double margin =
            high - low > Math.Max(1e-12 * size, 1e-300) ? 0.05 * (high - low)
            : size > 1e-290 ? 0.1 * size
            : 1;
        return new Scale(low - margin, high + margin, from, to);
    }

    /// <summary>Multiples of 1, 2 or 5 times a power of ten, about so many pixels apart.</summary>
    public (double Value, string Text)[] Ticks(double spacing)
    {
        double rough = (High - Low) / Math.Max(3.5, Math.Abs(To - From) / spacing);
        int power = (int)Math.Floor(Math.Log10(rough));
        double lead = rough / Math.Pow(10, power);
        (lead, power) =
            lead < 1.5 ? (1, power)
            : lead < 3.2 ? (2, power)
            : lead < 7.1 ? (5, power)
            : (1, power + 1);
        double step = lead * Math.Pow(10, power);
        double first = Math.Ceiling(Low / step);
        string format = power is >= -5 and <= 5 ? $"F{Math.Max(0, -power)}" : "0.###########e0";
        return
        [
            .. Enumerable
                .Range(0, (int)(Math.Floor(High / step) - first) + 1)
                .Select(i => ((first + i) * step) + 0.0)
                .Select(value =>
                    (value, value == 0 ? "0" : value.ToString(format, CultureInfo.InvariantCulture).Replace('-', '−'))
                ),
        ];
    }
}
