namespace CondInf.Runtime.Numerics;

/// <summary>The cells, or combinations of some codes, that occur, numbered by their first rows.</summary>
internal sealed record Crossing(int[] CellOfRow, int[] FirstRows)
{
    /// <param name="codes">Each has a value for every row. With none, all rows are in one cell.</param>
    public static Crossing Of(int[][] codes, int rows)
    {
        var cells = new int[rows];
        List<int> firstRows = [0];
        foreach (int[] own in codes)
        {
            Dictionary<(int Cell, int Code), int> numbers = [];
            firstRows.Clear();
            for (int row = 0; row < rows; row++)
            {
                var key = (cells[row], own[row]);
                if (numbers.TryAdd(key, firstRows.Count))
                    firstRows.Add(row);
                cells[row] = numbers[key];
            }
        }
        return new Crossing(cells, [.. firstRows]);
    }
}
