using CondInf.Compiler.Syntax;
using static CondInf.Model.Ir.DataFunction;

namespace CondInf.Compiler.Checking;

// The functions that make factors, with R's arguments.
internal sealed partial class ExpressionChecker
{
    private static Typed AsFactor(Typed x, SourceSpan span) => Typed.Call(Factor, ValueKind.Factor, span, x);

    private static Typed Text(string text, SourceSpan span) =>
        new(new TextExpression(text, span), ValueKind.Text, IsConstant: true);

    private static Typed WithTexts(DataFunction function, Typed factor, IEnumerable<string> texts, SourceSpan span) =>
        Typed.Call(function, ValueKind.Factor, span, [factor, .. texts.Select(text => Text(text, span))]);

    private static Typed Coded(Typed factor, ContrastKind contrasts, SourceSpan span) =>
        WithTexts(Contrasts, factor, [contrasts.ToString()], span);

    private static bool IsSet(ExpressionSyntax? option) => option is not null && Constants.Truth(option);

    private static Typed Relabelled(Typed factor, ExpressionSyntax? labels, int levels, SourceSpan span) =>
        labels is null ? factor
        : FactorOptions.Labels(labels) is var texts && texts.Length == levels ? WithTexts(Relabel, factor, texts, span)
        : throw Constants.Expected(
            labels,
            levels == 0
                ? "`levels` too, to say which label is whose"
                : $"{Phrases.Count(levels, "label")}, one for each level"
        );

    private Typed Categories(CallSyntax call)
    {
        var arguments = Arguments.Match(call, 1, "x", "levels", "labels", "ordered");
        var factor = AsFactor(Lower(arguments[0]!), call.Span);
        var levels = arguments[1] is { } listed ? FactorOptions.Labels(listed) : [];
        if (!levels.IsEmpty)
            factor = WithTexts(Levels, factor, levels, call.Span);
        factor = Relabelled(factor, arguments[2], levels.Length, call.Span);
        return call.Function.Text == "ordered" || IsSet(arguments[3]) ? Coded(factor, ContrastKind.Poly, call.Span)
            : arguments[3] is not null ? Coded(factor, ContrastKind.Treatment, call.Span)
            : factor;
    }

    /// <summary>R takes a number for a position, and a <c>factor</c> statement for a label, so none is allowed.</summary>
    private Typed Relevelled(CallSyntax call)
    {
        var arguments = Arguments.Match(call, 2, "x", "ref");
        return arguments[1] is TextSyntax reference
            ? WithTexts(Relevel, AsFactor(Lower(arguments[0]!), arguments[0]!.Span), [reference.Value], call.Span)
            : throw Constants.Expected(arguments[1]!, "the level's label in quotes");
    }

    private Typed WithContrasts(CallSyntax call)
    {
        var arguments = Arguments.Match(call, 2, "object", "contr");
        return Coded(
            AsFactor(Lower(arguments[0]!), arguments[0]!.Span),
            FactorOptions.Contrasts(arguments[1]!),
            call.Span
        );
    }

    private Typed Crossed(CallSyntax call)
    {
        // Combinations without rows are dropped in any case, as lme4 drops them.
        var options = Arguments.Match(
            call with
            {
                Arguments = [.. call.Arguments.Where(argument => argument.Name is not null)],
            },
            0,
            "sep",
            "drop"
        );
        _ = IsSet(options[1]);
        Typed[] factors =
        [
            .. call
                .Arguments.Where(argument => argument.Name is null)
                .Select(argument => AsFactor(Lower(argument.Value).AsVarying(), argument.Value.Span)),
        ];
        if (factors.Length < 2)
            throw Reporter.Fail(
                ModelErrors.WrongArguments,
                call.Span,
                "`interaction` takes two or more factors",
                "write it like `interaction(arm, sex)`"
            );
        var separator = Text(options[0] is { } given ? Constants.Text(given) : ".", call.Span);
        return Typed.Call(Interaction, ValueKind.Factor, call.Span, [separator, .. factors]);
    }

    private Typed Intervals(CallSyntax call)
    {
        var span = call.Span;
        var arguments = Arguments.Match(
            call,
            2,
            "x",
            "breaks",
            "labels",
            "include.lowest",
            "right",
            "dig.lab",
            "ordered_result"
        );
        var x = Lower(arguments[0]!).AsVarying().AsNumber();
        Typed[] breaks = [.. Constants.List(arguments[1]!).SelectMany(Breaks).Take(Limits.Intervals + 2)];
        if (breaks.Length == 1)
            breaks = EqualBreaks(x, Constants.Whole(Constants.List(arguments[1]!).First(), 2, Limits.Intervals), span);
        if (breaks.Length > Limits.Intervals + 1)
            throw Constants.Expected(
                arguments[1]!,
                $"the breaks of at most {Phrases.Count(Limits.Intervals, "interval")}"
            );
        if (arguments[2] is NameSyntax { Text: "FALSE" or "false" or "F" } codes)
            throw Constants.Expected(codes, "a label for each interval, or leave `labels` out");
        var factor = Typed.Call(
            Cut,
            ValueKind.Factor,
            span,
            [
                x,
                Typed.Number(arguments[4] is null || IsSet(arguments[4]) ? 1 : 0, span),
                Typed.Number(IsSet(arguments[3]) ? 1 : 0, span),
                Typed.Number(arguments[5] is { } digits ? Constants.Whole(digits, 1, 15) : 3, span),
                .. breaks,
            ]
        );
        factor = Relabelled(factor, arguments[2], breaks.Length - 1, span);
        return IsSet(arguments[6]) ? Coded(factor, ContrastKind.Poly, span) : factor;
    }

    private IEnumerable<Typed> Breaks(ExpressionSyntax item) =>
        item switch
        {
            NameSyntax { Text: "Inf" or "inf" } or UnarySyntax { Operand: NameSyntax { Text: "Inf" or "inf" } } =>
            [
                Typed.Number(Constants.Number(item), item.Span),
            ],
            BinarySyntax { Operator: ":" } => Members(item),
            _ => [Constant(item)],
        };

    /// <summary>As in R, the outer two lie a thousandth of the range beyond it.</summary>
    private static Typed[] EqualBreaks(Typed x, int intervals, SourceSpan span)
    {
        var low = OverAllRows(Minimum, span, x);
        var high = OverAllRows(Maximum, span, x);
        Typed Part(int parts) =>
            Typed.Arithmetic(Divide, span, Typed.Arithmetic(Subtract, span, high, low), Typed.Number(parts, span));
        Typed Inner(int k) =>
            Typed.Arithmetic(Add, span, low, Typed.Arithmetic(Multiply, span, Typed.Number(k, span), Part(intervals)));
        return
        [
            Typed.Arithmetic(Subtract, span, low, Part(1000)),
            .. Enumerable.Range(1, intervals - 1).Select(Inner),
            Typed.Arithmetic(Add, span, high, Part(1000)),
        ];
    }
}
