using CondInf.Lsp.Files;
using CondInf.Runtime.Design;

namespace CondInf.Lsp.Checks;

/// <summary>
/// Keeps the editor's diagnostics current, in three stages: the text and the names of columns at once, then the rows,
/// then the kernels. Until a later stage reports, what it found before stays on show.
/// </summary>
internal sealed class Checker(Workspace workspace, Wire wire, Action<Action> post)
{
    private const int ManyRows = 100_000;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(150),
        Rest = TimeSpan.FromSeconds(10);

    private readonly Lane surveyLane = new(),
        rowLane = new(),
        kernelLane = new();

    public void CheckAll()
    {
        foreach (var document in workspace.Documents)
            Check(document);
    }

    /// <summary>Does nothing if this version has been checked.</summary>
    public void Check(Document document)
    {
        if (document.Run is not null)
            return;
        var run = document.Run = new CheckRun();
        var model = document.Analysis.Model;
        var data = Attach(document);
        Publish(document, always: true);
        Report(document, isChecking: true);
        if (document.Data is { Columns.IsCompleted: false } unread)
            surveyLane.Add(run, Task.CompletedTask, unread.Survey);
        rowLane.Add(run, Task.Delay(Pause), () =>
        {
            var (update, design) = data is null ? (old => old, null) : SlowChecks.Rows(model, data);
            post(() => AfterRows(document, run, update, design));
        });
    }

    public void Clear(string uri) =>
        wire.Notify("textDocument/publishDiagnostics", new { uri, diagnostics = Array.Empty<object>() });

    private void AfterRows(Document document, CheckRun run, Func<RowFindings, RowFindings> update, ModelDesign? design)
    {
        if (run.IsOvertaken)
            return;
        var model = document.Analysis.Model;
        document.Findings = update(document.Findings);
        Publish(document, always: false);
        run.FinishRows();
        kernelLane.Add(run, Task.CompletedTask, () =>
        {
            ImmutableArray<Diagnostic>? found = model.Ir is null ? null : SlowChecks.Kernels(model, design);
            post(() => AfterKernels(document, run, found));
        });
    }

    private void AfterKernels(Document document, CheckRun run, ImmutableArray<Diagnostic>? found)
    {
        if (run.IsOvertaken)
            return;
        document.Findings = document.Findings with { Kernels = found ?? document.Findings.Kernels };
        Publish(document, always: false);
        Report(document, isChecking: false);
        if (document.Data?.RowCount > ManyRows)
            Task.Delay(Rest).ContinueWith(_ => ReleaseMemory(run), TaskScheduler.Default);
    }

    /// <summary>An idle process never collects, and would hold the memory of a large design all day.</summary>
    private static void ReleaseMemory(CheckRun run)
    {
        if (!run.IsOvertaken)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }

    /// <summary>
    /// Open models share a file that they read alike. While the <c>data</c> statement does not parse, the file that it
    /// last named serves.
    /// </summary>
    private DataSource? Attach(Document document)
    {
        var analysis = document.Analysis;
        var before = document.Data;
        var named = analysis.Model.PartialIr.Data;
        if (
            named is null
            && before is { Stamp.IsCurrent: true }
            && analysis.Syntax.Statements.Any(statement => statement is BrokenSyntax { Keyword: "data" })
        )
            return null;

        document.Data = null;
        if (
            named is { Path: not "-" }
            && FileStamp.Of(analysis.Source.Beside(named.Path)) is { IsEmptyOrStream: false } stamp
        )
            document.Data = workspace
                .Documents.Select(other => other.Data)
                .Append(before)
                .FirstOrDefault(data => data?.Is(stamp, named.Settings) == true)
                ?? new(stamp, named.Settings);
        if (before is not null && document.Data?.Stamp.Path != before.Stamp.Path)
            document.Findings = RowFindings.None;
        return document.Data;
    }

    private void Publish(Document document, bool always)
    {
        var current = Current(document);
        if (!always && current.SequenceEqual(document.Published))
            return;
        document.Published = current;
        wire.Notify(
            "textDocument/publishDiagnostics",
            new
            {
                uri = document.Uri,
                version = document.Version,
                diagnostics = current.Select(diagnostic => DiagnosticView.Of(diagnostic, document, workspace)),
            }
        );
    }

    private void Report(Document document, bool isChecking) =>
        wire.Notify(
            "$/condinf/status",
            new
            {
                uri = document.Uri,
                version = document.Version,
                checking = isChecking,
            }
        );

    private static ImmutableArray<Diagnostic> Current(Document document)
    {
        var model = document.Analysis.Model.PartialIr;
        var findings = document.Findings;
        IEnumerable<Diagnostic> rows = findings.Rows;
        if (document.Data?.Outline(model.Reshape, DesignBuilder.ColumnsOf(model)) is { } outline)
            rows = DesignBuilder
                .CheckNames(model, outline)
                .Concat(
                    rows.Where(found =>
                        found.Kind != DesignProblems.UnknownColumn && found.Kind != DesignProblems.AmbiguousColumn
                    )
                );
        return
        [
            .. document
                .Analysis.Diagnostics.Concat(findings.Reading)
                .Concat(rows)
                .Concat(findings.Kernels)
                .DistinctBy(found => (found.Message, found.Span?.Start)),
        ];
    }
}
