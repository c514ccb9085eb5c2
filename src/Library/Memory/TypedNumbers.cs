using System.Runtime.InteropServices;
using CondInf.Data;
using CondInf.Data.Cells;
using CondInf.Data.Values;
using CondInf.Model.Ir;

namespace CondInf.Memory;

/// <summary>
/// Numbers, logicals or days whose kind is known, with NaN for a missing one. The table takes over the array.
/// </summary>
internal sealed record TypedNumbers(double[] Values, ColumnKind Kind) : ColumnSource(Values.Length)
{
    public override TableColumn Read(ColumnPlan plan, DataSettings settings, RowPlaces places)
    {
        bool hasMissing = false;
        foreach (ref double value in Values.AsSpan())
        {
            if (double.IsFinite(value))
                continue;
            if (!double.IsNaN(value))
                return Cells.Of(Values, number => number).Read(plan, new DataSettings(), places);

            // The evaluator reads a NaN's spare bits as the fault that made it, and R's NA has some set.
            value = double.NaN;
            hasMissing = true;
        }
        return plan.AsLabels ? Labelled(plan, places) : new TableColumn(plan.Name, Kind, Values, null, hasMissing);
    }

    /// <summary>Only the distinct values are spelt, and they get the labels that a file would give them.</summary>
    private TableColumn Labelled(ColumnPlan plan, RowPlaces places)
    {
        Dictionary<long, int> seen = [];
        List<double> distinct = [];
        var codes = new int[Values.Length];
        for (int row = 0; row < codes.Length; row++)
        {
            long bits = BitConverter.DoubleToInt64Bits(Values[row] + 0.0);
            ref int code = ref CollectionsMarshal.GetValueRefOrAddDefault(seen, bits, out bool isKnown);
            if (!isKnown)
            {
                code = distinct.Count;
                distinct.Add(Values[row] + 0.0);
            }
            codes[row] = code;
        }
        var cells =
            Kind == ColumnKind.Number ? Cells.Of([.. distinct], value => value) : Cells.OfText([.. distinct], Spell);
        var column = cells.Read(plan, new DataSettings(), places);
        Labels.Renumber(codes, column.Labels!.Codes, codes);
        return column with { Labels = column.Labels with { Codes = codes } };
    }

    private string? Spell(double value) =>
        double.IsNaN(value) ? null
        : Kind == ColumnKind.Logical ? Cells.Spell(value != 0)
        : DateText.Format(value);
}
