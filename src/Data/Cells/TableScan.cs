using CondInf.Data.Files;
using CondInf.Data.Values;
using CondInf.Model.Diagnostics;

namespace CondInf.Data.Cells;

/// <summary>Turns rows of cells into typed columns.</summary>
/// <param name="blank">Names the file, and has no rows yet.</param>
internal sealed class TableScan(List<Part> parts, TableLayout layout, Conventions conventions, RowPlaces blank)
{
    /// <summary>A table of up to so many cells may be made by hand, and is always searched for summaries.</summary>
    private const int MaxHandMadeCells = 100_000;

    /// <summary>
    /// Columns that start as numbers are parsed straight into their arrays. One that turns out to hold anything else
    /// is read again as labels, whose type is then decided from all of them.
    /// </summary>
    public Table Read(ColumnRequest request)
    {
        List<ColumnPlan> plans = ColumnPlan
            .For(request, layout.Names, blank.File)
            .ConvertAll(plan => StartsAsNumbers(plan) ? plan : plan with { AsLabels = true });
        Pass first = Scan(plans, null);
        ImmutableArray<Diagnostic> warnings = ColumnPlan.RepeatedNames(request, layout.Names, blank.File);
        HashSet<int>? omittedLines = null;
        if (first.HasSummaryWord || (long)first.Rows * layout.Names.Length <= MaxHandMadeCells)
        {
            SummaryVerdict summaries = SummaryRows.Find(parts, layout.Names.Length, first.Rows, conventions);
            warnings = warnings.AddRange(summaries.Warnings(first.Places));
            if (summaries.LeftOut.Count > 0)
            {
                omittedLines = [.. summaries.LeftOut.ConvertAll(row => row.Line)];
                first = Scan(plans, omittedLines);
            }
        }

        List<ColumnPlan> again = [];
        for (int i = 0; i < plans.Count; i++)
        {
            if (first.Columns[i] is null)
                again.Add(plans[i] with { AsLabels = true });
        }
        TableColumn?[] second = again.Count > 0 ? Scan(again, omittedLines).Columns : [];
        int next = 0;
        TableColumn[] columns = Array.ConvertAll(first.Columns, column => column ?? second[next++]!);
        return ColumnPlan.Assemble(plans, columns, first.Places, first.Rows, layout.Names, warnings);
    }

    private bool StartsAsNumbers(ColumnPlan plan) =>
        layout.Body.TrueForAll(row => plan.Position >= row.Length || conventions.TryNumber(row[plan.Position], out _));

    private Pass Scan(List<ColumnPlan> plans, HashSet<int>? omittedLines)
    {
        long capacity = 0;
        parts.ForEach(part => capacity += part.Capacity);
        DataLimits.CheckColumns(blank.File, capacity, plans.Count);
        List<ColumnBuffer> buffers = plans.ConvertAll(plan => new ColumnBuffer(plan, (int)capacity, conventions));
        var scans = new PartScan[parts.Count];
        int slot = 0;
        for (int part = 0; part < parts.Count; part++)
        {
            ColumnBuffer.Writer[] writers = [.. buffers.ConvertAll(buffer => buffer.StartPart(slot))];
            scans[part] = new PartScan(parts[part], layout, writers, blank.Empty(), omittedLines);
            slot += parts[part].Capacity;
        }
        RunAll(scans);

        RowPlaces places = blank.Empty();
        int[] rows = Array.ConvertAll(scans, scan => scan.Rows);
        int total = 0;
        foreach (PartScan scan in scans)
        {
            places.Append(scan.Places, total);
            total += scan.Rows;
            if (scan.Fault is not null)
                throw new DiagnosticException(scan.Fault(places.Of(total)));
        }
        if (total == 0)
            throw new DiagnosticException(
                DataProblems.NoRows.At(
                    null,
                    $"{blank.File} has no rows below its header",
                    "export the data again, with its values"
                )
            );

        return new Pass(
            [.. buffers.ConvertAll(buffer => buffer.Finish(rows, places))],
            places,
            total,
            Array.Exists(scans, scan => scan.HasSummaryWord)
        );
    }

    private static void RunAll(PartScan[] scans)
    {
        Task[] others = Array.ConvertAll(scans[1..], scan =>
            Task.Factory.StartNew(scan.Run, TaskCreationOptions.LongRunning)
        );
        scans[0].Run();
        foreach (Task other in others)
            other.GetAwaiter().GetResult();
    }

    private sealed record Pass(TableColumn?[] Columns, RowPlaces Places, int Rows, bool HasSummaryWord);
}
