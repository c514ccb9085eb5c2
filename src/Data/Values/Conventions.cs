using System.Runtime.CompilerServices;
using CondInf.Model.Ir;

namespace CondInf.Data.Values;

/// <summary>How far the kind of file vouches for the point in 1.234 being a decimal mark.</summary>
internal enum PointTrust
{
    Doubtful,
    Likely,
    Usual,
    Certain,
}

/// <summary>How one file spells its values.</summary>
internal sealed class Conventions
{
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> missingCodes;
    private readonly double[] missingNumbers;

    /// <param name="sample">Some rows, in which to look for the decimal mark.</param>
    public Conventions(DataSettings settings, PointTrust trust, List<string[]> sample)
    {
        Settings = settings;
        Trust = trust;
        Mark = settings.DecimalMark ?? (trust == PointTrust.Certain ? null : MarkShownBy(sample));
        HashSet<string> codes = [.. UsualMissingCodes];
        List<double> numbers = [];
        foreach (string code in settings.Missing)
        {
            codes.Add(Spellings.Tidy(code));
            if (NumberText.TryPlain(code, '.', out double number) || NumberText.TryPlain(code, ',', out number))
                numbers.Add(number);
        }
        missingCodes = codes.GetAlternateLookup<ReadOnlySpan<char>>();
        missingNumbers = [.. numbers];
    }

    public static string[] UsualMissingCodes { get; } = ["", "NA", "NaN", "nan", ".", "#N/A", "NULL", "#NULL!"];

    /// <summary>The file is text, whose cells may carry <see cref="TextMarks"/>.</summary>
    public bool HasTextMarks { get; init; }

    public DataSettings Settings { get; }

    public PointTrust Trust { get; }

    /// <summary>The decimal mark, if the user or the sample has settled it.</summary>
    public char? Mark { get; }

    public bool IsMissing(ReadOnlySpan<char> text) => missingCodes.Contains(text);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsMissing(double number) => missingNumbers.Length > 0 && Array.IndexOf(missingNumbers, number) >= 0;

    /// <summary>
    /// Reads a cell that is beyond doubt a finite number, or missing (NaN). Any other needs a look at its whole column.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryNumber(ReadOnlySpan<char> cell, out double value)
    {
        if (
            !NumberText.TryPlain(cell, Mark ?? '.', out value)
            && !(Mark is { } mark && NumberText.TryWritten(cell, mark, out value))
        )
        {
            value = double.NaN;
            return IsMissing(cell);
        }
        if (Mark is null && Trust < PointTrust.Usual && NumberText.CouldBeGrouped(cell))
            return false;
        if (!IsMissing(value))
            return double.IsFinite(value);
        value = double.NaN;
        return true;
    }

    private static char? MarkShownBy(List<string[]> sample)
    {
        bool point = false,
            comma = false;
        foreach (string[] row in sample)
        {
            foreach (string cell in row)
            {
                bool byPoint = NumberText.TryWritten(cell, '.', out _);
                bool byComma = NumberText.TryWritten(cell, ',', out _);
                point |= byPoint && !byComma;
                comma |= byComma && !byPoint;
            }
        }
        return point == comma ? null
            : point ? '.'
            : ',';
    }
}
