using CondInf.Runtime.Tests.Support;

namespace CondInf.Calibration;

internal enum Layout
{
    Balanced,

    /// <summary>The levels' sizes rise geometrically from one row to the cell's number.</summary>
    Unequal,

    /// <summary>With a slope on x whose standard deviation is half of σ.</summary>
    Slopes,

    /// <summary>The levels lie in ten blocks with the same σ, and whole blocks are treated.</summary>
    Nested,

    /// <summary>Each row has one of 20 raters, at random, with the same σ.</summary>
    Crossed,

    /// <summary>One level lies 4σ from zero. The true σ counts it.</summary>
    Outlier,

    /// <summary>The levels' effects have a correlation of 0.6 with x.</summary>
    Confounded,
}

/// <summary>
/// A true model. Each response has η = intercept + 0.5 x + 0.3 trt + b, with x of variance one and every other level
/// treated. The responses' b have a correlation of 0.4.
/// </summary>
/// <param name="Share">Of the run's replicates, for a cell whose fits are slow.</param>
internal sealed record Cell(string[] Families, Layout Layout, int Levels, int Rows, double Sd, double Share = 1)
{
    private const double Slope = 0.5,
        Treatment = 0.3,
        GammaDispersion = 0.3,
        Correlation = 0.4,
        OutlierSize = 4;
    private const int Blocks = 10,
        Raters = 20;

    private static readonly string[] AllFamilies = ["gaussian", "poisson", "binary", "gamma"];

    public static Cell[] All { get; } =
    [
        .. AllFamilies.SelectMany(family =>
            new Cell[]
            {
                new([family], Layout.Balanced, 8, 50, 0.3),
                new([family], Layout.Balanced, 8, 6, 1),
                new([family], Layout.Balanced, 10, 20, 1),
                new([family], Layout.Balanced, 10, 20, 2),
                new([family], Layout.Balanced, 30, 2, 1),
                new([family], Layout.Balanced, 100, 5, 0.3),
                new([family], Layout.Balanced, 100, 3, 2, 0.5),
                new([family], Layout.Balanced, 500, 2, 1, 0.5),
                new([family], Layout.Unequal, 30, 100, 1),
                new([family], Layout.Slopes, 40, 10, 1, 0.25),
                new([family], Layout.Nested, 40, 5, 1, 0.25),
                new([family], Layout.Crossed, 40, 6, 1, 0.25),
                new([family], Layout.Outlier, 30, 8, 1),
                new([family], Layout.Confounded, 200, 5, 1, 0.5),
            }
        ),
        new(["gaussian", "binary"], Layout.Balanced, 20, 10, 1, 0.25),
        new(["gaussian", "poisson", "binary", "gamma"], Layout.Balanced, 200, 4, 1, 0.1),
        new([.. Enumerable.Repeat("binary", 6)], Layout.Balanced, 400, 3, 1.2, 0.1),
    ];

    public string Name =>
        Families.Length > 1 && Families.Distinct().Count() == 1
            ? $"{Families.Length} {Families[0]}"
            : string.Join(" + ", Families);

    /// <summary>Whether the fitted model is the one that made the data.</summary>
    public bool IsCorrect => Layout is not (Layout.Outlier or Layout.Confounded);

    public double[] Coefficients(int response) => [Families[response] == "poisson" ? 0.5 : 0, Slope, Treatment];

    public double TrueSd(string term) =>
        Layout switch
        {
            Layout.Outlier => Sd * Math.Sqrt((Levels - 1 + (OutlierSize * OutlierSize)) / Levels),
            _ => term == "x" ? Sd / 2 : Sd,
        };

    public Case Draw(int seed)
    {
        int SizeOf(int level) =>
            Layout == Layout.Unequal ? (int)Math.Round(Math.Pow(Rows, level / (Levels - 1.0))) : Rows;
        int[] levels = [.. Enumerable.Range(0, Levels).SelectMany(level => Enumerable.Repeat(level, SizeOf(level)))];
        var sample = new Sample(levels.Length, seed);
        var random = sample.Random;
        sample
            .With("g", i => levels[i])
            .With("block", i => levels[i] * Blocks / Levels)
            .With("rater", _ => random.Next(Raters));
        sample.With("trt", i => sample[Layout == Layout.Nested ? "block" : "g"][i] % 2);

        double[] common = sample.Effects("g", Sd * Math.Sqrt(Correlation));
        var model = new List<string>();
        foreach (var (r, family) in Families.Index())
        {
            double[] b =
            [
                .. sample.Effects("g", Sd * Math.Sqrt(1 - Correlation)).Zip(common, (own, shared) => own + shared),
            ];
            if (Layout == Layout.Outlier)
                Array.Fill(b, (random.Next(2) == 0 ? -1 : 1) * OutlierSize * Sd, random.Next(Levels) * Rows, Rows);
            if (r == 0)
                sample.With("x", i =>
                    Layout == Layout.Confounded ? (0.6 * b[i] / Sd) + (0.8 * random.NextNormal()) : random.NextNormal()
                );
            var (terms, more) = Layout switch
            {
                Layout.Slopes => (
                    "(x | g)",
                    sample.Effects("g", Sd / 2).Zip(sample["x"], (slope, x) => slope * x).ToArray()
                ),
                Layout.Nested => ("(1 | block) + (1 | g)", sample.Effects("block", Sd)),
                Layout.Crossed => ("(1 | g) + (1 | rater)", sample.Effects("rater", Sd)),
                _ => ("(1 | g)", new double[levels.Length]),
            };
            double[] beta = Coefficients(r);
            sample.With($"y{r}", i =>
                Outcome(
                    sample,
                    family,
                    beta[0] + (beta[1] * sample["x"][i]) + (beta[2] * sample["trt"][i]) + b[i] + more[i]
                )
            );
            model.Add($"response y{r} ~ x + trt + {terms} {{ family {(family == "binary" ? "binomial" : family)} }}");
        }
        return sample.Under(string.Join('\n', model));
    }

    private static double Outcome(Sample sample, string family, double eta) =>
        family switch
        {
            "gaussian" => eta + sample.Random.NextNormal(),
            "poisson" => sample.Random.Count(Math.Exp(eta)),
            "gamma" => sample.Random.GammaValue(Math.Exp(eta), GammaDispersion),
            _ => sample.Random.Success(Draws.Logistic(eta)),
        };
}
