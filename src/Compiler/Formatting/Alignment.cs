using System.Globalization;
using System.Text;

namespace CondInf.Compiler.Formatting;

/// <summary>What lines up on neighbouring lines, from left to right.</summary>
internal enum Stop
{
    Tilde,
    Brace,
}

/// <summary>A line of output, with the places at which it may be padded.</summary>
internal sealed class FormattedLine
{
    public StringBuilder Text { get; } = new();

    public Dictionary<Stop, int> Stops { get; } = [];

    /// <summary>The comment at its end, and the column at which that starts unless the code reaches further.</summary>
    public (string Text, int Column)? Comment { get; set; }

    public static int WidthOf(string text) => new StringInfo(text).LengthInTextElements;

    public override string ToString() =>
        Comment is var (comment, column)
            ? $"{Text}{new string(' ', Math.Max(1, column - WidthOf(Text.ToString())))}{comment}"
            : Text.ToString();
}

/// <summary>Lines up the <c>~</c> and the <c>{</c> of neighbouring responses.</summary>
internal static class Alignment
{
    /// <summary>Across a wider gap the eye loses the line.</summary>
    private const int WidestGap = 24;

    public static void Apply(List<FormattedLine> lines)
    {
        foreach (var stop in Enum.GetValues<Stop>())
        {
            for (int first = 0, next; first < lines.Count; first = Math.Max(next, first + 1))
            {
                var least = int.MaxValue;
                var most = 0;
                for (
                    next = first;
                    next < lines.Count
                        && Width(lines[next], stop) is { } width
                        && Math.Max(most, width) - Math.Min(least, width) <= WidestGap;
                    next++
                )
                {
                    least = Math.Min(least, width);
                    most = Math.Max(most, width);
                }
                lines[first..next].ForEach(line => Pad(line, stop, most));
            }
        }
    }

    private static int? Width(FormattedLine line, Stop stop) =>
        line.Stops.TryGetValue(stop, out int at) ? FormattedLine.WidthOf(line.Text.ToString(0, at)) : null;

    private static void Pad(FormattedLine line, Stop stop, int width)
    {
        int count = width - Width(line, stop)!.Value;
        line.Text.Insert(line.Stops[stop], " ", count);
        foreach (var later in line.Stops.Keys.Where(other => other > stop).ToList())
            line.Stops[later] += count;
    }
}
