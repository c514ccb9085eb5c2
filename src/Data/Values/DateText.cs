using System.Globalization;
using System.Text.RegularExpressions;
using CondInf.Model.Ir;

namespace CondInf.Data.Values;

/// <summary>
/// Dates, with or without a time of day, as days since 1970-01-01. A time with an offset is taken to UTC.
/// </summary>
internal static partial class DateText
{
    private const int FirstTwoDigitYear = 1969;

    /// <summary>The years 1 to 9999.</summary>
    private const int FirstDay = -719_162,
        EndDay = 2_932_897;

    private static readonly string[] Months =
    [
        "JANUARY",
        "FEBRUARY",
        "MARCH",
        "APRIL",
        "MAY",
        "JUNE",
        "JULY",
        "AUGUST",
        "SEPTEMBER",
        "OCTOBER",
        "NOVEMBER",
        "DECEMBER",
    ];

    /// <summary>
    /// NaN if the text is no date. The order matters only where both day and month are numbers before the year.
    /// </summary>
    public static double Parse(string text, DateOrder order)
    {
        if (text.Length is < 6 or > 50 || !HasTwoNumbers(text) || Pattern().Match(text) is not { Success: true } match)
            return double.NaN;
        int year = Digits(match, "y");
        int month = Digits(match, "m");
        int day = Digits(match, "d");
        if (match.Groups["name"] is { Success: true } name)
            month =
                1 + Array.FindIndex(Months, full => full.StartsWith(name.Value, StringComparison.OrdinalIgnoreCase));
        else if (match.Groups["either"].Success && order == DateOrder.MonthFirst)
            (day, month) = (month, day);
        if (match.Groups["y"].Length == 2)
            year = FirstTwoDigitYear + ((year + 100 - (FirstTwoDigitYear % 100)) % 100);
        if (year < 1 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month))
            return double.NaN;
        return (new DateTime(year, month, day) - DateTime.UnixEpoch).Days + (Seconds(match) / 86400);
    }

    /// <summary>Rounded as <see cref="Parse"/> rounds, so that a moment is the same number in every format.</summary>
    public static double FromSeconds(double seconds)
    {
        double days = Math.Floor(seconds / 86400);
        return double.IsFinite(seconds) ? days + ((seconds - (days * 86400)) / 86400) : seconds;
    }

    /// <summary>ISO 8601, with the time only if it is not midnight.</summary>
    public static string Format(double days)
    {
        if (days is not (>= FirstDay and < EndDay))
            return string.Create(CultureInfo.InvariantCulture, $"{days:R} days from 1970");
        long milliseconds =
            (long)Math.Round(days * 86400e3) + (DateTime.UnixEpoch.Ticks / TimeSpan.TicksPerMillisecond);
        return Format(
            new DateTime(Math.Clamp(milliseconds * TimeSpan.TicksPerMillisecond, 0, DateTime.MaxValue.Ticks))
        );
    }

    internal static string Format(DateTime moment) =>
        moment.ToString(
            moment.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF",
            CultureInfo.InvariantCulture
        );

    /// <summary>
    /// Spares ordinary labels the cost of starting the regular expression: a date has at least two runs of digits.
    /// </summary>
    private static bool HasTwoNumbers(string text)
    {
        int runs = 0;
        for (int i = 0; i < text.Length; i++)
            runs += char.IsAsciiDigit(text[i]) && (i == 0 || !char.IsAsciiDigit(text[i - 1])) ? 1 : 0;
        return runs >= 2;
    }

    private static double Seconds(Match match)
    {
        int hour = Digits(match, "h");
        int minute = Digits(match, "min");
        double second = match.Groups["s"].Success
            ? double.Parse(match.Groups["s"].ValueSpan, CultureInfo.InvariantCulture)
            : 0;
        if (hour > (match.Groups["half"].Success ? 12 : 24) || minute > 59 || second >= 61)
            return double.NaN;
        if (match.Groups["half"].Success)
            hour = (hour % 12) + (match.Groups["half"].Value is "p" or "P" ? 12 : 0);
        int offset = ((Digits(match, "oh") * 60) + Digits(match, "om")) * (match.Groups["sign"].Value == "-" ? -1 : 1);
        return (((hour * 60) + minute - offset) * 60) + second;
    }

    private static int Digits(Match match, string name) =>
        match.Groups[name].Success ? int.Parse(match.Groups[name].ValueSpan, CultureInfo.InvariantCulture) : 0;

    [GeneratedRegex(
        """
            ^( (?<y>[0-9]{4}) (?<gap>[-/.]) (?<m>[0-9]{1,2}) \k<gap> (?<d>[0-9]{1,2})
             | (?<d>[0-9]{1,2}) (?<either>[-/.]) (?<m>[0-9]{1,2}) \k<either> (?<y>[0-9]{4}|[0-9]{2})
             | (?<d>[0-9]{1,2}) [-/. ]* (?<name>[A-Za-z]{3,9}) [-/., ]* (?<y>[0-9]{4}|[0-9]{2})
             | (?<name>[A-Za-z]{3,9}) \.?[ ] (?<d>[0-9]{1,2}) ,?[ ] (?<y>[0-9]{4}) )
            ( [T ] (?<h>[0-9]{1,2}) : (?<min>[0-9]{2}) (: (?<s>[0-9]{2}(\.[0-9]+)?))? ([ ]? (?<half>[AaPp])[Mm])?
              ([ ]? (Z | UTC | (?<sign>[-+]) (?<oh>[0-9]{2}) (:? (?<om>[0-9]{2}))?))? )? \z
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Pattern();
}
