using CondInf.Memory;

namespace CondInf;

/// <summary>
/// A column of numbers or logicals, for a place where a model can take no text. An array converts to one.
/// </summary>
public sealed class NumberColumn : Column
{
    private NumberColumn(ColumnSource source)
        : base(source) { }

    /// <summary>Numbers. NaN is missing.</summary>
    public static implicit operator NumberColumn(double[] values) => new(Cells.Of(values, value => value));

    /// <summary>Numbers. Null and NaN are missing.</summary>
    public static implicit operator NumberColumn(double?[] values) =>
        new(Cells.Of(values, value => value ?? double.NaN));

    /// <summary>Whole numbers.</summary>
    public static implicit operator NumberColumn(int[] values) => new(Cells.Of(values, value => value));

    /// <summary>Whole numbers. Null is missing.</summary>
    public static implicit operator NumberColumn(int?[] values) => new(Cells.Of(values, value => value ?? double.NaN));

    /// <summary>Whole numbers. As labels they keep every digit.</summary>
    public static implicit operator NumberColumn(long[] values) =>
        new(Cells.Of(values, value => value, value => Cells.Spell(value)));

    /// <summary>Whole numbers. Null is missing.</summary>
    public static implicit operator NumberColumn(long?[] values) =>
        new(Cells.Of(values, value => value ?? double.NaN, Cells.Spell));

    /// <summary>Logicals.</summary>
    public static implicit operator NumberColumn(bool[] values) =>
        new(Cells.OfText(values, value => Cells.Spell(value)));

    /// <summary>Logicals. Null is missing.</summary>
    public static implicit operator NumberColumn(bool?[] values) => new(Cells.OfText(values, Cells.Spell));
}
