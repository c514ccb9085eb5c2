using CondInf.Data.Values;

namespace CondInf.Data.Excel;

/// <summary>
/// A sheet holds dates and times alike as days. ExcelDataReader makes a date of both, so a time comes as a moment at
/// the start of the workbook's calendar, in 1900 or 1904.
/// </summary>
internal static class SheetTimes
{
    private static readonly DateTime Start1900 = new(1899, 12, 31);
    private static readonly DateTime Start1904 = new(1904, 1, 1);

    /// <summary>The calendar of 1900 has a 29 February, which shifts all later days by one.</summary>
    private static readonly DateTime AfterFalseLeapDay = new(1900, 3, 1);

    /// <param name="format">The cell's number format.</param>
    public static string Spell(DateTime moment, string? format)
    {
        bool isTime = moment.Year < 1900 || (moment.Year <= 1904 && ShowsOnlyTime(format ?? ""));
        return isTime ? TimeText.Format(Days(moment)) : DateText.Format(moment);
    }

    private static double Days(DateTime moment)
    {
        if (moment.Year >= 1903)
            return (moment - Start1904).TotalDays;
        if (moment >= Start1900)
            return (moment - Start1900).TotalDays + (moment >= AfterFalseLeapDay ? 1 : 0);

        // Below zero the days count back from 30 December, and the time is taken without its sign.
        return (moment.Date - Start1900).TotalDays + 1 - moment.TimeOfDay.TotalDays;
    }

    /// <summary>Hours or seconds and no year, outside quoted text and bracketed colours or locales.</summary>
    private static bool ShowsOnlyTime(string format)
    {
        bool hasTime = false;
        for (int at = 0; at < format.Length; at++)
        {
            switch (char.ToLowerInvariant(format[at]))
            {
                case '\\':
                    at++;
                    break;
                case '"' or '[':
                    int end = format.IndexOf(format[at] == '[' ? ']' : '"', at + 1);
                    at = end < 0 ? format.Length : end;
                    break;
                case 'y':
                    return false;
                case 'h' or 's':
                    hasTime = true;
                    break;
            }
        }
        return hasTime;
    }
}
