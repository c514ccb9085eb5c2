namespace CondInf.Model.Kernels;

/// <summary>Weighted sums of a density and of its derivatives, on a scale that follows the largest term.</summary>
internal ref struct RunningMass
{
    /// <summary>The most points that one call takes.</summary>
    public const int Batch = 16;

    private const double Negligible = 1e-18;

    private readonly RowIntegrand integrand;
    private readonly ReadOnlySpan<double> row;
    private readonly Span<double> sums;
    private readonly Span<double> terms;

    // The sums are in units of exp(level).
    private double level;

    /// <param name="sums">One for each column of the integrand.</param>
    /// <param name="terms">Room for a batch of those columns.</param>
    public RunningMass(RowIntegrand integrand, ReadOnlySpan<double> row, Span<double> sums, Span<double> terms)
    {
        this.integrand = integrand;
        this.row = row;
        this.sums = sums;
        this.terms = terms;
        Clear();
    }

    public readonly int Columns => sums.Length;

    public readonly double Log => level + Math.Log(sums[0]);

    /// <summary>The mean of a column, weighted by the density. It is zero if there is no mass.</summary>
    public readonly double Mean(int column) => sums[0] == 0 ? 0 : sums[column] / sums[0];

    /// <summary>An empty sum of the same integrand.</summary>
    public readonly RunningMass Another(Span<double> room) => new(integrand, row, room, terms);

    public void Clear()
    {
        sums.Clear();
        level = double.NegativeInfinity;
    }

    public readonly void Fail() => sums.Fill(double.NaN);

    public readonly double LogDensity(double point)
    {
        integrand(row, [point], terms);
        return terms[0];
    }

    /// <returns>Whether the terms have died away: the last is negligible, and no larger than the one before.</returns>
    public bool Add(scoped ReadOnlySpan<double> points, scoped ReadOnlySpan<double> weights)
    {
        int count = points.Length;
        integrand(row, points, terms);
        double highest = level;
        foreach (double log in terms[..count])
            highest = log > highest ? log : highest;
        RaiseTo(highest);

        double last = 0;
        double previous = 0;
        for (int i = 0; i < count; i++)
        {
            // Far out a formula may overflow to NaN, and so may the derivatives where the density is zero.
            double share = Math.Exp(terms[i] - level);
            (previous, last) = (last, share > 1e-200 ? weights[i] * share : 0);
            if (last == 0)
                continue;
            sums[0] += last;
            for (int k = 1; k < sums.Length; k++)
                sums[k] += last * terms[(k * count) + i];
        }
        return last <= previous && last <= Negligible * sums[0];
    }

    public void Add(scoped RunningMass part, double weight)
    {
        RaiseTo(part.level);
        double factor = part.level == level ? weight : weight * Math.Exp(part.level - level);
        for (int k = 0; k < sums.Length; k++)
            sums[k] += factor * part.sums[k];
    }

    /// <summary>
    /// Turns P into 1 - P. The derivatives of the total are zero, so those of the rest change their sign.
    /// </summary>
    public void Complement()
    {
        double unit = Math.Exp(level);
        foreach (ref double sum in sums)
            sum *= -unit;
        sums[0] += 1;
        level = 0;
    }

    private void RaiseTo(double log)
    {
        if (!(log > level))
            return;
        double factor = Math.Exp(level - log);
        foreach (ref double sum in sums)
            sum *= factor;
        level = log;
    }
}
