namespace CondInf.Compiler.Tests;

/// <summary>Responses with each wrapper and each arrangement of predictors, and rows that reach each branch.</summary>
internal static class ResponseModels
{
    public const string ZeroInflated = "response y ~ x { family negative_binomial; zero_inflation ~ 1 }";
    public const string AllRandom =
        "response y ~ (1 | g) { family negative_binomial; theta ~ (1 | g); hurdle ~ x + (1 | g) }";
    public const string ZeroTruncated = "response y ~ x { family poisson; truncated [1, inf) }";
    public const string InflatedShares = "response y ~ x { family binomial; trials n; zero_inflation ~ (1 | g) }";
    public const string InflatedAmounts = "response y ~ x { family gamma; dispersion ~ (1 | g); zero_inflation ~ 1 }";
    public const string TweedieHurdle = "response y ~ x { family tweedie; power ~ x; hurdle ~ 1 }";
    public const string Censored =
        "response y ~ x { dispersion ~ (1 | g); truncated (-2, 3); left_censored a; right_censored b }";
    public const string CensoredCounts =
        "response y ~ x { family negative_binomial; zero_inflation ~ (1 | g); left_censored a; right_censored b }";
    public const string BoundedCounts = "response y ~ x { family poisson; truncated [3, 12] }";
    public const string ManyCounts = "response y ~ x { family poisson; truncated [3, inf) }";
    public const string CensoredShares =
        "response y ~ x { family binomial; trials n; left_censored a; right_censored b }";
    public const string CensoredGamma =
        "response y ~ x { family gamma; dispersion ~ (1 | g); left_censored a; right_censored b }";
    public const string CensoredBeta = "response y ~ x { family beta; left_censored a; right_censored b }";
    public const string CensoredTweedie = "response y ~ x { family tweedie; left_censored a; right_censored b }";
    public const string Logit = "response y ~ x { family ordinal }";
    public const string Probit = "response y ~ x { family ordinal; link probit }";
    public const string Cloglog = "response y ~ x { family ordinal; link cloglog }";

    public const string Hill = """
        response y = low + top / (1 + (half / dose)^slope) {
          family gamma
          low ~ 1 start 1; top ~ (1 | g) start 1; half ~ (1 | g) start 1; slope ~ 1 start 1
        }
        """;

    public const string ThreeParameters = """
        family shifted {
          support (-inf, inf)
          parameter left in (-inf, 2) start 1
          parameter right in (1, 3) start 2
          parameter shift in (-inf, inf) start 0
          let variance = lambda * (2 - left) * right
          log_density -(y - mu - shift)^2 / (2 * variance) - log(2 * pi * variance) / 2
          information 1 / ((2 - left) * right)
          link identity
        }
        response y ~ x { family shifted(shift = 0.5); left ~ (1 | g) }
        """;

    private const double Infinity = double.PositiveInfinity;

    public static Dictionary<string, ResponseRow[]> Rows { get; } =
        new()
        {
            ["zero inflation"] = At(new(ZeroInflated, 0, [0.7, -0.4]) { Shape = 1.7, Weight = 2 }, 0, 1, 9),
            ["three random predictors"] = At(new(AllRandom, 0, [0.7, 0.3, -0.4]) { Weight = 2 }, 0, 1, 9),
            ["zero truncation"] = At(new(ZeroTruncated, 0, [-0.3]), 1, 4),
            ["inflated shares"] = At(new(InflatedShares, 0, [-0.6, 0.2]) { Weight = 4 }, 0, 0.25, 1),
            ["inflated amounts"] = At(new(InflatedAmounts, 0, [0.4, -0.8, 0.3]) { Weight = 3 }, 0, 2.2),
            ["tweedie hurdle"] = At(new(TweedieHurdle, 0, [0.4, 0.2, 0.3]) { Lambda = 1.3 }, 0, 2.2),
            ["censoring"] = Sides(new(Censored, 0, [0.4, 0.3]) { Weight = 2 }, -1.5, 2.1),
            ["censored counts"] = Sides(new(CensoredCounts, 0, [1.4, 0.3]) { Shape = 0.8, Weight = 2 }, 0, 1, 70),
            ["bounded counts"] = At(new(BoundedCounts, 0, [1.9]), 3, 12),
            ["many counts"] = [new(ManyCounts, 4, [1.1]), new(ManyCounts, 3, [-3])],
            ["censored shares"] = Sides(new(CensoredShares, 0, [0.3]) { Weight = 5 }, 0, 0.4, 1),
            ["censored gamma"] = Sides(new(CensoredGamma, 0, [0.4, -0.6]) { Weight = 2 }, 0.2, 5),
            ["censored beta"] = Sides(new(CensoredBeta, 0, [0.4]) { Lambda = 0.9 }, 0.1, 0.8),
            ["censored tweedie"] = Sides(new(CensoredTweedie, 0, [0.4]) { Lambda = 1.2, Shape = 1.4 }, 0, 2.5),
            ["weibull"] = Sides(new(Times("weibull; shape ~ (1 | g)"), 0, [0.4, 0.3]) { Weight = 2 }, 0.3, 2.1),
            ["lognormal"] = Sides(new(Times("lognormal"), 0, [0.4]) { Lambda = 0.6, Weight = 2 }, 0.3, 2.1),
            ["exponential"] = Sides(new(Times("exponential"), 0, [0.4]), 0.3, 2.1),
            ["nbinom1"] = At(new(Spreading("nbinom1"), 0, [0.7, 0.3, -0.4]) { Weight = 2 }, 0, 1, 9),
            ["com_poisson"] = At(new(Spreading("com_poisson"), 0, [0.7, -0.6, -0.4]) { Weight = 2 }, 0, 1, 9),
            ["logit"] = Categories(Logit),
            ["probit"] = Categories(Probit),
            ["cloglog"] = Categories(Cloglog),
            ["curve"] =
            [
                new(Hill, 2.1, [3, 0.5, 1.2, 1.6, 0.8]) { Lambda = 0.3 },
                new(Hill, 0.7, [3, 0.5, 1.2, 1.6, 0]) { Lambda = 0.3 },
            ],
            ["three parameters"] = At(new(ThreeParameters, 0, [0.4, 0.3]) { Shape = 1.4, Lambda = 0.7 }, -1, 2),
        };

    private static string Times(string family) =>
        $"response y ~ x {{ family {family}; left_censored a; right_censored b }}";

    private static string Spreading(string family) =>
        $"response y ~ x {{ family {family}; dispersion ~ (1 | g); hurdle ~ 1 }}";

    private static ResponseRow[] At(ResponseRow row, params double[] values) =>
        [.. values.Select(y => row with { Y = y })];

    private static ResponseRow[] Sides(ResponseRow row, params double[] values) =>
        [.. new[] { -1, 0, 1 }.SelectMany(side => At(row with { X = [.. row.X, side] }, values))];

    private static ResponseRow[] Categories(string model) =>
        [
            new(model, 1, [0.3, -Infinity, -1]),
            new(model, 2, [0.3, -1, 0.1]) { Weight = 3 },
            new(model, 3, [-0.9, 0.1, 0.8]),
            new(model, 4, [0.3, 0.8, Infinity]),
        ];
}
