namespace CondInf.Lsp.Checks;

/// <summary>Runs slow jobs one after another in the background, and skips those that an edit has overtaken.</summary>
internal sealed class Lane
{
    private Task last = Task.CompletedTask;

    /// <param name="after">The job waits for this too.</param>
    public void Add(CheckRun run, Task after, Action job) =>
        last = Task.WhenAll(last, after)
            .ContinueWith(_ => run.IsOvertaken ? Task.CompletedTask : OnOwnThread(job), TaskScheduler.Default)
            .Unwrap();

    /// <summary>A long job on the pool would hold up the timers.</summary>
    private static Task OnOwnThread(Action job) =>
        Task.Factory.StartNew(job, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
