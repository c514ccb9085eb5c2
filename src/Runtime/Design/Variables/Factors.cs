using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Design;

/// <summary>
/// Orders, renames and crosses the levels of factors. What a function makes is text, so that no comparison takes the
/// numbers that its labels spell for its order. A null result means that an error has been reported.
/// </summary>
internal sealed class Factors(Evaluator evaluator, Findings findings)
{
    public static Diagnostic NoSuchReference(FactorIr factor, Labels labels) =>
        DesignProblems.UnknownLevel.At(
            factor.Span,
            $"{Quote(factor.Name)} has no level {Quote(factor.Reference!)}",
            Spelling.Nearest(factor.Reference!, labels.Levels) is { } near
                ? $"did you mean {Quote(near)}?"
                : $"its levels are {List(labels.Levels)}"
        );

    public Series? Evaluate(CallExpression call)
    {
        if (call.Function == DataFunction.Interaction)
            return Interaction(call);
        if (evaluator.Evaluate(call.Arguments[0]) is not { } series)
            return null;
        string[] texts = call.Arguments[1..].Map(text => ((TextExpression)text).Value);
        var factor = series.Declaration ?? new FactorIr(call.Arguments[0].Span.Text, null, call.Span);
        Series? made = call.Function switch
        {
            DataFunction.Levels => Declared(
                series,
                factor with
                {
                    Levels = [.. texts],
                    Reference = null,
                    Span = call.Span,
                }
            ),
            DataFunction.Relabel => series with
            {
                Labels = new Labels(series.Labels!.Codes, texts.Map(Spellings.Tidy), texts.Map(LabelOperations.Value)),
                Declaration = factor,
            },
            DataFunction.Relevel => Relevel(series, factor with { Reference = texts[0], Span = call.Span }),
            _ => Recoded(series, factor with { Reference = null, Contrasts = Enum.Parse<ContrastKind>(texts[0]) }),
        };
        return made is null ? null : made with { Kind = ColumnKind.Text, Source = null };
    }

    /// <summary>With the levels that the factor lists, in that order, whether or not they have rows.</summary>
    public Series? Declared(Series series, FactorIr factor)
    {
        series = series with { IsFactor = true, Declaration = factor };
        if (factor.Levels.IsEmpty)
            return series;
        Labels labels = series.ToLabels();
        string[] levels = factor.Levels.Map(Spellings.Tidy);
        double[] values = levels.Map(LabelOperations.Value);
        int[] places = labels.Levels.Map(label => Array.IndexOf(levels, label));
        for (int place = 0; place < levels.Length; place++)
        {
            int level = LabelOperations.Find(labels, levels[place]);
            if (level < 0 || (places[level] >= 0 && places[level] != place))
                continue;
            places[level] = place;
            (levels[place], values[place]) = (labels.Levels[level], labels.Values[level]);
        }
        if (Array.FindIndex(labels.Codes, code => code >= 0 && places[code] < 0) is >= 0 and var row)
        {
            ReportUnlisted(series, factor, row, labels.Levels[labels.Codes[row]]);
            return null;
        }
        var codes = new int[labels.Codes.Length];
        Labels.Renumber(labels.Codes, places, codes);
        return series with { Labels = new Labels(codes, levels, values) };
    }

    private void ReportUnlisted(Series series, FactorIr factor, int row, string label) =>
        findings.Add(
            PreparationProblems.UnlistedLabel,
            factor.Span,
            $"{evaluator.Place(row, new NameExpression(factor.Name, factor.Span), series)}: {Quote(label)} is not among the levels {List(factor.Levels)}",
            Spelling.Nearest(label, factor.Levels) is { } near && !series.ToLabels().Levels.Contains(near)
                ? $"is the listed {Quote(near)} meant to be this label?"
                : "list it, correct the data, declare it `missing`, or leave its rows out with `where`"
        );

    private Series? Relevel(Series series, FactorIr factor)
    {
        // The second step moves the new reference at once, so that it outlasts a later `factor` statement.
        if (factor.Contrasts == ContrastKind.Treatment)
            return Recoded(series, factor) is { } declared ? Recoded(declared, factor) : null;
        findings.Add(
            PreparationProblems.BadLevels,
            factor.Span,
            $"{Quote(factor.Name)} has no treatment contrasts, and so no reference level",
            "give the order of its levels instead"
        );
        return null;
    }

    private Series? Recoded(Series series, FactorIr factor) =>
        InOrder(series) is { } labels ? series with { Labels = labels, Declaration = factor } : null;

    /// <summary>With any reference first. New rows need not have it: they are coded by their labels alone.</summary>
    private Labels? InOrder(Series series)
    {
        Labels labels = series.Labels!;
        if (series.Declaration is not { Reference: { } reference } factor || evaluator.Constants.AreGiven)
            return labels;
        int first = LabelOperations.Find(labels, reference);
        if (first < 0)
        {
            findings.Add(NoSuchReference(factor, labels));
            return null;
        }
        int[] all = Indices(labels.Levels.Length);
        int[] order = [first, .. all.Filter(level => level != first)];
        var codes = new int[labels.Codes.Length];
        Labels.Renumber(
            labels.Codes,
            all.Map(level =>
                level == first ? 0
                : level < first ? level + 1
                : level
            ),
            codes
        );
        return new Labels(codes, order.Map(level => labels.Levels[level]), order.Map(level => labels.Values[level]));
    }

    /// <summary>The first factor varies fastest.</summary>
    private Series? Interaction(CallExpression call)
    {
        string separator = ((TextExpression)call.Arguments[0]).Value;
        Labels? crossed = null;
        foreach (DataExpression argument in call.Arguments[1..])
        {
            if (evaluator.Evaluate(argument) is not { } series || InOrder(series) is not { } labels)
                return null;
            crossed = crossed is null
                ? labels
                : LabelOperations.Join(labels, crossed, (slow, fast) => fast + separator + slow);
        }
        HashSet<string> seen = [];
        if (Array.Find(crossed!.Levels, level => !seen.Add(level)) is not { } shared)
            return Series.Of(crossed) with { IsFactor = true };
        findings.Add(
            PreparationProblems.BadLevels,
            call.Span,
            $"two combinations would both be called {Quote(shared)}",
            "choose a `sep` that no label holds"
        );
        return null;
    }
}
