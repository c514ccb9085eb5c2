using CondInf.Memory;

namespace CondInf;

/// <summary>
/// A column of data in memory. An array converts to one without a copy, so it must not change while a fit is reading
/// it.
/// </summary>
public class Column
{
    internal Column(ColumnSource source) => Source = source;

    internal ColumnSource Source { get; }

    /// <summary>Numbers. NaN is missing.</summary>
    public static implicit operator Column(double[] values) => (NumberColumn)values;

    /// <summary>Numbers. Null and NaN are missing.</summary>
    public static implicit operator Column(double?[] values) => (NumberColumn)values;

    /// <summary>Whole numbers.</summary>
    public static implicit operator Column(int[] values) => (NumberColumn)values;

    /// <summary>Whole numbers. Null is missing.</summary>
    public static implicit operator Column(int?[] values) => (NumberColumn)values;

    /// <summary>Whole numbers. As labels they keep every digit.</summary>
    public static implicit operator Column(long[] values) => (NumberColumn)values;

    /// <summary>Whole numbers. Null is missing.</summary>
    public static implicit operator Column(long?[] values) => (NumberColumn)values;

    /// <summary>Logicals.</summary>
    public static implicit operator Column(bool[] values) => (NumberColumn)values;

    /// <summary>Logicals. Null is missing.</summary>
    public static implicit operator Column(bool?[] values) => (NumberColumn)values;

    /// <summary>
    /// Text, read as the cells of a file are: it may spell numbers, logicals or dates, and null, a blank and <c>NA</c>
    /// are missing.
    /// </summary>
    public static implicit operator Column(string?[] values) => new(Cells.OfText(values, value => value));

    /// <summary>Categories in an order of your own, whatever their labels spell.</summary>
    /// <param name="values">The label of each row. Null is missing.</param>
    /// <param name="levels">
    /// Every label once. The first is the reference, unless the model names another. Of a binary response, the second
    /// is the success.
    /// </param>
    /// <exception cref="ArgumentException">A level is null or repeated, or a value is not among the levels.</exception>
    public static Column Factor(IEnumerable<string?> values, IEnumerable<string> levels) =>
        new(OrderedLabels.Of(values, levels));
}
