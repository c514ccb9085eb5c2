using System.Diagnostics;

namespace CondInf.Kernels;

internal static class Measure
{
    private const int MinRuns = 5;
    private const double MinSeconds = 0.3;

    /// <summary>The median time, after one run that warms the code. Resetting is not timed.</summary>
    public static double Seconds(Action work, Action? reset = null)
    {
        List<double> times = [];
        while (times.Count <= MinRuns || times.Skip(1).Sum() < MinSeconds && times.Count < 1000)
        {
            reset?.Invoke();
            long start = Stopwatch.GetTimestamp();
            work();
            times.Add(Stopwatch.GetElapsedTime(start).TotalSeconds);
        }
        return times.Skip(1).Order().ElementAt((times.Count - 1) / 2);
    }

    /// <summary>A time counts only if both sides computed the same, but for rounding.</summary>
    public static void RequireSame(string what, IEnumerable<double> ours, IEnumerable<double> theirs)
    {
        if (!ours.Zip(theirs).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-12 * (1 + Math.Abs(pair.Second))))
            throw new InvalidOperationException($"{what} differ");
    }

    public static void PrintTable(string title, string[] headings, IEnumerable<string[]> rows, string note)
    {
        Console.WriteLine($"## {title}\n\n{Line(headings)}\n{string.Concat(headings.Select(_ => "|---"))}|");
        foreach (string[] row in rows)
            Console.WriteLine(Line(row));
        Console.WriteLine($"\n{note}\n");

        static string Line(string[] cells) => $"| {string.Join(" | ", cells)} |";
    }
}
