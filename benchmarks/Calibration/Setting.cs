using CondInf.Runtime.Tests.Support;

namespace CondInf.Calibration;

/// <summary>
/// A true model: η = intercept + 0.3 x + 0.3 trt + b, with x standard normal and every other level treated.
/// </summary>
internal sealed record Setting(string Family, int Levels, int Rows, double Intercept, double Variance)
{
    private const double Slope = 0.3,
        Treatment = 0.3,
        GammaDispersion = 0.3;

    /// <summary>
    /// The first six run from ample information to almost none. The others lie on both sides of the rule's limits.
    /// </summary>
    public static Setting[] All { get; } =
    [
        new("poisson", 100, 10, 1.75, 0.12),
        new("poisson", 100, 20, -0.36, 0.5),
        new("poisson", 100, 5, -0.36, 0.5),
        new("binomial", 100, 50, 0.3, 1),
        new("binomial", 100, 20, 0, 1),
        new("binomial", 100, 5, 0, 1),
        new("poisson", 100, 10, 1.4, 0.25),
        new("poisson", 100, 10, 1, 0.25),
        new("poisson", 30, 10, 1.5, 0.25),
        new("poisson", 600, 10, 1.75, 0.12),
        new("binomial", 40, 150, 0, 0.5),
        new("binomial", 100, 30, 0, 0.1),
        new("gamma", 100, 20, 0, 0.25),
        new("gamma", 100, 4, 0, 0.25),
    ];

    public double[] Coefficients => [Intercept, Slope, Treatment];

    public Case Draw(int seed)
    {
        var sample = Sample.Balanced(Levels, Rows, seed);
        double[] b = sample.Effects("g", Math.Sqrt(Variance));
        return sample
            .With("y", i => (Intercept + (Slope * sample["x"][i]) + (Treatment * sample["trt"][i]) + b[i]) switch
                {
                    var eta when Family == "poisson" => sample.Random.Count(Math.Exp(eta)),
                    var eta when Family == "gamma" => sample.Random.GammaValue(Math.Exp(eta), GammaDispersion),
                    var eta => sample.Random.Success(Draws.Logistic(eta)),
                })
            .Under($"response y ~ x + trt + (1 | g) {{ family {Family} }}");
    }
}
