using CondInf.Data.Stored;
using CondInf.Data.Values;

namespace CondInf.Data.Stata;

/// <summary>Stata's dates count days or milliseconds from 1960. Its weeks, months and quarters stay plain numbers.</summary>
internal static class StataDates
{
    private const int DaysTo1970 = 3653;

    /// <summary>The years and months before which a leap second was inserted, as <c>%tC</c> counts them.</summary>
    private static readonly int[] LeapMonths =
    [
        1972_07,
        1973_01,
        1974_01,
        1975_01,
        1976_01,
        1977_01,
        1978_01,
        1979_01,
        1980_01,
        1981_07,
        1982_07,
        1983_07,
        1985_07,
        1988_01,
        1990_01,
        1991_01,
        1992_07,
        1993_07,
        1994_07,
        1996_01,
        1997_07,
        1999_01,
        2006_01,
        2009_01,
        2012_07,
        2015_07,
        2017_01,
    ];

    private static readonly double[] LeapMoments = Array.ConvertAll(LeapMonths, month =>
        (new DateTime(month / 100, month % 100, 1) - DateTime.UnixEpoch).TotalSeconds
    );

    /// <summary>Converts the values in place.</summary>
    public static StoredNumbers Interpret(double[] values, string format)
    {
        string style = format.TrimStart('%', '-');
        switch (style)
        {
            case ['t', 'd', ..] or ['d', ..]:
                return Converted(values, NumberMeaning.Date, days => days - DaysTo1970);
            case ['t', 'c' or 'C', ..] when IsTime(style[2..], values):
                return Converted(values, NumberMeaning.Time, milliseconds =>
                    milliseconds / 1000 / TimeText.SecondsInADay
                );
            case ['t', 'c', ..]:
                return Converted(values, NumberMeaning.Date, milliseconds =>
                    DateText.FromSeconds(Seconds(milliseconds))
                );
            case ['t', 'C', ..]:
                return Converted(values, NumberMeaning.Date, milliseconds =>
                    DateText.FromSeconds(WithoutLeapSeconds(Seconds(milliseconds)))
                );
            default:
                return new StoredNumbers(values, NumberMeaning.Number);
        }
    }

    /// <summary>A time of day is a moment at the start of 1960, shown without its date.</summary>
    private static bool IsTime(string details, double[] values) =>
        details.AsSpan().ContainsAny("HhS")
        && !details.AsSpan().ContainsAny("DdYy")
        && !Array.Exists(values, milliseconds => Math.Abs(milliseconds) > 366 * 1000 * TimeText.SecondsInADay);

    private static double Seconds(double milliseconds) =>
        (milliseconds - (DaysTo1970 * 1000 * TimeText.SecondsInADay)) / 1000;

    private static double WithoutLeapSeconds(double seconds)
    {
        foreach (double leap in LeapMoments)
        {
            if (seconds >= leap + 1)
                seconds--;
        }
        return seconds;
    }

    private static StoredNumbers Converted(double[] values, NumberMeaning meaning, Func<double, double> convert)
    {
        for (int row = 0; row < values.Length; row++)
            values[row] = convert(values[row]);
        return new StoredNumbers(values, meaning);
    }
}
