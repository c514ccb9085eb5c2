using System.Globalization;
using System.Runtime.CompilerServices;
using csFastFloat;

namespace CondInf.Data.Values;

/// <summary>Reads numbers as people write them, correctly rounded.</summary>
internal static class NumberText
{
    private const int Longest = 400;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19];

    /// <summary>
    /// A sign, digits, a decimal mark and an exponent, and nothing else. Too large a number is infinite.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryPlain(ReadOnlySpan<char> text, char mark, out double value)
    {
        value = 0;
        if (text.IsEmpty)
            return false;
        int start = text[0] == '-' ? 1 : 0;
        int at = start;
        int decimals = 0;
        ulong digits = 0;
        for (; at < text.Length && (uint)(text[at] - '0') <= 9; at++)
            digits = (digits * 10) + (uint)(text[at] - '0');
        int whole = at - start;
        if (at < text.Length && text[at] == mark)
        {
            for (at++; at < text.Length && (uint)(text[at] - '0') <= 9; at++, decimals++)
                digits = (digits * 10) + (uint)(text[at] - '0');
        }
        if (whole + decimals == 0 || (at < text.Length && !IsExponent(text[at..])))
            return false;
        if (at < text.Length || whole + decimals > 19 || digits > 1UL << 53)
            return TryLong(text, mark, out value);

        // Both operands are exact, so the one rounding of the division is the right one.
        value = (long)digits / PowersOfTen[decimals] * (1 - (2 * start));
        return true;
    }

    /// <summary>Also a plus or a typographic minus, full-width digits, and grouped digits.</summary>
    public static bool TryWritten(ReadOnlySpan<char> text, char mark, out double value)
    {
        if (TryPlain(text, mark, out value))
            return true;
        if (text.IsEmpty || text.Length > Longest)
            return false;
        Span<char> plain = stackalloc char[text.Length];
        for (int i = 0; i < text.Length; i++)
            plain[i] =
                text[i] is '\u2212' or '\u2013' ? '-'
                : text[i] is > '\uFF00' and < '\uFF5F' ? (char)(text[i] - 0xFEE0)
                : text[i];
        if (plain is ['+', not '-', ..])
            plain = plain[1..];
        int sign = plain[0] == '-' ? 1 : 0;
        int length = Ungroup(plain[sign..], mark);
        return length >= 0 && TryPlain(plain[..(sign + length)], mark, out value);
    }

    /// <summary>Whether a number with a decimal point is also one with grouped thousands, as 1.234 is.</summary>
    public static bool CouldBeGrouped(ReadOnlySpan<char> text) =>
        text is [.., '.', _, _, _] && TryWritten(text, ',', out _);

    public static bool IsInfinity(string text) =>
        text.TrimStart('+', '-', '\u2212').ToUpperInvariant() is "INF" or "INFINITY" or "∞";

    private static bool IsExponent(ReadOnlySpan<char> text)
    {
        if (text[0] is not ('e' or 'E'))
            return false;
        var digits = text is [_, '+' or '-', ..] ? text[2..] : text[1..];
        return !digits.IsEmpty && !digits.ContainsAnyExceptInRange('0', '9');
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool TryLong(ReadOnlySpan<char> text, char mark, out double value) =>
        FastDoubleParser.TryParseDouble(text, out value, NumberStyles.Float, mark);

    /// <summary>
    /// Removes the marks between groups of three digits (or two, before the last, as in India). Gives the new length,
    /// or -1.
    /// </summary>
    private static int Ungroup(Span<char> text, char mark)
    {
        int first = text.IndexOfAnyExceptInRange('0', '9');
        if (
            first < 0
            || text[first] == mark
            || text[first] is not (',' or '.' or ' ' or '\u00A0' or '\u202F' or '\u2009' or '\'' or '\u2019')
        )
            return text.Length;
        if (first is 0 or > 3 || text[0] == '0')
            return -1;
        char separator = text[first];
        int read = first;
        int written = first;
        int group = 0;
        while (read < text.Length && text[read] == separator)
        {
            for (read++, group = 0; read < text.Length && char.IsAsciiDigit(text[read]); group++)
                text[written++] = text[read++];
            if (group != 3 && !(group == 2 && separator == ','))
                return -1;
        }
        text[read..].CopyTo(text[written..]);
        return group == 3 ? written + text.Length - read : -1;
    }
}
