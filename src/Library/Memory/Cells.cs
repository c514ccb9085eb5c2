using System.Globalization;
using CondInf.Data;
using CondInf.Data.Cells;
using CondInf.Data.Values;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;

namespace CondInf.Memory;

/// <summary>Values that go the way of a file's cells, and so get the same types, order of levels and checks.</summary>
/// <param name="Number">Null unless the values are numbers.</param>
internal sealed record Cells(int Rows, Func<int, double>? Number, Func<int, string?> Text) : ColumnSource(Rows)
{
    /// <param name="spell">For values that a double may not hold exactly.</param>
    public static Cells Of<T>(T[] values, Func<T, double> number, Func<T, string?>? spell = null)
    {
        ArgumentNullException.ThrowIfNull(values);
        return new(
            values.Length,
            row => number(values[row]),
            row => spell is null ? Phrases.Number(number(values[row])) : spell(values[row])
        );
    }

    public static Cells OfText<T>(T[] values, Func<T, string?> spell)
    {
        ArgumentNullException.ThrowIfNull(values);
        return new(values.Length, null, row => spell(values[row]));
    }

    public static string? Spell(long? value) => value?.ToString(CultureInfo.InvariantCulture);

    public static string? Spell(bool? value) =>
        value is null ? null
        : value.Value ? "TRUE"
        : "FALSE";

    public override Data.TableColumn Read(ColumnPlan plan, DataSettings settings, RowPlaces places)
    {
        var conventions = new Conventions(
            Number is null ? settings : settings with { DecimalMark = '.' },
            PointTrust.Certain,
            []
        );
        return Collect(plan, conventions, places) ?? Collect(plan with { AsLabels = true }, conventions, places)!;
    }

    /// <summary>Null if the plan is for numbers, and the values are not all plain ones.</summary>
    private Data.TableColumn? Collect(ColumnPlan plan, Conventions conventions, RowPlaces places)
    {
        var buffer = new ColumnBuffer(plan, Rows, conventions);
        var writer = buffer.StartPart(0);
        for (int row = 0; row < Rows; row++)
        {
            if (Number is null || !writer.TryWrite(row, Number(row)))
                writer.Write(row, Text(row));
        }
        return buffer.Finish([Rows], places);
    }
}
