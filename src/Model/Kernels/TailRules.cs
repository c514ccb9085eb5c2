namespace CondInf.Model.Kernels;

/// <summary>
/// Sums and integrals of a density over a range. Each works outwards from the point of the range that is nearest to the
/// density's bulk, so a far tail keeps its relative accuracy.
/// </summary>
internal static class TailRules
{
    private const int Batch = RunningMass.Batch;

    /// <summary>A density that has not died away after so many counts is smooth enough to integrate.</summary>
    private const int ExactTerms = 256;

    private const double FirstNode = -3.5;
    private const double LastNode = 700;
    private const int LeastHalvings = 2;
    private const int MostHalvings = 8;

    /// <summary>Halving the step about squares the error, so the finer of two rules that agree is far better.</summary>
    private const double Agreement = 1e-7;

    public static void Integrate(ref RunningMass mass, double low, double high, double centre)
    {
        if (low >= high)
            return;
        double start = Math.Clamp(centre, low, high);
        Outwards(ref mass, start, low);
        Outwards(ref mass, start, high);
    }

    /// <summary>Both ends count.</summary>
    public static void Sum(ref RunningMass mass, double first, double last, double centre)
    {
        if (first > last)
            return;
        double start = Math.Clamp(centre, first, last);
        if (!double.IsFinite(start) || double.IsNaN(mass.LogDensity(start)))
        {
            mass.Fail();
            return;
        }
        Onwards(ref mass, start, 1, last - start + 1);
        Onwards(ref mass, start - 1, -1, start - first);
    }

    /// <summary>
    /// The first and the last terms are added one by one. Those between follow the midpoint form of the Euler-Maclaurin
    /// formula, Σ f = ∫ f - [f′]/24, with f′ as a difference.
    /// </summary>
    private static void Onwards(ref RunningMass mass, double start, int direction, double count)
    {
        if (count <= 3 * ExactTerms)
        {
            OneByOne(ref mass, start, direction, (int)count);
            return;
        }
        if (OneByOne(ref mass, start, direction, ExactTerms))
            return;

        double from = start + (direction * ExactTerms);
        double until = start + (direction * (count - ExactTerms));
        mass.Add([from - direction, from], [-1.0 / 24, 1.0 / 24]);
        Outwards(ref mass, from - (direction / 2.0), until - (direction / 2.0));
        if (double.IsInfinity(until))
            return;
        mass.Add([until - direction, until], [1.0 / 24, -1.0 / 24]);
        OneByOne(ref mass, until, direction, ExactTerms);
    }

    /// <returns>Whether the terms died away.</returns>
    private static bool OneByOne(ref RunningMass mass, double start, int direction, int count)
    {
        Span<double> points = stackalloc double[Batch];
        Span<double> weights = stackalloc double[Batch];
        weights.Fill(1);
        for (int done = 0; done < count; done += Batch)
        {
            int size = Math.Min(Batch, count - done);
            for (int i = 0; i < size; i++)
                points[i] = start + (direction * (done + i));
            if (mass.Add(points[..size], weights))
                return true;
        }
        return false;
    }

    /// <summary>The trapezoid rule in t, at the distance exp(t - exp(-t)) times the density's own scale.</summary>
    private static void Outwards(ref RunningMass mass, double start, double end)
    {
        if (start == end)
            return;
        double atStart = mass.LogDensity(start);
        if (atStart == double.NegativeInfinity)
            return;

        var ray = new Ray(start, end, Scale(mass, start, end, atStart));
        var part = mass.Another(stackalloc double[mass.Columns]);

        // A log density of -1e10 has rounding errors of its own.
        double tolerance = Agreement + (1e-13 * Math.Abs(atStart));
        double step = 0.5;
        bool hasEnded = double.IsFinite(atStart) && AddNodes(ref part, ray, FirstNode, step);
        for (int halvings = 1; hasEnded && halvings <= MostHalvings; halvings++)
        {
            double coarse = part.Log + Math.Log(2);
            hasEnded = AddNodes(ref part, ray, FirstNode + (step / 2), step);
            step /= 2;
            if (hasEnded && halvings >= LeastHalvings && Math.Abs(part.Log - coarse) <= tolerance)
            {
                mass.Add(part, step);
                return;
            }

            // What so fine a rule has not settled is rounding in the density, as at counts of a billion.
            if (halvings >= 2 * LeastHalvings)
                tolerance *= 4;
        }
        mass.Fail();
    }

    /// <returns>Whether the terms died away.</returns>
    private static bool AddNodes(scoped ref RunningMass mass, Ray ray, double t, double step)
    {
        Span<double> points = stackalloc double[Batch];
        Span<double> weights = stackalloc double[Batch];
        while (t < LastNode)
        {
            for (int i = 0; i < Batch; i++, t += step)
                (points[i], weights[i]) = ray.At(t);
            if (mass.Add(points, weights) && t > 1)
                return true;
        }
        return false;
    }

    /// <summary>The distance, to a factor of four, over which the log density changes by one.</summary>
    private static double Scale(in RunningMass mass, double start, double end, double atStart)
    {
        double length = Math.Abs(end - start);
        double direction = end > start ? 1 : -1;
        double scale = Math.Min(1, length);
        while (scale < Math.Min(length, 1e100) && IsFlat(mass, start + (direction * scale), atStart))
            scale = Math.Min(4 * scale, length);
        while (scale > 1e-100 && !IsFlat(mass, start + (direction * scale), atStart))
            scale /= 4;
        return scale;
    }

    private static bool IsFlat(in RunningMass mass, double point, double atStart) =>
        Math.Abs(mass.LogDensity(point) - atStart) < 1;

    /// <summary>The way from a point to an end. A finite end is approached as tanh approaches one.</summary>
    private readonly record struct Ray(double Start, double End, double Scale)
    {
        public (double Point, double Slope) At(double t)
        {
            double decay = Math.Exp(-t);
            double distance = Scale * Math.Exp(t - decay);
            double slope = distance * (1 + decay);
            if (double.IsInfinity(End))
                return (Start + Math.CopySign(distance, End), slope);

            double share = distance / Math.Abs(End - Start);
            double cosh = Math.Cosh(share);
            return (Start + ((End - Start) * Math.Tanh(share)), slope / (cosh * cosh));
        }
    }
}
