namespace CondInf.Runtime.Numerics;

/// <summary>
/// Runs the pieces of a job on several threads. Callers cut a job by its size alone and join the pieces in order,
/// so that the number of threads changes no bit of a result.
/// </summary>
internal sealed class Workers(int threads, CancellationToken cancellation = default)
{
    private readonly ParallelOptions options = new() { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };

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
