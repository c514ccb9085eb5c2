using CondInf.Data;
using CondInf.Data.Reshaping;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Design;

/// <summary>The columns and lets that some expressions use, directly or through lets.</summary>
internal sealed class Needs
{
    private readonly List<NameExpression> uses = [];
    private readonly HashSet<string> asLabels = [];
    private readonly ModelIr model;

    private Needs(ModelIr model) => this.model = model;

    /// <summary>In the order of the model.</summary>
    public List<LetIr> Lets { get; } = [];

    public ColumnRequest Request
    {
        get
        {
            HashSet<string> seen = [];
            return new([
                .. uses.FindAll(use => seen.Add(use.Name))
                    .ConvertAll(use => new WantedColumn(use.Name, asLabels.Contains(use.Name))),
            ]);
        }
    }

    public static Needs OfFilters(ModelIr model) => new Needs(model).WithFiltersAndLets();

    public static Needs Of(ModelIr model)
    {
        var needs = new Needs(model);
        foreach (ResponseIr response in model.Responses)
        {
            foreach (DataExpression expression in ResponseParts.Numeric(response))
                needs.Visit(expression, false);
            foreach (VariableIr variable in ResponseParts.Variables(response))
                needs.Visit(variable.Value, false);
            if (response.Correlation is not { Time: { } time, Within: { } within })
                continue;
            needs.Visit(time.Value, false);
            foreach (NameExpression key in within.Keys)
                needs.Visit(key, true);
        }
        foreach (ClusterIr cluster in model.Clusters)
        {
            foreach (NameExpression key in cluster.Keys)
                needs.Visit(key, true);
        }

        // A misspelt name in a `factor` statement would otherwise leave the real column a number, in silence.
        foreach (FactorIr factor in model.Factors)
            needs.Visit(new NameExpression(factor.Name, factor.Span), true);
        return needs.WithFiltersAndLets();
    }

    public void CheckAgainst(Table table, Findings findings)
    {
        foreach (NameExpression use in uses)
        {
            if (table.Columns.ContainsKey(use.Name))
                continue;

            // What a stacked column lacks is one of its parts.
            NameExpression? part = table.Header.Contains(use.Name)
                ? LongTable
                    .StackOf(model.Reshape, use.Name)
                    ?.Columns.FirstOrDefault(wide => ColumnNames.Match(wide.Name, table.Header).Count != 1)
                : null;
            findings.Add(Absent(part ?? use, table));
        }
    }

    private Diagnostic Absent(NameExpression use, Table table)
    {
        if (ColumnNames.Match(use.Name, table.Header) is { Count: > 1 } matches)
        {
            return DesignProblems.AmbiguousColumn.At(
                use.Span,
                $"{Quote(use.Name)} could be any of the columns {List(matches.ConvertAll(at => table.Header[at]))} of {table.Places.File}",
                "write the name exactly as the file has it"
            );
        }
        string? near = Spelling.Nearest(
            use.Name,
            table.Header.Concat(model.Lets.Select(let => let.Name)).Where(name => name != use.Name)
        );
        string cure = near is null ? $"its columns are {List(table.Header, most: 20)}" : $"did you mean {Quote(near)}?";
        return DesignProblems.UnknownColumn.At(
            use.Span,
            $"no column {Quote(use.Name)} in {table.Places.File}",
            cure
        ) with
        {
            Replacement = near is null || use.Span.Text.Trim('`') != use.Name ? null : NameQuoting.Write(near),
        };
    }

    /// <summary>A let sees only earlier lets, so one pass from the last leaves nothing but columns.</summary>
    private Needs WithFiltersAndLets()
    {
        foreach (DataExpression filter in model.Filters)
            Visit(filter, false);
        for (int i = model.Lets.Length - 1; i >= 0; i--)
        {
            LetIr let = model.Lets[i];
            if (uses.RemoveAll(use => use.Name == let.Name) == 0)
                continue;
            Lets.Add(let);
            Visit(let.Value, asLabels.Remove(let.Name));
        }
        Lets.Reverse();
        return this;
    }

    private void Visit(DataExpression expression, bool labels)
    {
        if (expression is NameExpression name)
        {
            uses.Add(name);
            if (labels)
                asLabels.Add(name.Name);
        }
        if (expression is not CallExpression call)
            return;
        bool withText =
            call.Arguments
            is [TextExpression, _]
                or [_, TextExpression]
                or [_, _, TextExpression]
                or [_, TextExpression, _];
        for (int i = 0; i < call.Arguments.Length; i++)
        {
            Visit(
                call.Arguments[i],
                call.Function switch
                {
                    DataFunction.Factor => true,
                    DataFunction.Lag => i == 0 && labels,
                    DataFunction.Equal or DataFunction.NotEqual => withText,
                    DataFunction.IfElse => i > 0 && (labels || withText),
                    _ => false,
                }
            );
        }
    }
}
