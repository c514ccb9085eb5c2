using static CondInf.Model.Kernels.Lanes;

namespace CondInf.Model.Kernels;

/// <summary>
/// The sums over counts behind <see cref="ComPoissonSeries"/>. A count c + d near the mean has the weight
/// exp(d tilt + ν bend), where bend = d log(c + 1) - log (c + d)! + log c! is small, so that little cancels.
/// </summary>
internal readonly struct ComPoissonCounts
{
    private const int MaxTerms = 200_000,
        MaxSteps = 100;

    private static readonly double[] LogFactorials = Tabulate(256);

    private readonly double nu,
        stride;

    public ComPoissonCounts(double mean, double nu)
    {
        this.nu = nu;
        Mean = mean;
        Centre = Math.Floor(mean);
        LogNext = Math.Log(Centre + 1);
        LogFactorial =
            Centre < LogFactorials.Length
                ? LogFactorials[(int)Centre]
                : ((Centre + 0.5) * LogNext) - (Centre + 1) + (Math.Log(Math.Tau) / 2) + Remainder(Centre + 1);

        // A bell clear of zero is summed to rounding error by steps of half its standard deviation.
        stride = mean * nu > 60 ? Math.Max(1, Math.Floor(Math.Sqrt(mean / nu) / 2)) : 1;
    }

    public double Mean { get; }

    public double Centre { get; }

    public double LogNext { get; }

    public double LogFactorial { get; }

    /// <summary>
    /// The tilt that gives the mean, by Newton's method on its logarithm. The geometric distribution bounds θ below,
    /// and Jensen's inequality for E (y + 1)^-ν bounds it above.
    /// </summary>
    public double Solve()
    {
        if (!(Mean * nu is > 0 and < double.MaxValue))
            return double.NaN;
        double part = Mean - Centre;
        double geometric = -Log1p(1 / Mean);
        double low = geometric - (nu * LogNext);
        double high = nu * Log1p(part / (Centre + 1));

        // With a variance far below one, only c and c + 1 are left.
        double tilt =
            nu <= 1 ? high + geometric
            : Mean < 0.3 * nu && part > 0 ? Math.Log(part / (1 - part))
            : nu * Log1p((part - 1 + ((nu - 1) / (2 * nu))) / (Centre + 1));
        tilt = Math.Clamp(tilt, low, high);
        Span<double> moments = stackalloc double[Jet.Place(0, 2) + 1];
        for (int step = 0; step < MaxSteps; step++)
        {
            double logTotal = Moments(tilt, 2, moments);
            if (double.IsNaN(logTotal) && step == 0)
                break;
            double excess = moments[Jet.Place(1, 0)];
            double variance = moments[Jet.Place(2, 0)] - (excess * excess);
            double move = -Log1p(excess / Mean) * (Mean + excess) / variance;
            if (Math.Abs(move) * Math.Max(1, Math.Sqrt(variance)) < 1e-7)
                return tilt + move;
            (low, high) = excess < 0 ? (tilt, high) : (low, tilt);
            tilt = tilt + move > low && tilt + move < high ? tilt + move : (low + high) / 2;
        }
        return double.NaN;
    }

    /// <summary>The series of the log sum and of the mean, in the changes of the tilt and of ν.</summary>
    public (Jet LogSum, Jet Mean) Series(double tilt)
    {
        Span<double> moments = stackalloc double[Jet.Place(0, 4) + 1];
        double logTotal = Moments(tilt, 4, moments);

        // The moments' generating function M, and its derivative M′ in the tilt. Then the two are log M and M′/M.
        ReadOnlySpan<double> factorials = [1, 1, 2, 6];
        Jet excess = default,
            slope = default;
        for (int i = 0; i <= Jet.Degree; i++)
        {
            for (int j = 0; i + j <= Jet.Degree; j++)
            {
                excess[Jet.Place(i, j)] = moments[Jet.Place(i, j)] / (factorials[i] * factorials[j]);
                slope[Jet.Place(i, j)] = moments[Jet.Place(i + 1, j)] / (factorials[i] * factorials[j]);
            }
        }
        excess[0] = 0;
        var square = excess * excess;
        var cube = square * excess;
        Jet log = default,
            inverse = default;
        for (int k = 1; k < Jet.Size; k++)
        {
            log[k] = excess[k] - (square[k] / 2) + (cube[k] / 3);
            inverse[k] = square[k] - excess[k] - cube[k];
        }
        (log[0], inverse[0]) = (logTotal, 1);
        log[Jet.Place(1, 0)] += Mean - Centre;
        return (log, slope * inverse);
    }

    /// <summary>The means of (y - μ)ⁱ bendʲ up to a degree. It returns the log of the total weight.</summary>
    private double Moments(double tilt, int degree, Span<double> moments)
    {
        moments.Clear();
        int terms = 0;
        for (int direction = 1; direction >= -1; direction -= 2)
        {
            for (double d = direction > 0 ? 0 : -stride; Centre + d >= 0; d += direction * stride)
            {
                double bend = Bend(d);
                double weight = Math.Exp((d * tilt) + (nu * bend));
                double distance = d - (Mean - Centre);
                if (++terms > MaxTerms || !double.IsFinite(weight))
                {
                    moments.Fill(double.NaN);
                    return double.NaN;
                }
                double power = weight;
                for (int i = 0; i <= degree; i++, power *= distance)
                {
                    double product = power;
                    for (int j = 0; i + j <= degree; j++, product *= bend)
                        moments[Jet.Place(i, j)] += product;
                }
                if (Math.Abs(d) >= 2 && weight * distance * distance <= 1e-18 * moments[Jet.Place(2, 0)])
                    break;
            }
        }
        double total = moments[0];
        foreach (ref double moment in moments)
            moment /= total;
        return Centre == 0 && Mean < 1e-9 ? Mean : Math.Log(total * stride);
    }

    private double Bend(double d)
    {
        double count = Centre + d;
        if (count < LogFactorials.Length)
            return (d * LogNext) - (LogFactorials[(int)count] - LogFactorial);
        double centreRemainder =
            Centre < LogFactorials.Length
                ? LogFactorial - ((Centre + 0.5) * LogNext) + (Centre + 1) - (Math.Log(Math.Tau) / 2)
                : Remainder(Centre + 1);
        return d - ((count + 0.5) * Log1p(d / (Centre + 1))) - Remainder(count + 1) + centreRemainder;
    }

    /// <summary>Of Stirling's formula, beyond the table.</summary>
    private static double Remainder(double x) => ((1.0 / 12) - (((1.0 / 360) - (1 / (1260 * x * x))) / (x * x))) / x;

    private static double Log1p(double x) => Elementary.Log1p(Of(x))[0];

    private static double[] Tabulate(int count)
    {
        var table = new double[count];
        for (int n = 2; n < count; n++)
            table[n] = GammaFunctions.LogGamma(Of(n + 1), 0)[0];
        return table;
    }
}
