namespace CondInf.Lsp.Documents;

/// <summary>The background checks of one version of a file.</summary>
internal sealed class CheckRun
{
    private readonly TaskCompletionSource rows = new(),
        overtaken = new();

    /// <summary>Completes when the design is known or no longer wanted. It never waits for a kernel.</summary>
    public Task RowsChecked => rows.Task;

    /// <summary>Completes when the file, its data or an import changes.</summary>
    public Task Overtaken => overtaken.Task;

    public bool IsOvertaken => Overtaken.IsCompleted;

    public void FinishRows() => rows.TrySetResult();

    public void Overtake()
    {
        overtaken.TrySetResult();
        FinishRows();
    }
}
