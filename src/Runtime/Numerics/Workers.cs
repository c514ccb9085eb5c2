namespace CondInf.Runtime.Numerics;

/// <summary>
/// Runs the pieces of a job on several threads. Callers cut a job by its size alone and join the pieces in order,
/// so that the number of threads changes no bit of a result.
/// </summary>
/// <param name="stepped">Told the running count of the estimators' steps.</param>
internal sealed class Workers(int threads, CancellationToken cancellation = default, Action<int>? stepped = null)
{
    private readonly ParallelOptions options = new() { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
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
            Parallel.For(0, pieces, options, work);
            return;
        }
        for (int piece = 0; piece < pieces; piece++)
            work(piece);
    }
}
