namespace CondInf.Compiler.Verifying;

/// <summary>Points and weights that sum or integrate a density over its support.</summary>
internal sealed class SupportRule
{
    private const int MaxCounts = 2_000;
    private const double Step = 1.0 / 24;
    private const double Reach = 4;

    private readonly List<double> points = [];
    private readonly List<double> weights = [];

    public SupportRule(FamilyIr family, double mean, int trials)
    {
        var support = family.Outcomes == OutcomeKind.Angles ? new(mean - Math.PI, mean + Math.PI) : family.Support;
        switch (family.Outcomes)
        {
            case OutcomeKind.Counts:
                double first = Math.Max(Math.Floor(support.Low), Math.Floor(mean) - (MaxCounts / 2));
                for (int k = 0; k < MaxCounts; k++)
                    Add(support, first + k, 1);
                break;
            case OutcomeKind.Proportions:
                for (int k = 0; k <= trials; k++)
                    Add(support, (double)k / trials, 1);
                break;
            default:
                AddSide(new(support.Low, support.High), mean, support.Low);
                AddSide(new(support.Low, support.High), mean, support.High);
                Ends = [.. new[] { support.Low, support.High }.Where(support.Contains)];
                break;
        }
    }

    public double[] Points => [.. points];

    public IReadOnlyList<double> Weights => weights;

    /// <summary>The closed ends of a continuous support, each of which may hold a point mass.</summary>
    public double[] Ends { get; } = [];

    /// <summary>
    /// The double exponential rule from the mean, where a density may have a kink, to an end, where it may have a pole
    /// or a long tail.
    /// </summary>
    private void AddSide(Interval support, double mean, double end)
    {
        for (double t = -Reach; t <= Reach; t += Step)
        {
            double r = Math.Exp(Math.PI / 2 * Math.Sinh(t));
            double dr = Step * r * Math.PI / 2 * Math.Cosh(t);
            if (double.IsInfinity(end))
                Add(support, mean + (Math.Sign(end) * r), dr);
            else
                Add(
                    support,
                    end + ((mean - end) / (1 + (r * r))),
                    Math.Abs(mean - end) * 2 * r * dr / Math.Pow(1 + (r * r), 2)
                );
        }
    }

    private void Add(Interval support, double point, double weight)
    {
        if (!support.Contains(point))
            return;
        points.Add(point);
        weights.Add(weight);
    }
}
