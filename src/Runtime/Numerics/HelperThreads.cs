using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace CondInf.Runtime.Numerics;

/// <summary>
/// Threads of the pool that help a caller with its jobs. A fit has thousands of jobs, and most are over before a
/// sleeping thread would wake, so a helper watches for the next one for a while before it leaves. The caller never
/// waits for one to come.
/// </summary>
internal sealed class HelperThreads(int maxHelpers) : IThreadPoolWorkItem
{
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(3);

    private volatile Job? latest;
    private int helpers;

    public void Share(int pieces, Action<int> work, CancellationToken cancellation)
    {
        var job = new Job(pieces, work, cancellation);
        latest = job;
        while (Volatile.Read(ref helpers) < Math.Min(maxHelpers, pieces - 1))
        {
            Interlocked.Increment(ref helpers);
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }
        job.TakePieces();

        // What is left is at most one piece for each helper.
        var spinner = default(SpinWait);
        for (long since = Stopwatch.GetTimestamp(); !job.IsFinished; )
            spinner.SpinOnce(sleep1Threshold: Stopwatch.GetElapsedTime(since) > Patience ? 0 : -1);
        latest = null;
        job.Failure?.Throw();
    }

    public void Execute()
    {
        var spinner = default(SpinWait);
        for (
            long since = Stopwatch.GetTimestamp();
            Stopwatch.GetElapsedTime(since) < Patience;
            spinner.SpinOnce(sleep1Threshold: -1)
        )
        {
            if (latest is { HasPieces: true } job)
            {
                job.TakePieces();
                since = Stopwatch.GetTimestamp();
                spinner = default;
            }
        }
        Interlocked.Decrement(ref helpers);
    }

    private sealed class Job(int pieces, Action<int> work, CancellationToken cancellation)
    {
        private int taken,
            finished;

        public ExceptionDispatchInfo? Failure { get; private set; }

        public bool HasPieces => Volatile.Read(ref taken) < pieces;

        public bool IsFinished => Volatile.Read(ref finished) == pieces;

        public void TakePieces()
        {
            for (int piece = Take(); piece < pieces; piece = Take())
            {
                try
                {
                    cancellation.ThrowIfCancellationRequested();
                    if (Failure is null)
                        work(piece);
                }
                catch (Exception thrown)
                {
                    Failure ??= ExceptionDispatchInfo.Capture(thrown);
                }
                Interlocked.Increment(ref finished);
            }
        }

        private int Take() => Interlocked.Increment(ref taken) - 1;
    }
}
