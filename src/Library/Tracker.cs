using System.Globalization;
using CondInf.Model;

namespace CondInf;

/// <summary>
/// Passes a fit's stages and steps on to its caller, and stops at any of them if it has been cancelled.
/// </summary>
/// <param name="culture">The caller's, in which its own code runs.</param>
internal sealed class Tracker(IProgress<FitProgress>? progress, CultureInfo culture, CancellationToken cancellation)
{
    private FitProgress now = new(FitStage.Reading, 0);

    public void Enter(FitStage stage) => Report(new FitProgress(stage, now.Steps));

    public void Step(int steps) => Report(new FitProgress(now.Stage, steps));

    private void Report(FitProgress reached)
    {
        cancellation.ThrowIfCancellationRequested();
        now = reached;
        if (progress is null)
            return;
        using (new CultureScope(culture))
            progress.Report(reached);
    }
}
