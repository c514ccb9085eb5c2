using System.Diagnostics;

namespace CondInf.Runtime.Simulation;

/// <summary>
/// Computes a shard's replicates on several threads. Each has a place of its own in the result, so neither threads nor
/// interruptions can change it.
/// </summary>
/// <param name="progress">Told ten times a second how many data sets are done, and of how many.</param>
/// <param name="save">
/// Given all that is done: at the start, every second, or less often if it is slow, and when the run stops early.
/// </param>
internal sealed class Runner(int threads, Action<int, int> progress, Action<StudyResults> save)
{
    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(0.1),
        ShortestGap = TimeSpan.FromSeconds(1);

    /// <param name="earlier">What an interrupted run of the same shard had done.</param>
    /// <returns>Unfinished if it was cancelled.</returns>
    public StudyResults Run(Job job, Shard shard, IEnumerable<Replicate> earlier, CancellationToken cancellation)
    {
        (int Replicate, int Scenario)[] work = [.. job.Plan.Work(shard)];
        var known = earlier.ToDictionary(replicate => (replicate.Number, replicate.Scenario));
        Replicate?[] results = Array.ConvertAll(work, known.GetValueOrDefault);
        int next = -1;
        int done = known.Count;
        int saved = done;
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);

        void Work()
        {
            try
            {
                while (!stop.IsCancellationRequested)
                {
                    int i = Interlocked.Increment(ref next);
                    if (i >= work.Length)
                        break;
                    if (results[i] is not null)
                        continue;
                    Volatile.Write(ref results[i], job.Compute(work[i].Replicate, work[i].Scenario, stop.Token));
                    Interlocked.Increment(ref done);
                }
            }
            catch (OperationCanceledException) { }
        }
        StudyResults SoFar() => new(job.Plan, shard, [.. results.OfType<Replicate>()]);

        var earlierResults = SoFar();
        progress(done, work.Length);
        Task[] workers =
        [
            .. Enumerable
                .Range(0, Math.Min(threads, work.Length))
                .Select(_ =>
                    Task.Factory.StartNew(
                        Work,
                        CancellationToken.None,
                        TaskCreationOptions.LongRunning,
                        TaskScheduler.Default
                    )
                ),
        ];
        try
        {
            // A place that cannot be written shows now, and not after the work.
            save(earlierResults);
            var clock = Stopwatch.StartNew();
            var gap = ShortestGap;
            while (!Task.WaitAll(workers, Tick) && !Array.Exists(workers, worker => worker.IsFaulted))
            {
                progress(Volatile.Read(ref done), work.Length);
                if (clock.Elapsed < gap || saved == Volatile.Read(ref done))
                    continue;
                saved = Volatile.Read(ref done);
                clock.Restart();
                save(SoFar());
                gap = ShortestGap + (20 * clock.Elapsed);
            }
        }
        finally
        {
            stop.Cancel();
            Task.WaitAll(workers, CancellationToken.None);
        }
        if (done < work.Length)
            save(SoFar());
        return SoFar();
    }
}
