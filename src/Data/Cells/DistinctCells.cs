using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CondInf.Data.Cells;

/// <summary>
/// Numbers the distinct cells of a column in the order of their first appearance. Looking a cell up mostly means
/// waiting for memory. Levels are usually numbered from one, and those are found in a small array: one fetch, where a
/// dictionary of strings makes three.
/// </summary>
/// <param name="rows">No larger number gets a place in the array, so that it never outgrows the column.</param>
internal sealed class DistinctCells(int rows)
{
    private const int MaxDigits = 9;

    // Both hold a code plus one, so that zero means unseen.
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> byText = new Dictionary<
        string,
        int
    >().GetAlternateLookup<ReadOnlySpan<char>>();
    private int[] byNumber = [];

    public List<string> Texts { get; } = [];

    public int CodeOf(ReadOnlySpan<char> cell)
    {
        ref int entry = ref IsSmallNumber(cell, out int number)
            ? ref EntryOf(number)
            : ref CollectionsMarshal.GetValueRefOrAddDefault(byText, cell, out _);
        if (entry == 0)
        {
            Texts.Add(cell.ToString());
            entry = Texts.Count;
        }
        return entry - 1;
    }

    /// <summary>Without a leading zero, since 07 and 7 are two labels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsSmallNumber(ReadOnlySpan<char> cell, out int number)
    {
        number = 0;
        if (cell.Length is 0 or > MaxDigits || cell is ['0', _, ..])
            return false;
        foreach (char digit in cell)
        {
            if (!char.IsAsciiDigit(digit))
                return false;
            number = (10 * number) + (digit - '0');
        }
        return number <= rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int EntryOf(int number)
    {
        if (number >= byNumber.Length)
            Array.Resize(ref byNumber, Math.Min(2 * number, rows) + 1);
        return ref byNumber[number];
    }
}
