namespace CondInf.Compiler.Tests;

/// <summary>Every built-in family and link, in the pairs that people use, with random rows that suit each.</summary>
internal static class Pairs
{
    public static readonly (string Family, string Link)[] All =
    [
        ("gaussian", "identity"),
        ("gaussian", "log"),
        ("poisson", "log"),
        ("poisson", "sqrt"),
        ("poisson", "identity"),
        ("binomial", "logit"),
        ("binomial", "probit"),
        ("binomial", "cloglog"),
        ("binomial", "log"),
        ("gamma", "log"),
        ("gamma", "inverse"),
        ("inverse_gaussian", "log"),
        ("von_mises", "tan_half"),
        ("tweedie", "log"),
        ("negative_binomial", "log"),
        ("simplex", "logit"),
        ("beta", "logit"),
        ("beta", "probit"),
        ("nbinom1", "log"),
        ("beta_binomial", "logit"),
        ("com_poisson", "log"),
        ("student_t", "identity"),
        ("lognormal", "log"),
        ("weibull", "log"),
        ("exponential", "log"),
    ];

    public static TheoryData<string, string> Data()
    {
        var data = new TheoryData<string, string>();
        foreach (var (family, link) in All)
            data.Add(family, link);
        return data;
    }

    public static (double Y, double Eta, double Weight) Row(string family, string link, Random random)
    {
        double u = random.NextDouble(),
            v = random.NextDouble();
        double y = family switch
        {
            "gaussian" or "von_mises" or "student_t" => (6 * u) - 3,
            "poisson" or "negative_binomial" or "nbinom1" or "com_poisson" => Math.Floor(15 * u * u),
            "binomial" or "beta_binomial" => Math.Floor(5 * u) / 4,
            "simplex" or "beta" => 0.05 + (0.9 * u),
            "tweedie" when u < 0.3 => 0,
            _ => 0.1 + (5 * u),
        };
        double eta = (family, link) switch
        {
            ("binomial", "log") => -0.3 - (2 * v),
            ("poisson", "identity") or (_, "sqrt" or "inverse") => 0.5 + (2 * v),
            _ => (4 * v) - 2,
        };
        return (y, eta, random.Next(3) == 0 ? 12 : 4);
    }
}
