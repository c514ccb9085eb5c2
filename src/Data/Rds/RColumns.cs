using System.Globalization;
using CondInf.Data.Files;
using CondInf.Data.Stored;
using CondInf.Data.Values;

namespace CondInf.Data.Rds;

/// <summary>Gives a vector of a data frame the meaning of its class.</summary>
internal sealed class RColumns(ByteReader reader, RVectors vectors)
{
    public string?[] Classes(RObject item) => vectors.Strings(item.Attribute("class"));

    /// <summary>What a column holds, if a model cannot use that.</summary>
    public string? Obstacle(RObject column, long rows) =>
        column.Type switch
        {
            RType.List when Classes(column).Contains("POSIXlt") => "times of class POSIXlt, in place of POSIXct",
            RType.List => "lists",
            RType.Complex => "complex numbers",
            not (RType.Logical or RType.Integer or RType.Real or RType.Strings) => "objects that only R can read",
            _ when column.Length != rows && column.Attribute("dim") is not null => "a matrix",
            _ when column.Length != rows => throw reader.Damaged("its columns differ in length"),

            // The numbers of lubridate's periods are only their seconds, and bit packs 32 logicals in each.
            _ when Classes(column).Intersect(["Period", "Interval", "bit"]).FirstOrDefault() is { } name =>
                $"values of class {name}",
            _ => null,
        };

    public StoredColumn Read(RObject column, bool asLabels)
    {
        if (column.Type == RType.Strings)
            return ReadText(column);
        string?[] classes = Classes(column);
        double[] values = vectors.Numbers(column);
        if (classes.Contains("factor"))
            return ReadFactor(column, values);
        if (classes.Contains("integer64") && column.Type == RType.Real)
            return ReadLongIntegers(values, asLabels);
        if (column.Type == RType.Logical)
            return new StoredNumbers(
                Array.ConvertAll(values, value => double.IsNaN(value) || value == 0 ? value : 1),
                NumberMeaning.Logical
            );
        if (classes.Contains("Date") || classes.Contains("dates"))
            return new StoredNumbers(values, NumberMeaning.Date);
        if (classes.Contains("POSIXct"))
            return new StoredNumbers(Array.ConvertAll(values, DateText.FromSeconds), NumberMeaning.Date);
        if (classes.Contains("hms") || classes.Contains("ITime"))
            return new StoredNumbers(
                Array.ConvertAll(values, seconds => seconds / TimeText.SecondsInADay),
                NumberMeaning.Time
            );
        return ReadNumbers(column, values);
    }

    /// <summary>With the value labels and missing codes that haven keeps from SPSS and Stata.</summary>
    private StoredNumbers ReadNumbers(RObject column, double[] values)
    {
        double[] missing = vectors.Numbers(column.Attribute("na_values"));
        double[] range = vectors.Numbers(column.Attribute("na_range"));
        for (int row = 0; row < values.Length; row++)
        {
            bool isInRange = range is [double low, double high] && values[row] >= low && values[row] <= high;
            if (isInRange || missing.AsSpan().Contains(values[row]))
                values[row] = double.NaN;
        }
        RObject? labels = column.Attribute("labels");
        Dictionary<double, string> byValue = [];
        foreach (
            (double value, string? label) in vectors.Numbers(labels).Zip(vectors.Strings(labels?.Attribute("names")))
        )
            byValue[value] = label ?? "";
        return new StoredNumbers(values, NumberMeaning.Number) { ValueLabels = byValue };
    }

    private StoredText ReadText(RObject column)
    {
        HashSet<string?> missing = [.. vectors.Strings(column.Attribute("na_values"))];
        var texts = new TextCodes();
        int[] codes = Array.ConvertAll(vectors.Strings(column), text =>
            texts.CodeOf(missing.Contains(text) ? null : text)
        );
        RObject? labels = column.Attribute("labels");
        Dictionary<string, string> byValue = [];
        foreach (
            (string? value, string? label) in vectors.Strings(labels).Zip(vectors.Strings(labels?.Attribute("names")))
        )
            byValue[value ?? ""] = label ?? "";
        return texts.ToColumn(codes, TextMeaning.Text) with { ValueLabels = byValue };
    }

    private StoredText ReadFactor(RObject column, double[] values)
    {
        // A level NA, which `addNA` makes, is a level like any other.
        string?[] levels = [null, .. vectors.Strings(column.Attribute("levels")).Select(level => level ?? "NA")];
        int[] codes = Array.ConvertAll(values, code =>
        {
            if (double.IsNaN(code))
                return 0;
            return code >= 1 && code < levels.Length
                ? (int)code
                : throw reader.Damaged("a factor has a code without a level");
        });
        return new StoredText(codes, levels, TextMeaning.Levels);
    }

    /// <summary>bit64 keeps its integers in the bits of doubles, with the least for NA.</summary>
    private static StoredColumn ReadLongIntegers(double[] values, bool asLabels)
    {
        long[] integers = Array.ConvertAll(values, BitConverter.DoubleToInt64Bits);
        if (!asLabels)
            return new StoredNumbers(
                Array.ConvertAll(integers, value => value == long.MinValue ? double.NaN : value),
                NumberMeaning.Number
            );
        var texts = new TextCodes();
        int[] codes = Array.ConvertAll(integers, value =>
            texts.CodeOf(value == long.MinValue ? null : value.ToString(CultureInfo.InvariantCulture))
        );
        return texts.ToColumn(codes, TextMeaning.Digits);
    }
}
