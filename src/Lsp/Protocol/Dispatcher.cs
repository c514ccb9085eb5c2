using System.Collections.Concurrent;
using System.Text.Json;

namespace CondInf.Lsp.Protocol;

/// <summary>An answer that is better after some background work. Other messages are served meanwhile.</summary>
internal sealed record Deferred(Task Until, Func<object?> Answer);

/// <summary>
/// Runs messages, and whatever background work posts, one at a time on the calling thread, so that the server's state
/// needs no locks. Another thread reads ahead, and so sees a cancellation while its request still waits.
/// </summary>
internal sealed class Dispatcher(Wire wire)
{
    private readonly Queue<Action> jobs = [];
    private readonly ConcurrentDictionary<string, JsonElement> unanswered = [];
    private bool isStopped;

    /// <summary>Returns after <see cref="Stop"/>, or at the end of the input.</summary>
    /// <param name="whenIdle">Runs whenever no job is left.</param>
    public void Run(Func<Message, object?> handle, Action whenIdle)
    {
        new Thread(() => Listen(handle)) { IsBackground = true, Name = "input" }.Start();
        while (!isStopped)
        {
            var job = Next(wait: false);
            if (job is null)
                Notice(whenIdle);
            Notice(job ?? Next(wait: true)!);
        }
    }

    /// <summary>May be called from any thread.</summary>
    public void Post(Action job)
    {
        lock (jobs)
        {
            jobs.Enqueue(job);
            Monitor.Pulse(jobs);
        }
    }

    public void Stop() => isStopped = true;

    private Action? Next(bool wait)
    {
        lock (jobs)
        {
            while (wait && jobs.Count == 0)
                Monitor.Wait(jobs);
            return jobs.TryDequeue(out var job) ? job : null;
        }
    }

    private void Listen(Func<Message, object?> handle)
    {
        try
        {
            while (wire.Read() is { } body)
                Accept(body, handle);
        }
        catch (IOException)
        {
            // A broken pipe is an end of the input.
        }
        Post(Stop);
    }

    private void Accept(byte[] body, Func<Message, object?> handle)
    {
        try
        {
            switch (Message.Parse(body))
            {
                case { Method: null } malformed:
                    Post(() =>
                        wire.Refuse(malformed.Id, ErrorCode.InvalidRequest, "a message is an object with a `method`")
                    );
                    break;
                case { Id: { } id } request:
                    unanswered[id.GetRawText()] = id;
                    Post(() => Answer(id, () => handle(request)));
                    break;
                case { Method: "$/cancelRequest" } cancel:
                    if (
                        cancel.Parameters["id"] is { IsGiven: true } which
                        && unanswered.TryRemove(which.Value.GetRawText(), out var cancelled)
                    )
                        Post(() => wire.Refuse(cancelled, ErrorCode.Cancelled, "the request was cancelled"));
                    break;
                case { } notification:
                    Post(() => handle(notification));
                    break;
            }
        }
        catch (Exception failure) when (failure is JsonException or RefusalException or InvalidOperationException)
        {
            Post(() =>
                wire.Refuse(null, ErrorCode.Parse, "the message is not JSON of the length that its header gives")
            );
        }
    }

    private void Answer(JsonElement id, Func<object?> compute)
    {
        if (!unanswered.ContainsKey(id.GetRawText()))
            return;
        var (result, refusal) = Attempt(compute);
        if (result is Deferred { Until.IsCompleted: true } ready)
            (result, refusal) = Attempt(ready.Answer);
        if (result is Deferred later)
            later.Until.ContinueWith(_ => Post(() => Answer(id, later.Answer)), TaskScheduler.Default);
        else if (!unanswered.TryRemove(id.GetRawText(), out _))
            return;
        else if (refusal is null)
            wire.Reply(id, result);
        else
            wire.Refuse(id, refusal.Code, refusal.Message);
    }

    /// <summary>A notification has no reply, so its failure goes to the editor's log.</summary>
    private void Notice(Action job)
    {
        var (_, refusal) = Attempt(() =>
        {
            job();
            return null;
        });
        if (refusal is not null)
            wire.Notify("window/logMessage", new { type = 1, message = refusal.Message });
    }

    private static (object? Result, RefusalException? Refusal) Attempt(Func<object?> compute)
    {
        try
        {
            return (compute(), null);
        }
        catch (Exception failure)
        {
            return (null, failure as RefusalException ?? new(ErrorCode.Internal, $"cimc failed on its own: {failure}"));
        }
    }
}
