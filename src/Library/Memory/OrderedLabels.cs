using CondInf.Data;
using CondInf.Data.Cells;
using CondInf.Data.Values;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;

namespace CondInf.Memory;

/// <summary>A factor whose levels keep the order in which they were given.</summary>
internal sealed record OrderedLabels(Labels Labels) : ColumnSource(Labels.Codes.Length)
{
    public static OrderedLabels Of(IEnumerable<string?> values, IEnumerable<string> levels)
    {
        ArgumentNullException.ThrowIfNull(values);
        ArgumentNullException.ThrowIfNull(levels);

        // The text in a model is tidied before it is compared, so the levels must be too.
        OrderedDictionary<string, int> codes = [];
        foreach (string level in levels)
        {
            if (level is null || !codes.TryAdd(Spellings.Tidy(level), codes.Count))
                throw new ArgumentException(
                    level is null ? "A level is null." : $"The level {Phrases.Quote(level)} is repeated.",
                    nameof(levels)
                );
        }
        int Code(string? value, int row)
        {
            if (value is null)
                return Labels.Missing;
            if (codes.TryGetValue(value, out int code) || codes.TryGetValue(Spellings.Tidy(value), out code))
                return code;
            throw new ArgumentException(
                $"The value {Phrases.Quote(value)} at index {row} is not among the levels.",
                nameof(values)
            );
        }
        return Exact([.. values.Select(Code)], [.. codes.Keys]);
    }

    /// <param name="codes">Each row's place among the levels, or <see cref="Labels.Missing"/>.</param>
    /// <param name="levels">Distinct. They are not tidied.</param>
    public static OrderedLabels Exact(int[] codes, string[] levels)
    {
        static double NumberOf(string level) =>
            NumberText.TryWritten(level, '.', out double number) && double.IsFinite(number) ? number : double.NaN;
        return new(new Labels(codes, levels, Array.ConvertAll(levels, NumberOf)));
    }

    public override Data.TableColumn Read(ColumnPlan plan, DataSettings settings, RowPlaces places) =>
        new(plan.Name, ColumnKind.Text, null, Labels, Labels.Codes.AsSpan().Contains(Labels.Missing));
}
