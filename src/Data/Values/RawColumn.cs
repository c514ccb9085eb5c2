namespace CondInf.Data.Values;

/// <summary>A column's distinct cells, before anything is known of their type.</summary>
/// <param name="Codes">Each row's index into <paramref name="Cells"/>.</param>
/// <param name="Cells">Null for a missing value.</param>
/// <param name="Counts">The rows that hold each cell.</param>
internal sealed record RawColumn(string Name, int[] Codes, string?[] Cells, int[] Counts, RowPlaces Places)
{
    public static int[] Tally(int[] codes, int distinct)
    {
        var counts = new int[distinct];
        foreach (int code in codes)
            counts[code]++;
        return counts;
    }

    /// <summary>The place and text of the first row whose cell passes a test, which some row must.</summary>
    public (string Place, string Cell) First(Func<int, bool> test)
    {
        int row = Array.FindIndex(Codes, code => Cells[code] is not null && test(code));
        return (Places.Of(row, Name), Cells[Codes[row]]!);
    }

    /// <summary>Each cell's value, NaN where it has none.</summary>
    public Reading Read(Func<string, double> parse)
    {
        var values = new double[Cells.Length];
        int readRows = 0,
            failedRows = 0;
        for (int cell = 0; cell < Cells.Length; cell++)
        {
            values[cell] = Cells[cell] is { } text ? parse(text) : double.NaN;
            if (!double.IsNaN(values[cell]))
                readRows += Counts[cell];
            else if (Cells[cell] is not null)
                failedRows += Counts[cell];
        }
        return new Reading(values, readRows, failedRows);
    }
}

/// <summary>The cells of a column under one way of reading them.</summary>
internal sealed record Reading(double[] Values, int ReadRows, int FailedRows)
{
    public bool IsComplete => FailedRows == 0;

    public bool Differs(Reading other, int cell) => !Values[cell].Equals(other.Values[cell]);

    public bool Differs(Reading other) => !Values.AsSpan().SequenceEqual(other.Values);
}
