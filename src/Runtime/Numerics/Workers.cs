namespace CondInf.Runtime.Numerics;

/// <summary>
/// Runs the pieces of a job on several threads. Callers cut a job by its size alone and join the pieces in order,
/// so that the number of threads changes no bit of a result.
/// </summary>
/// <param name="stepped">Told the running count of the estimators' steps.</param>
internal sealed class Workers(int threads, Action<int>? stepped = null, CancellationToken cancellation = default)
{
    private const long WorthSharing = 200_000;

    private readonly HelperThreads crew = new(threads - 1);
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
            crew.Share(pieces, work, cancellation);
            return;
        }
        for (int piece = 0; piece < pieces; piece++)
            work(piece);
    }

    /// <param name="cost">Roughly the operations for one item. Little work is not worth sharing.</param>
    public TResult[] Map<T, TResult>(T[] items, long cost, Func<T, TResult> map)
    {
        if (items.Length * cost < WorthSharing)
            return items.Map(map);
        var results = new TResult[items.Length];
        For(items.Length, i => results[i] = map(items[i]));
        return results;
    }
}
