using CondInf.Compiler.Syntax;
using CondInf.Model.Diagnostics;
using static CondInf.Model.Ir.DataFunction;

namespace CondInf.Compiler.Checking;

// `ns`, `bs` and `s`, with the arguments that R's splines and mgcv give them.
internal sealed partial class ExpressionChecker
{
    private const int MaxSplineColumns = 100,
        MaxSplineDegree = 10,
        DefaultKnots = 10,
        MaxKnots = 60;

    /// <summary>An <c>s()</c>, and the syntax of its <c>by</c>.</summary>
    public (Typed Smooth, ExpressionSyntax? By) CheckSmooth(CallSyntax call)
    {
        Reporter.RequireShallow(call);
        RequireNames(call, 1, "a curve has one variable, and named options: `s(x, k = 8) + s(z)`");
        var arguments = Arguments.Match(call, 1, "x", "k", "bs", "by");
        if (
            arguments[2] is { } basis
            && Constants.Word(Constants.Offering(basis, "choice", "cr")).Text is not "cr" and var name
        )
            throw Reporter.Fail(
                ModelErrors.BadValue,
                basis.Span,
                $"`s` has no basis {Phrases.Quote(name)}",
                name switch
                {
                    "re" => "write a random term, such as `(1 | g)`",
                    "cc" or "cp" => "for a cycle, use terms such as `sin(2 * pi * x / 24) + cos(2 * pi * x / 24)`",
                    _ => "write `bs = \"cr\"`, the cubic regression spline",
                }
            );
        Typed[] parts =
        [
            Lower(arguments[0]!).AsVarying().AsNumber(),
            Typed.Number(arguments[1] is { } k ? Constants.Whole(k, 3, MaxKnots) : DefaultKnots, call.Span),
            Text($"s({Deparser.Print(arguments[0]!.Bare)})", call.Span),
            .. arguments[3] is { } by ? [Lower(by).AsVarying()] : Array.Empty<Typed>(),
        ];
        return (Typed.Call(Smooth, ValueKind.Number, call.Span, parts), arguments[3]);
    }

    private Typed Spline(CallSyntax call)
    {
        bool isNatural = call.Function.Text == "ns";
        var arguments = isNatural
            ? Arguments.Match(call, 1, "x", "df", "knots", "intercept", "Boundary.knots")
            : Arguments.Match(call, 1, "x", "df", "knots", "degree", "intercept", "Boundary.knots");
        var x = Lower(arguments[0]!).AsVarying();
        int degree = !isNatural && arguments[3] is { } given ? Constants.Whole(given, 1, MaxSplineDegree) : 3;
        int intercept = arguments[^2] is { } flag && Constants.Truth(flag) ? 1 : 0;
        Typed[] knots = arguments[2] is { } list ? [.. Constants.List(list).Select(Constant)] : [];
        var none = Typed.Number(double.NaN, call.Span);
        Typed[] ends = arguments[^1] is { } pair ? [.. Constants.List(pair).Select(Constant)] : [none, none];
        if (ends.Length != 2)
            throw Constants.Expected(arguments[^1]!, "two numbers, such as `c(0, 100)`");
        if (knots.Length > MaxSplineColumns)
            throw Constants.Expected(arguments[2]!, $"at most {MaxSplineColumns} knots");

        int fewest = (isNatural ? 1 : degree) + intercept;
        int columns = arguments[1] is { } df ? Constants.Whole(df, fewest, MaxSplineColumns) : fewest + knots.Length;
        if (knots.Length > 0 && columns != fewest + knots.Length)
            throw Reporter.Fail(
                ModelErrors.WrongArguments,
                arguments[1]!.Span,
                $"these knots give {Phrases.Count(fewest + knots.Length, "column")}, and `df` asks for {columns}",
                "give `df` or `knots`, not both"
            );
        Typed[] shape = Array.ConvertAll([columns, degree, intercept], number => Typed.Number(number, call.Span));
        return Typed.Arithmetic(isNatural ? NaturalSpline : BSpline, call.Span, [x, .. shape, .. ends, .. knots]);
    }
}
