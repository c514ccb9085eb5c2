using CondInf.Data;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Design;

/// <summary>
/// The columns of a term with a large factor, of which at most one is not zero in any row. They take the space of one
/// and a half.
/// </summary>
/// <param name="Codes">That column, for each row; any if there is none.</param>
/// <param name="Values">Its value.</param>
internal sealed record SparseColumns(int Count, int[] Codes, double[] Values)
{
    /// <summary>Fewer columns are quicker as dense ones.</summary>
    public const int Fewest = 16;

    /// <summary>An indicator for each level from <paramref name="first"/> on.</summary>
    public static SparseColumns OfFactor(int[] levelOfRow, int levels, int first) =>
        new(
            levels - first,
            levelOfRow.Map(level => Math.Max(0, level - first)),
            levelOfRow.Map(level => level < first ? 0.0 : 1)
        );

    /// <summary>Each of these columns times each of the others, with these varying fastest.</summary>
    public SparseColumns Times(SparseColumns other) =>
        new(
            Count * other.Count,
            Codes.Map((code, row) => code + (Count * other.Codes[row])),
            Values.Map((value, row) => value * other.Values[row])
        );

    /// <param name="kept">In ascending order.</param>
    public SparseColumns Only(int[] kept)
    {
        var places = new int[Count];
        Array.Fill(places, -1);
        for (int k = 0; k < kept.Length; k++)
            places[kept[k]] = k;
        return new SparseColumns(
            kept.Length,
            Codes.Map(code => Math.Max(0, places[code])),
            Values.Map((value, row) => places[Codes[row]] < 0 ? 0 : value)
        );
    }

    public double[] Dense(int column)
    {
        double[] dense = LargeArray.Of<double>(Codes.Length);
        for (int row = 0; row < dense.Length; row++)
            dense[row] = Codes[row] == column ? Values[row] : 0;
        return dense;
    }
}
