using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Design;

/// <summary>Categories on the rows of one response, with the reference level first.</summary>
internal sealed record Factor(int[] Codes, string[] Levels)
{
    /// <summary>Null if an error has been reported.</summary>
    public static Factor? Of(Input input, RowSet rows, ResponseIr response, Findings findings, bool dropUnused = true)
    {
        Labels labels = input.Series.Labels!;
        int[] codes = rows.Take(labels.Codes);
        var used = new bool[labels.Levels.Length];
        Array.Fill(used, !dropUnused);
        Scans.MarkUsed(codes, used);
        List<int> order = [];
        for (int level = 0; level < used.Length; level++)
        {
            if (used[level])
                order.Add(level);
        }
        if (
            input.Series.Declaration is { Reference: not null } declaration
            && !PutReferenceFirst(declaration, labels, order, response, findings)
        )
            return null;
        if (order.Count == used.Length && order[0] == 0)
            return new Factor(codes, labels.Levels);

        var map = new int[used.Length];
        for (int i = 0; i < order.Count; i++)
            map[order[i]] = i;
        var renumbered = new int[codes.Length];
        Labels.Renumber(codes, map, renumbered);
        return new Factor(renumbered, [.. order.ConvertAll(level => labels.Levels[level])]);
    }

    private static bool PutReferenceFirst(
        FactorIr declaration,
        Labels labels,
        List<int> order,
        ResponseIr response,
        Findings findings
    )
    {
        string text = declaration.Reference!;
        int reference = LabelOperations.Find(labels, text);
        if (reference < 0)
        {
            findings.Add(Factors.NoSuchReference(declaration, labels));
        }
        else if (order.Remove(reference))
        {
            order.Insert(0, reference);
        }
        else
        {
            findings.Add(
                DesignProblems.AbsentReference,
                declaration.Span,
                $"response {Quote(response.Name)} has no rows where {Quote(declaration.Name)} is {Quote(text)}, so its reference is {Quote(labels.Levels[order[0]])}",
                "choose a reference level that every response has"
            );
        }
        return reference >= 0;
    }
}
