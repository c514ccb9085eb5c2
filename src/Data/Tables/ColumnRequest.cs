using System.Globalization;

namespace CondInf.Data;

/// <param name="AsLabels">Keep the text of each value even if all are numbers, as a cluster or a factor needs.</param>
internal sealed record WantedColumn(string Name, bool AsLabels);

/// <summary>The columns to read, by the names that the model gives them.</summary>
internal sealed record ColumnRequest(ImmutableArray<WantedColumn> Columns)
{
    /// <summary>Every named column that a model could use.</summary>
    public static ColumnRequest All { get; } = new([]) { Everything = true };

    internal bool Everything { get; private init; }

    /// <summary>How many of the first columns to read whatever their names, and how many of those as labels.</summary>
    internal (int Count, int Labels) Leading { get; private init; }

    /// <summary>For files whose columns mean what their places say. <see cref="InOrder"/> gives them back.</summary>
    public static ColumnRequest ByPosition(int count, int labels) => new([]) { Leading = (count, labels) };

    public static string KeyOf(int position) => position.ToString(CultureInfo.InvariantCulture);

    public static TableColumn[] InOrder(Table table) =>
        [.. Enumerable.Range(0, table.Columns.Count).Select(position => table.Columns[KeyOf(position)])];
}
