using System.Runtime.CompilerServices;
using CondInf.Data.Values;

namespace CondInf.Data.Cells;

/// <summary>
/// Collects one column, as numbers or as codes of its distinct cells. Each part of the file fills its own stretch.
/// </summary>
internal sealed class ColumnBuffer(ColumnPlan plan, int capacity, Conventions conventions)
{
    private readonly List<Writer> writers = [];
    private double[]? numbers = plan.AsLabels ? null : LargeArray.Of<double>(capacity);
    private int[]? codes = plan.AsLabels ? LargeArray.Of<int>(capacity) : null;

    /// <summary>A writer for the next part of the file, whose rows go from that slot on.</summary>
    public Writer StartPart(int firstSlot)
    {
        writers.Add(new Writer(plan.Position, firstSlot, numbers, codes, conventions));
        return writers[^1];
    }

    /// <summary>Null if the column was collected as numbers and holds something else.</summary>
    /// <param name="rows">The number of rows in each part.</param>
    public TableColumn? Finish(int[] rows, RowPlaces places)
    {
        if (numbers is null)
        {
            RawColumn raw = Merge(rows, places);
            bool isMarkedAsText = conventions.HasTextMarks && TextMarks.Remove(raw.Cells);
            return isMarkedAsText ? ColumnTyping.AsText(raw) : ColumnTyping.Type(raw, conventions);
        }
        bool hasMissing = false;
        for (int part = 0; part < writers.Count; part++)
        {
            if (writers[part].FirstFailure < rows[part])
                return null;
            hasMissing |= writers[part].FirstMissing < rows[part];
        }
        numbers = CloseGaps(numbers, rows);
        return new TableColumn(plan.Name, ColumnKind.Number, numbers, null, hasMissing);
    }

    private RawColumn Merge(int[] rows, RowPlaces places)
    {
        DistinctCells all = writers[0].Cells;
        for (int part = 1; part < writers.Count; part++)
        {
            Span<int> stretch = codes.AsSpan(writers[part].FirstSlot, rows[part]);
            int[] sharedCodes = [.. writers[part].Cells.Texts.ConvertAll(cell => all.CodeOf(cell))];
            Labels.Renumber(stretch, sharedCodes, stretch);
        }
        codes = CloseGaps(codes!, rows);
        int[] counts = RawColumn.Tally(codes, all.Texts.Count);
        var cells = new string?[counts.Length];
        for (int code = 0; code < cells.Length; code++)
        {
            string tidy = Spellings.Tidy(all.Texts[code]);
            if (counts[code] > 0 && !conventions.IsMissing(tidy))
                cells[code] = tidy;
        }
        return new RawColumn(plan.Name, codes, cells, counts, places);
    }

    /// <summary>There is a slot for each line, and blank lines leave theirs empty.</summary>
    private T[] CloseGaps<T>(T[] slots, int[] rows)
    {
        int total = 0;
        for (int part = 0; part < writers.Count; part++)
        {
            if (writers[part].FirstSlot != total)
                Array.Copy(slots, writers[part].FirstSlot, slots, total, rows[part]);
            total += rows[part];
        }
        return total == slots.Length ? slots : slots[..total];
    }

    internal sealed class Writer(int position, int firstSlot, double[]? numbers, int[]? codes, Conventions conventions)
    {
        public int Position => position;

        public int FirstSlot => firstSlot;

        public DistinctCells Cells { get; } = new(codes?.Length ?? 0);

        public int FirstFailure { get; private set; } = int.MaxValue;

        public int FirstMissing { get; private set; } = int.MaxValue;

        /// <summary>Stores a value that the file has as a number, unless its text is needed.</summary>
        public bool TryWrite(int row, double value)
        {
            if (numbers is null || !double.IsFinite(value) || conventions.IsMissing(value))
                return false;
            numbers[FirstSlot + row] = value;
            return true;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Write(int row, ReadOnlySpan<char> cell)
        {
            if (numbers is null)
            {
                codes![FirstSlot + row] = Cells.CodeOf(cell);
                return;
            }
            if (!conventions.TryNumber(cell, out double value))
                FirstFailure = Math.Min(FirstFailure, row);
            else if (double.IsNaN(value))
                FirstMissing = Math.Min(FirstMissing, row);
            numbers[FirstSlot + row] = value;
        }
    }
}
