using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Design;

/// <summary>R's contrast matrices other than treatment. Their columns count from one.</summary>
internal static class Contrasts
{
    /// <summary>Beyond it the highest degrees lose their digits, here as in R.</summary>
    public const int MaxPolynomialLevels = 26;

    public static string Suffix(ContrastKind kind, int column) =>
        kind != ContrastKind.Poly ? Phrases.Number(column)
        : column <= 3 ? $".{"LQC"[column - 1]}"
        : $"^{Phrases.Number(column)}";

    /// <summary>The value of a column at each level.</summary>
    public static double[] Column(ContrastKind kind, int levels, int column)
    {
        double[] places = Indices(levels).Map(level => (double)level);
        return kind switch
        {
            ContrastKind.Sum => places.Map(level =>
                level == column - 1 ? 1.0
                : level == levels - 1 ? -1
                : 0
            ),
            ContrastKind.Helmert => places.Map(level =>
                level < column ? -1.0
                : level == column ? column
                : 0
            ),
            ContrastKind.Poly => Polynomials.Fit(places, column)!.Apply(places)[^1],
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };
    }
}
