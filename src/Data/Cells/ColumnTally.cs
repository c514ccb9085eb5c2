namespace CondInf.Data.Cells;

/// <summary>A cell's number, with the decimals to which it is shown.</summary>
internal readonly record struct ShownNumber(double Value, int Decimals)
{
    /// <summary>Whether it is that number, rounded.</summary>
    public bool Shows(double exact) =>
        Math.Abs(Value - exact) <= (0.5 * Math.Pow(10, -Decimals)) + (1e-9 * Math.Abs(exact));
}

/// <summary>Running statistics of the numbers in a column, to hold a row of summaries against.</summary>
internal struct ColumnTally
{
    private int count;
    private double sum;
    private double squaredDeviations;
    private double minimum;
    private double maximum;

    /// <summary>The most that any number had.</summary>
    public int Decimals { get; private set; }

    /// <summary>A constant column agrees with its own mean in every row, and so shows nothing.</summary>
    public readonly bool Varies => maximum > minimum;

    public void Add(ShownNumber number)
    {
        double value = number.Value;
        double deviation = count == 0 ? 0 : value - (sum / count);
        minimum = count == 0 ? value : Math.Min(minimum, value);
        maximum = count == 0 ? value : Math.Max(maximum, value);
        count++;
        sum += value;
        squaredDeviations += deviation * (value - (sum / count));
        Decimals = Math.Max(Decimals, number.Decimals);
    }

    /// <summary>A sum within the range of the values, or a whole mean of whole numbers, is too often chance.</summary>
    public readonly bool Gives(Statistic statistic, ShownNumber number) =>
        Varies
        && statistic switch
        {
            Statistic.Sum => number.Shows(sum) && (sum > maximum || sum < minimum),
            Statistic.Mean => number.Shows(sum / count) && Math.Max(Decimals, number.Decimals) > 0,
            Statistic.Overall => Gives(Statistic.Sum, number) || Gives(Statistic.Mean, number),
            Statistic.StandardDeviation => number.Shows(Math.Sqrt(squaredDeviations / (count - 1))),
            Statistic.StandardError => number.Shows(Math.Sqrt(squaredDeviations / (count - 1) / count)),
            Statistic.Variance => number.Shows(squaredDeviations / (count - 1)),
            Statistic.Minimum => number.Shows(minimum),
            Statistic.Maximum => number.Shows(maximum),
            Statistic.Count => number.Value == count,
            _ => false,
        };

    /// <summary>
    /// Whether a number is the sum or the mean, and unlike any observation: far larger, or with more decimals.
    /// </summary>
    public readonly bool IsUnmistakable(ShownNumber number) =>
        count >= 3
        && (
            (Gives(Statistic.Sum, number) && number.Value > 2 * maximum && number.Value >= 10)
            || (Gives(Statistic.Mean, number) && number.Decimals > Math.Max(1, Decimals))
        );
}
