using System.Globalization;
using CondInf.Model.Diagnostics;

namespace CondInf.Cli.Commands;

/// <summary>
/// One line, drawn over itself, and wiped at the end. Work that takes under half a second shows none.
/// </summary>
internal sealed class ProgressBar(TextWriter screen, TimeProvider clock) : IDisposable
{
    private const int Width = 24;

    private readonly long started = clock.GetTimestamp();
    private int? doneAtStart;
    private int shown;

    public void Show(int done, int total)
    {
        doneAtStart ??= done;
        double seconds = clock.GetElapsedTime(started).TotalSeconds;
        if (seconds < 0.5)
            return;
        string left =
            done == doneAtStart ? "" : $", {Duration(seconds * (total - done) / (done - doneAtStart.Value))} left";
        string line =
            $"[{new string('#', (int)((long)Width * done / total)), -Width}] {Phrases.Count(done)} of {Phrases.Count(total)}{left}";
        screen.Write($"\r{line.PadRight(shown)}");
        shown = line.Length;
    }

    public void Dispose() => screen.Write(shown == 0 ? "" : $"\r{new string(' ', shown)}\r");

    private static string Duration(double seconds) =>
        seconds < 100 ? string.Create(CultureInfo.InvariantCulture, $"{Math.Ceiling(seconds)} s")
        : seconds < 6000 ? string.Create(CultureInfo.InvariantCulture, $"{seconds / 60:F0} min")
        : string.Create(CultureInfo.InvariantCulture, $"{seconds / 3600:F1} h");
}
