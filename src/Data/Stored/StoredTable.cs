using CondInf.Data.Cells;
using CondInf.Data.Files;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;

namespace CondInf.Data.Stored;

/// <summary>Reads the requested columns of a file with types.</summary>
internal static class StoredTable
{
    public static Table Read(
        IStoredFile file,
        string name,
        StoredEncoding decoder,
        DataSettings settings,
        ColumnRequest request
    )
    {
        ImmutableArray<string> header = [.. file.Names.Select(Spellings.Tidy)];
        List<Diagnostic> warnings = [.. ColumnPlan.RepeatedNames(request, header, name)];
        List<ColumnPlan> plans = [];
        foreach (ColumnPlan plan in ColumnPlan.For(request, header, name))
        {
            if (file.Obstacle(plan.Position) is not { } obstacle)
            {
                plans.Add(plan);
                continue;
            }
            string fault = $"{name}: column {Phrases.Quote(plan.Name)} holds {obstacle}";
            const string Cure = "to use it, save it as numbers, text, logicals or dates, with one value for each row";
            if (!request.Everything)
                throw new DiagnosticException(
                    DataProblems.UnusableColumn.At(null, $"{fault}, which a model cannot use", Cure)
                );
            warnings.Add(DataProblems.ColumnLeftOut.At(null, $"{fault}, and was left out", Cure));
        }

        DataLimits.CheckColumns(name, file.StatedRows ?? 0, plans.Count);
        StoredRows rows = file.Read(plans);
        if (rows.Count == 0)
            throw new DiagnosticException(
                DataProblems.NoRows.At(null, $"{name} has no rows", "export the data again, with its values")
            );
        var places = new RowPlaces(name, "");
        var typing = new StoredTyping(settings, places);
        TableColumn[] columns = [.. plans.Zip(rows.Columns, typing.Type)];
        warnings.AddRange(rows.Warnings);
        if (decoder.Warning(columns, name) is { } guess)
            warnings.Add(guess);
        return ColumnPlan.Assemble(plans, columns, places, rows.Count, header, [.. warnings]);
    }
}
