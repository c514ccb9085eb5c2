using System.Globalization;
using CondInf.Data;
using CondInf.Data.Values;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;

namespace CondInf.Runtime.Design;

/// <summary>The value of an expression on each row, as numbers or as labels.</summary>
/// <param name="HasGaps">Whether any row may be missing or faulty.</param>
internal sealed record Series(ColumnKind Kind, double[]? Numbers, Labels? Labels, bool HasGaps)
{
    /// <summary>Declared to be categories, whatever its kind.</summary>
    public bool IsFactor { get; init; }

    /// <summary>The statement, or the calls, that give its levels, its reference and its contrasts.</summary>
    public FactorIr? Declaration { get; init; }

    /// <summary>The column, if these are its values unchanged.</summary>
    public TableColumn? Source { get; init; }

    public bool IsCategorical => IsFactor || Kind is ColumnKind.Text or ColumnKind.Logical;

    /// <summary>What to report if the values are taken at their kind.</summary>
    public Diagnostic? Doubt => Source?.Doubt;

    public static Series Of(ColumnKind kind, double[] numbers) =>
        new(kind, numbers, null, Scans.FirstOutside(numbers, Scans.Finite) >= 0);

    public static Series Of(Labels labels) =>
        new(ColumnKind.Text, null, labels, labels.Codes.AsSpan().ContainsAnyInRange(int.MinValue, -1));

    public static Series Of(TableColumn column, RowSet rows) =>
        new(
            column.Kind,
            column.Numbers is { } numbers ? rows.Take(numbers) : null,
            column.Labels is { } labels ? labels with { Codes = rows.Take(labels.Codes) } : null,
            column.HasMissing
        )
        {
            Source = column,
            IsFactor = column.IsFactor,
        };

    public double[] ToNumbers() => Numbers ?? Lookup(Labels!.Codes, Labels.Values);

    /// <summary>Numbers are labelled with 15 digits, as R does, so that 0.1 + 0.2 and 0.3 are one level.</summary>
    public Labels ToLabels()
    {
        if (Labels is not null)
            return Labels;
        Dictionary<double, int> seen = [];
        var codes = new int[Numbers!.Length];
        for (int row = 0; row < codes.Length; row++)
        {
            if (double.IsNaN(Numbers[row]))
                codes[row] = Gaps.ToCode(Numbers[row]);
            else if (!seen.TryGetValue(Numbers[row], out codes[row]))
                seen.Add(Numbers[row], codes[row] = seen.Count);
        }
        double[] values = [.. seen.Keys];
        return Labels.Sorted(codes, Array.ConvertAll(values, Spell), values);
    }

    /// <summary>A value for each level, spread over the rows. Gaps stay.</summary>
    public static double[] Lookup(int[] codes, double[] byLevel)
    {
        var values = new double[codes.Length];
        for (int row = 0; row < values.Length; row++)
            values[row] = codes[row] < 0 ? Gaps.FromCode(codes[row]) : byLevel[codes[row]];
        return values;
    }

    /// <summary>Zero if the row has a value, else the negative code of its gap.</summary>
    public int GapAt(int row) =>
        Numbers is null ? Math.Min(0, Labels!.Codes[row])
        : double.IsNaN(Numbers[row]) ? Gaps.ToCode(Numbers[row])
        : 0;

    /// <summary>The value of a row, for a message.</summary>
    public string TextAt(int row) =>
        GapAt(row) < 0 ? "NA"
        : Labels is { } labels ? labels.Levels[labels.Codes[row]]
        : Phrases.Number(Numbers![row]);

    private string Spell(double value) =>
        Kind switch
        {
            ColumnKind.Logical => value == 0 ? "FALSE" : "TRUE",
            ColumnKind.Date => DateText.Format(value),
            _ => double.IsInteger(value) ? Phrases.Number(value) : value.ToString("G15", CultureInfo.InvariantCulture),
        };
}
