using static CondInf.Compiler.Tests.Dual;

namespace CondInf.Compiler.Tests;

/// <summary>
/// A smooth expression in y and mu, defined for all y and positive mu, with a direct evaluation. Its forms are those
/// that the simplifier rewrites.
/// </summary>
internal sealed record RandomMath(string Text, Func<Dual, Dual, Dual> Evaluate)
{
    public static RandomMath Next(Random random, int depth)
    {
        if (depth == 0)
        {
            RandomMath[] leaves =
            [
                new("y", (y, _) => y),
                new("mu", (_, mu) => mu),
                new("log(mu)", (_, mu) => Log(mu)),
                new("1", (_, _) => 1),
                new("(-0.5)", (_, _) => -0.5),
            ];
            return leaves[random.Next(leaves.Length)];
        }

        var (a, b) = (Next(random, depth - 1), Next(random, random.Next(depth)));
        (string Text, Func<Dual, Dual, Dual> Of)[] forms =
        [
            ("A + B", (p, q) => p + q),
            ("A - B", (p, q) => p - q),
            ("1 - A", (p, _) => 1 - p),
            ("2 * A - 2 * B", (p, q) => (2 * p) - (2 * q)),
            ("A * B", (p, q) => p * q),
            ("A / (1 + B^2)", (p, q) => p / (1 + (q * q))),
            ("(-A)^2", (p, _) => p * p),
            ("A * (2 + 2 * B^2)^-1.5", (p, q) => p * Pow(2 + (2 * q * q), -1.5)),
            ("sqrt((sin(A) - 2)^2 * mu) / sqrt(mu)", (p, _) => 2 - Sin(p)),
            ("log((sin(A) - 2) * (cos(B) - 2) * 3)", (p, q) => Log((Sin(p) - 2) * (Cos(q) - 2) * 3)),
            ("exp(2 * log(1 + A^2) - sin(B))", (p, q) => Pow(1 + (p * p), 2) * Exp(-Sin(q))),
            ("exp(atan(A)) / (1 + exp(atan(A)))^2 * exp(-sin(B))", (p, q) =>
                Exp(Atan(p) - Sin(q)) / Pow(1 + Exp(Atan(p)), 2)
            ),
            ("log(1 - 1 / (1 + exp(-atan(A))))", (p, _) => -Log(1 + Exp(Atan(p)))),
            ("log(1 - exp(-exp(atan(A))))", (p, _) => Log(1 - Exp(-Exp(Atan(p))))),
            ("xlogy(A^2, (1 + B^2) / mu) + A^2 * log(mu)", (p, q) => p * p * Log(1 + (q * q))),
            ("(1 + A^2)^sin(B)", (p, q) => Pow(1 + (p * p), Sin(q))),
        ];
        var (text, of) = forms[random.Next(forms.Length)];
        return new(
            $"({text.Replace("A", a.Text, StringComparison.Ordinal).Replace("B", b.Text, StringComparison.Ordinal)})",
            (y, mu) => of(a.Evaluate(y, mu), b.Evaluate(y, mu))
        );
    }
}
