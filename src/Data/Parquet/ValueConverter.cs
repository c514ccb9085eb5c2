using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Unicode;
using CondInf.Data.Stored;
using CondInf.Data.Values;

namespace CondInf.Data.Parquet;

/// <summary>Turns each stored value of a column into a double: its number, or the code of its text.</summary>
/// <param name="asLabels">Long integers and decimals keep all their digits.</param>
internal sealed class ValueConverter(ParquetField field, bool asLabels, StoredEncoding decoder)
{
    private const int JulianDayOf1970 = 2_440_588,
        MaxDecimalBytes = 512;

    private const long MicrosecondsInADay = 86_400_000_000;

    private readonly TextCodes texts = new();
    private readonly double unit = double.Parse($"1e{field.Scale}", CultureInfo.InvariantCulture);
    private readonly bool keepsDigits =
        asLabels
        && (
            field.Annotation == Annotation.Decimal
            || field is { Physical: PhysicalType.Int64, Annotation: Annotation.None or Annotation.Unsigned }
        );

    public ParquetField Field { get; } = field;

    /// <summary>Some page had a dictionary, which for a factor fixes the order of the levels.</summary>
    public bool HasDictionary { get; set; }

    /// <summary>Some value without an annotation is no text.</summary>
    public bool HasBinary { get; private set; }

    public double FromBits(long bits)
    {
        switch (Field.Physical)
        {
            case PhysicalType.Double:
                return BitConverter.Int64BitsToDouble(bits);
            case PhysicalType.Float:
                return StoredNumbers.Widen(BitConverter.Int32BitsToSingle((int)bits));
            case PhysicalType.Int32:
                bits = Field.Annotation == Annotation.Unsigned ? (uint)bits : (int)bits;
                break;
        }
        return Field.Annotation switch
        {
            Annotation.Decimal => FromDecimal(bits),
            Annotation.Time => bits / unit / TimeText.SecondsInADay,
            Annotation.Timestamp => FromTimestamp(bits),
            Annotation.Unsigned when keepsDigits => texts.CodeOf(((ulong)bits).ToString(CultureInfo.InvariantCulture)),
            Annotation.Unsigned => (double)(ulong)bits,
            _ when keepsDigits => texts.CodeOf(bits.ToString(CultureInfo.InvariantCulture)),
            _ => (double)bits,
        };
    }

    public double FromBytes(ReadOnlySpan<byte> bytes) =>
        Field.Annotation switch
        {
            Annotation.Text => texts.CodeOf(decoder.Decode(bytes, Encoding.UTF8)),
            Annotation.Uuid => texts.CodeOf(new Guid(bytes, bigEndian: true).ToString()),
            Annotation.Half => (double)BinaryPrimitives.ReadHalfLittleEndian(bytes),
            Annotation.Decimal when bytes.Length > MaxDecimalBytes => throw new InvalidDataException(
                "a decimal is too long"
            ),
            Annotation.Decimal => FromDecimal(new BigInteger(bytes, isBigEndian: true)),
            _ when Field.MayBeText => FromUnannotated(bytes),
            _ => FromInt96(bytes),
        };

    /// <param name="values">NaN where the file has a null.</param>
    public StoredColumn ToColumn(double[] values)
    {
        if (keepsDigits || Field.MayBeText || Field.Annotation is Annotation.Text or Annotation.Uuid)
        {
            int[] codes = Array.ConvertAll(values, code => double.IsNaN(code) ? TextCodes.Missing : (int)code);
            TextMeaning textMeaning = Field.IsFactor && HasDictionary ? TextMeaning.Levels : TextMeaning.Text;
            return texts.ToColumn(codes, keepsDigits ? TextMeaning.Digits : textMeaning);
        }
        NumberMeaning meaning = (Field.Physical, Field.Annotation) switch
        {
            (PhysicalType.Boolean, _) => NumberMeaning.Logical,
            (PhysicalType.Int96, _) or (_, Annotation.Date or Annotation.Timestamp) => NumberMeaning.Date,
            (_, Annotation.Time) => NumberMeaning.Time,
            _ => NumberMeaning.Number,
        };
        return new StoredNumbers(values, meaning);
    }

    private int FromUnannotated(ReadOnlySpan<byte> bytes)
    {
        HasBinary |= !Utf8.IsValid(bytes) || bytes.ContainsAnyInRange((byte)0, (byte)8);
        return HasBinary ? TextCodes.Missing : texts.CodeOf(Encoding.UTF8.GetString(bytes));
    }

    /// <summary>The day is split off first, as a double cannot hold nanoseconds since 1970.</summary>
    private double FromTimestamp(long ticks)
    {
        long ticksInADay = (long)unit * 86400;
        (long days, long rest) = Math.DivRem(ticks, ticksInADay);
        if (rest < 0)
        {
            days--;
            rest += ticksInADay;
        }
        return days + (rest / unit / TimeText.SecondsInADay);
    }

    /// <summary>The timestamp of Impala and Spark: nanoseconds within a day, then its Julian number.</summary>
    private static double FromInt96(ReadOnlySpan<byte> bytes)
    {
        double days = (double)BinaryPrimitives.ReadInt32LittleEndian(bytes[8..]) - JulianDayOf1970;
        long nanoseconds = BinaryPrimitives.ReadInt64LittleEndian(bytes);
        if (Math.Abs(days) <= long.MaxValue / MicrosecondsInADay)
            return days + (nanoseconds / 1e9 / TimeText.SecondsInADay);

        // Spark's count of microseconds wraps around for the farthest years, and is restored by wrapping back.
        return (double)(((long)days * MicrosecondsInADay) + (nanoseconds / 1000)) / MicrosecondsInADay;
    }

    private double FromDecimal(BigInteger unscaled)
    {
        // Where both operands are exact, the one rounding of the division is the right one.
        if (!keepsDigits && Field.Scale <= 22 && unscaled.GetBitLength() <= 53)
            return (double)unscaled / unit;
        string digits = BigInteger.Abs(unscaled).ToString(CultureInfo.InvariantCulture).PadLeft(Field.Scale + 1, '0');
        string text = $"{(unscaled.Sign < 0 ? "-" : "")}{digits[..^Field.Scale]}.{digits[^Field.Scale..]}"
            .TrimEnd('0')
            .TrimEnd('.');
        return keepsDigits ? texts.CodeOf(text) : double.Parse(text, CultureInfo.InvariantCulture);
    }
}
