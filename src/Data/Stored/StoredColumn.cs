namespace CondInf.Data.Stored;

/// <summary>A column as a file with types holds it, with the file's own missing values already marked.</summary>
internal abstract record StoredColumn;

/// <summary>Dates count in days from 1970-01-01, and times and durations in days.</summary>
internal enum NumberMeaning
{
    Number,
    Logical,
    Date,
    Time,
}

/// <param name="Values">NaN where missing.</param>
internal sealed record StoredNumbers(double[] Values, NumberMeaning Meaning) : StoredColumn
{
    public Dictionary<double, string>? ValueLabels { get; init; }

    /// <summary>
    /// The number that was typed in, where single precision holds its nearest: 0.1, and not 0.100000001490116. Else
    /// <c>dose == 0.1</c> would be false.
    /// </summary>
    public static double Widen(float value)
    {
        if (!float.IsFinite(value) || float.IsInteger(value))
            return value;
        Span<char> digits = stackalloc char[32];
        value.TryFormat(digits, out int length, provider: System.Globalization.CultureInfo.InvariantCulture);
        return double.Parse(digits[..length], System.Globalization.CultureInfo.InvariantCulture);
    }
}

internal enum TextMeaning
{
    Text,

    /// <summary>The levels of a factor, in their order.</summary>
    Levels,

    /// <summary>Numbers, spelt out because a double would merge long identifiers.</summary>
    Digits,
}

/// <param name="Codes">Each row's index into <paramref name="Texts"/>.</param>
/// <param name="Texts">Null for a missing value.</param>
internal sealed record StoredText(int[] Codes, string?[] Texts, TextMeaning Meaning) : StoredColumn
{
    public Dictionary<string, string>? ValueLabels { get; init; }
}
