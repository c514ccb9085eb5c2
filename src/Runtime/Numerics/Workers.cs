using System.Runtime.ExceptionServices;

namespace CondInf.Runtime.Numerics;

/// <summary>
/// Runs the pieces of a job on several threads. Callers cut a job by its size alone and join the pieces in order,
/// so that the number of threads changes no bit of a result.
/// </summary>
/// <param name="stepped">Told the running count of the estimators' steps.</param>
internal sealed class Workers(int threads, Action<int>? stepped = null, CancellationToken cancellation = default)
{
    private const long WorthSharing = 200_000;

    private int steps;

    /// <summary>An estimator is about to evaluate its objective once more.</summary>
    public void Step()
    {
        cancellation.ThrowIfCancellationRequested();
        stepped?.Invoke(++steps);
    }

    public void For(int pieces, Action<int> work)
    {
        cancellation.ThrowIfCancellationRequested();
        if (threads > 1 && pieces > 1)
        {
            var job = new Job(pieces, work, cancellation);
            for (int helper = 1; helper < Math.Min(threads, pieces); helper++)
                ThreadPool.UnsafeQueueUserWorkItem(job, preferLocal: false);
            job.Finish();
            return;
        }
        for (int piece = 0; piece < pieces; piece++)
            work(piece);
    }

    /// <param name="cost">Roughly the operations for one item. Little work is not worth another thread's waking.</param>
    public TResult[] Map<T, TResult>(T[] items, long cost, Func<T, TResult> map)
    {
        if (items.Length * cost < WorthSharing)
            return items.Map(map);
        var results = new TResult[items.Length];
        For(items.Length, i => results[i] = map(items[i]));
        return results;
    }

    /// <summary>Each thread takes the next piece until none is left. <see cref="Parallel"/> would take longer to load than a small fit takes.</summary>
    private sealed class Job(int pieces, Action<int> work, CancellationToken cancellation) : IThreadPoolWorkItem
    {
        /// <summary>Some tens of microseconds: a piece is often done before a sleeping thread would wake.</summary>
        private const int Spins = 2000;

        private int taken, finished;
        private ExceptionDispatchInfo? failure;

        private bool IsFinished => Volatile.Read(ref finished) == pieces;

        public void Execute()
        {
            for (int piece; (piece = Interlocked.Increment(ref taken) - 1) < pieces;)
            {
                Try(piece);
                if (Interlocked.Increment(ref finished) < pieces)
                    continue;
                lock (this)
                    Monitor.Pulse(this);
            }
        }

        public void Finish()
        {
            Execute();
            for (int spin = 0; spin < Spins && !IsFinished; spin++)
                Thread.SpinWait(1);
            lock (this)
            {
                while (!IsFinished)
                    Monitor.Wait(this);
            }
            failure?.Throw();
        }

        private void Try(int piece)
        {
            try
            {
                cancellation.ThrowIfCancellationRequested();
                if (failure is null)
                    work(piece);
            }
            catch (Exception thrown)
            {
                failure ??= ExceptionDispatchInfo.Capture(thrown);
            }
        }
    }
}
