using System.Collections.Concurrent;
using CondInf.Model.Diagnostics;
using CondInf.Runtime.Answers;

namespace CondInf.Cli.Serving;

/// <summary>
/// Answers requests in their order. The caller's thread goes on reading meanwhile, and so sees a cancellation or the
/// end of the input at once. docs/serve.md describes the protocol.
/// </summary>
internal sealed class Server(RequestReader input, ReplyWriter output, TextWriter trace) : IDisposable
{
    /// <summary>That of a main thread, which the compiler's limits on nesting count on.</summary>
    private const int StackSize = 16 << 20;

    private readonly Session session = new();
    private readonly Lock gate = new();
    private CancellationTokenSource unanswered = new();

    /// <summary>Returns when the input ends, and leaves any work behind.</summary>
    public void Run()
    {
        BlockingCollection<(Request Request, CancellationToken Cancellation)> queue = [];
        new Thread(() => Work(queue), StackSize) { IsBackground = true }.Start();

        // The first save takes longer than many fits, so it is prepared while the first of them runs.
        new Thread(SavedFit.Prepare) { IsBackground = true }.Start();
        while (input.Next() is { } request)
        {
            if (request.IsCancellation)
            {
                Cancel();
                continue;
            }
            lock (gate)
                queue.Add((request, unanswered.Token));
        }
        queue.CompleteAdding();
        Cancel();
    }

    /// <summary>Stops every request that has come so far.</summary>
    public void Cancel()
    {
        lock (gate)
        {
            unanswered.Cancel();
            unanswered = new();
        }
    }

    public void Dispose() => unanswered.Dispose();

    private void Work(BlockingCollection<(Request Request, CancellationToken Cancellation)> queue)
    {
        try
        {
            foreach (var (request, cancellation) in queue.GetConsumingEnumerable())
                output.Write(request, Attempt(request, cancellation));
        }
        catch (IOException)
        {
            // The client has gone, and its input ends too.
        }
    }

    private Reply Attempt(Request request, CancellationToken cancellation)
    {
        try
        {
            cancellation.ThrowIfCancellationRequested();
            return session.Answer(request, cancellation);
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            return new Reply { Diagnostics = [ClientProblems.Cancelled()] };
        }
        catch (Exception failure)
        {
            return new Reply { Diagnostics = Failures.Explain(failure, trace) };
        }
    }
}
