using CondInf.Compiler.Syntax;
using static CondInf.Model.Ir.DataFunction;

namespace CondInf.Compiler.Checking;

internal sealed partial class ExpressionChecker
{
    public static readonly ImmutableArray<string> Functions =
    [
        "log",
        "log2",
        "log10",
        "log1p",
        "exp",
        "sqrt",
        "abs",
        "sin",
        "cos",
        "tan",
        "asin",
        "acos",
        "atan",
        "floor",
        "ceiling",
        "round",
        "pmin",
        "pmax",
        "ifelse",
        "is.na",
        "I",
        "factor",
        "as.factor",
        "ordered",
        "as.ordered",
        "relevel",
        "C",
        "cut",
        "interaction",
        "as.numeric",
        "scale",
        "mean",
        "sd",
        "min",
        "max",
        "median",
        "lag",
        "poly",
        "ns",
        "bs",
        "s",
        "offset",
    ];

    private Typed Call(CallSyntax call) =>
        call.Function.Text switch
        {
            "I" => Only(call),
            "log" => Logarithm(call),
            "round" => Rounded(call),
            "ifelse" => Conditional(call),
            "pmin" or "pmax" when call.Arguments.Length >= 2 && call.Arguments.All(argument => argument.Name is null) =>
                Typed.Balanced(
                    call.Function.Text == "pmin" ? Min : Max,
                    ValueKind.Number,
                    call.Span,
                    [.. call.Arguments.Select(argument => Lower(argument.Value).AsNumber())]
                ),
            "pmin" or "pmax" => throw TooFew(call),
            "is.na" => Typed.Call(IsMissing, ValueKind.Condition, call.Span, Only(call)),
            "factor" or "ordered" => Categories(call),
            "as.factor" => AsFactor(Only(call), call.Span),
            "as.ordered" => Coded(AsFactor(Only(call), call.Span), ContrastKind.Poly, call.Span),
            "relevel" => Relevelled(call),
            "C" => WithContrasts(call),
            "cut" => Intervals(call),
            "interaction" => Crossed(call),
            "as.numeric" => Typed.Arithmetic(Add, call.Span, Only(call), Typed.Number(0, call.Span)),
            "scale" => Scaled(call),
            "mean" => Statistic(Mean, call),
            "sd" => Statistic(StandardDeviation, call),
            "min" => Statistic(Minimum, call),
            "max" => Statistic(Maximum, call),
            "median" => Statistic(Median, call),
            "lag" => Lagged(call),
            var name => Elementwise(name) is { } function
                ? Typed.Arithmetic(function, call.Span, Only(call))
                : throw UnknownFunction(call.Function),
        };

    private static DiagnosticException TooFew(CallSyntax call)
    {
        call.Function.Hole?.Offer("parameter", ["x", "y", "..."]);
        return Reporter.Fail(
            ModelErrors.WrongArguments,
            call.Span,
            $"`{call.Function.Text}` takes two or more unnamed arguments",
            "write it like `pmin(x, 10)`"
        );
    }

    private static DataFunction? Elementwise(string name) =>
        name switch
        {
            "log2" => Log2,
            "log10" => Log10,
            "log1p" => Log1p,
            "exp" => Exp,
            "sqrt" => Sqrt,
            "abs" => Abs,
            "sin" => Sin,
            "cos" => Cos,
            "tan" => Tan,
            "asin" => Asin,
            "acos" => Acos,
            "atan" => Atan,
            "floor" => Floor,
            "ceiling" => Ceiling,
            _ => null,
        };

    private Typed Only(CallSyntax call) => Lower(Arguments.Match(call, 1, "x")[0]!);

    private Typed Logarithm(CallSyntax call)
    {
        var arguments = Arguments.Match(call, 1, "x", "base");
        var x = Lower(arguments[0]!);
        return arguments[1] switch
        {
            null => Typed.Arithmetic(Log, call.Span, x),
            NumberSyntax { Value: 2 or 10 } usual => Typed.Arithmetic(usual.Value == 2 ? Log2 : Log10, call.Span, x),
            var other => Typed.Arithmetic(
                Divide,
                call.Span,
                Typed.Arithmetic(Log, call.Span, x),
                Typed.Arithmetic(Log, other.Span, Lower(other))
            ),
        };
    }

    private Typed Rounded(CallSyntax call)
    {
        var arguments = Arguments.Match(call, 1, "x", "digits");
        var x = Lower(arguments[0]!);
        if (arguments[1] is not { } digits)
            return Typed.Arithmetic(Round, call.Span, x);
        int places = Constants.Whole(digits, -15, 15);
        var unit = Typed.Number(Math.Pow(10, Math.Abs(places)), digits.Span);
        var (there, back) = places >= 0 ? (Multiply, Divide) : (Divide, Multiply);
        return Typed.Arithmetic(
            back,
            call.Span,
            Typed.Arithmetic(Round, call.Span, Typed.Arithmetic(there, call.Span, x, unit)),
            unit
        );
    }

    private Typed Conditional(CallSyntax call)
    {
        var arguments = Arguments.Match(call, 3, "test", "yes", "no");
        var test = Lower(arguments[0]!).AsCondition();
        var yes = Lower(arguments[1]!);
        var no = Lower(arguments[2]!);
        if ((yes.Kind, no.Kind) is (ValueKind.Text, ValueKind.Number) or (ValueKind.Number, ValueKind.Text))
            throw Reporter.Fail(
                ModelErrors.WrongType,
                call.Span,
                "one branch of this `ifelse` is text and the other a number",
                "put both in quotes, or neither"
            );
        return Typed.Call(IfElse, yes.Kind == no.Kind ? yes.Kind : ValueKind.Unknown, call.Span, test, yes, no);
    }

    private Typed Polynomial(CallSyntax call)
    {
        var arguments = Arguments.Match(call, 1, "x", "degree", "raw");
        int degree = arguments[1] is { } given ? Constants.Whole(given, 1, Limits.PolynomialDegree) : 1;
        bool isRaw = arguments[2] is { } raw && Constants.Truth(raw);
        return Typed.Arithmetic(
            isRaw ? RawPoly : Poly,
            call.Span,
            Lower(arguments[0]!),
            Typed.Number(degree, arguments[1]?.Span ?? call.Span)
        );
    }

    private static DiagnosticException UnknownFunction(NameSyntax name)
    {
        string? place = name.Text switch
        {
            "s" => "as a whole term of a response's own formula",
            "poly" or "ns" or "bs" or "offset" or "us" or "diag" or "cs" or "ar1" => "as a whole term of a formula",
            "cbind" or "Surv" => "as the whole left side of a formula",
            "c" => "after `%in%`, or for a list of levels or breaks",
            _ => null,
        };
        if (place is not null)
            return Reporter.Fail(
                ModelErrors.Misplaced,
                name.Span,
                $"`{name.Text}` cannot stand here",
                $"use it only {place}"
            );
        string? cure = name.Text switch
        {
            "trials" or "weights" => $"put it in the braces of the response: `{{ {name.Text} n }}`",
            "te" or "ti" or "t2" => "there are no penalised surfaces; `ns(x, 3) * ns(z, 3)` fits one without a penalty",
            "ln" => "did you mean `log`?",
            _ => null,
        };
        return cure is null
            ? Reporter.Unknown(ModelErrors.UnknownName, "function", name, [.. Functions, "cbind", "Surv"])
            : Reporter.Fail(ModelErrors.UnknownName, name.Span, $"no function `{name.Text}`", cure);
    }
}
