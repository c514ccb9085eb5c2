using System.Globalization;
using System.Text.RegularExpressions;

namespace CondInf.Data.Values;

/// <summary>Times of day and durations, such as 08:30 and 36:00:00, in days.</summary>
internal static partial class TimeText
{
    public const double SecondsInADay = 86400;

    /// <summary>NaN if the text is no time. Two parts are hours and minutes.</summary>
    public static double Parse(string text)
    {
        if (text.Length is < 4 or > 30 || !text.Contains(':'))
            return double.NaN;
        Match match = Pattern().Match(text);
        if (!match.Success)
            return double.NaN;
        double hours = Number(match, "h");
        if (match.Groups["half"].Success)
        {
            if (hours > 12)
                return double.NaN;
            hours = (hours % 12) + (match.Groups["half"].Value is "p" or "P" ? 12 : 0);
        }
        double seconds = (((hours * 60) + Number(match, "min")) * 60) + Number(match, "s");
        return (text[0] == '-' ? -seconds : seconds) / SecondsInADay;
    }

    /// <summary>Whether a time could also be minutes and seconds, or a ratio.</summary>
    public static bool HasTwoParts(string time) => time.AsSpan().Count(':') == 1 && char.IsAsciiDigit(time[^1]);

    /// <summary>Hours, minutes and seconds, to the microsecond.</summary>
    public static string Format(double days)
    {
        double microseconds = Math.Round(Math.Abs(days) * SecondsInADay * 1e6);
        double minutes = Math.Floor(microseconds / 60e6);
        double seconds = microseconds % 60e6 / 1e6;
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{(days < 0 ? "-" : "")}{Math.Floor(minutes / 60):00}:{minutes % 60:00}:{seconds:00.######}"
        );
    }

    private static double Number(Match match, string name) =>
        match.Groups[name].Success
            ? double.Parse(match.Groups[name].Value.Replace(',', '.'), CultureInfo.InvariantCulture)
            : 0;

    [GeneratedRegex(
        @"^-?(?<h>[0-9]{1,7}):(?<min>[0-5][0-9])(:(?<s>[0-5][0-9]([.,][0-9]+)?))?( ?(?<half>[AaPp])\.?[Mm]\.?)?\z",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Pattern();
}
