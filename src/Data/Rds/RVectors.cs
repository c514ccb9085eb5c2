using System.Globalization;
using System.Text;
using CondInf.Data.Files;
using CondInf.Data.Stored;

namespace CondInf.Data.Rds;

/// <summary>Fetches the values of atomic vectors from the file.</summary>
/// <param name="native">The encoding of strings without a mark, if the file names it.</param>
internal sealed class RVectors(ByteReader reader, StoredEncoding decoder, Encoding? native)
{
    private const int IsLatin1 = 4 << 12,
        IsUtf8 = 8 << 12;

    /// <summary>NaN for NA. Empty if the object holds no numbers.</summary>
    public double[] Numbers(RObject? vector)
    {
        if (vector?.Type is not (RType.Logical or RType.Integer or RType.Real))
            return [];
        DataLimits.CheckColumns(reader.File, vector.Length, 1);
        var values = new double[vector.Length];
        if (vector.Sequence is var (first, step))
        {
            for (int i = 0; i < values.Length; i++)
                values[i] = first + (i * step);
            return values;
        }
        reader.Seek(vector.Start);
        for (int i = 0; i < values.Length; i++)
            values[i] = vector.Type == RType.Real ? reader.Double() : ReadInteger();
        return values;
    }

    /// <summary>Null for NA. Empty if the object holds no strings.</summary>
    public string?[] Strings(RObject? vector)
    {
        if (vector?.Type != RType.Strings)
            return [];
        if (vector.Unspelt is { } numbers)
            return Array.ConvertAll(Numbers(numbers), value => Spell(value, numbers.Type));
        var values = new string?[vector.Length];
        reader.Seek(vector.Start);
        for (int i = 0; i < values.Length; i++)
            values[i] = ReadString();
        return values;
    }

    public string? ReadString()
    {
        (int flags, int length) = ReadStringHeader();
        if (length == -1)
            return null;

        // R reads what it calls Latin-1 as Windows-1252.
        Encoding? encoding = (flags & IsLatin1) != 0 ? TextEncodings.Western : native;
        return decoder.Decode(reader.Bytes(length), (flags & IsUtf8) != 0 ? Encoding.UTF8 : encoding);
    }

    public void SkipString()
    {
        int length = ReadStringHeader().Length;
        reader.Skip(length == -1 ? 0 : length);
    }

    private (int Flags, int Length) ReadStringHeader()
    {
        int flags = reader.Int32();
        return (RType)(flags & 0xFF) == RType.Characters
            ? (flags, reader.Int32())
            : throw reader.Damaged("a string is not sound");
    }

    private double ReadInteger()
    {
        int value = reader.Int32();
        return value == int.MinValue ? double.NaN : value;
    }

    /// <summary>As <c>as.character</c>: 15 digits, with an exponent where that is shorter.</summary>
    private static string? Spell(double value, RType type)
    {
        if (double.IsNaN(value))
            return null;
        if (double.IsInfinity(value))
            return value > 0 ? "Inf" : "-Inf";
        string plain = (value + 0.0).ToString("0." + new string('#', 40), CultureInfo.InvariantCulture);
        string scientific = value.ToString("0.##############e+00", CultureInfo.InvariantCulture);
        bool isTiny = value != 0 && Math.Abs(value) < 1e-20;
        return type == RType.Real && (scientific.Length < plain.Length || isTiny) ? scientific : plain;
    }
}
