namespace CondInf.Runtime.Structure;

/// <summary>
/// A curve cut into stretches on which it is smooth, with the mass of each. Together they hold all but about 1e-15 of
/// it.
/// </summary>
internal sealed class Panels(Curve curve)
{
    private const double Negligible = 1e-15;
    private const int MaxSteps = 2000;

    private readonly List<(double Start, double Width, double Mass)> panels = [];

    public double Total { get; private set; }

    /// <param name="width">About three standard deviations. It is only where the search starts.</param>
    /// <param name="noise">The relative error of the curve's values, which no narrower panel would cure.</param>
    public void Cover(double centre, double width, double noise = 0)
    {
        panels.Clear();
        Total = 0;
        Walk(centre, -1, width, noise);
        panels.Reverse();
        Walk(centre, 1, width, noise);
    }

    /// <summary>
    /// The mass below a point, at it, and above it. The smaller tail is summed directly, and so keeps its digits.
    /// </summary>
    public (double Below, double At, double Above) Split(double point)
    {
        double below = 0;
        double above = 0;
        double at = curve.IsDiscrete ? curve.At(point) : 0;
        int holder = -1;
        for (int i = 0; i < panels.Count; i++)
        {
            if (point < panels[i].Start)
                above += panels[i].Mass;
            else if (i + 1 < panels.Count ? point >= panels[i + 1].Start : point >= panels[i].Start + panels[i].Width)
                below += panels[i].Mass;
            else
                holder = i;
        }
        if (holder < 0)
            return (below, at, above);
        var (start, width, mass) = panels[holder];
        double near =
            below < above
                ? curve.Between(start, point)
                : curve.Between(curve.IsDiscrete ? point + 1 : point, start + width);
        double far = Math.Max(0, mass - at - near);
        return below < above ? (below + near, at, above + far) : (below + far, at, above + near);
    }

    public double Moment(Func<double, double> function)
    {
        double sum = 0;
        foreach (var (start, width, _) in panels)
            sum += curve.Moment(start, width, function);
        return sum;
    }

    /// <summary>The least point with at least this mass at or below it.</summary>
    public double Locate(double mass)
    {
        int i = 0;
        for (; i < panels.Count - 1 && mass > panels[i].Mass; i++)
            mass -= panels[i].Mass;
        var (start, width, own) = panels[i];
        return curve.IsDiscrete ? Descend(start, width, mass) : Solve(start, width, Math.Min(mass, own), own);
    }

    private void Walk(double edge, int direction, double width, double noise)
    {
        double narrowest = curve.IsDiscrete ? PanelRule.Size : 1e-9 * width;
        for (int step = 0; (direction > 0 ? curve.High - edge : edge - curve.Low) is > 0 and var room; step++)
        {
            width = curve.Usable(Math.Min(Math.Max(width, narrowest), room));
            double start = direction > 0 ? edge : edge - width;
            double mass = curve.Mass(start, width);
            if (step == MaxSteps)
            {
                Total = double.NaN;
                return;
            }
            if (curve.Roughness > Allowed(mass) + (noise * mass) && width > narrowest)
            {
                width /= 2;
                continue;
            }
            panels.Add((start, width, mass));
            Total += mass;
            edge += direction * width;
            double outermost = curve.Values[
                direction < 0 ? 0
                : curve.IsDiscrete ? (int)Math.Min(width, PanelRule.Size) - 1
                : ^1
            ];
            if (width == room || !(outermost * width > Negligible * Total))
                return;

            // A block of counts is summed exactly, so only a long tail is a reason to widen it.
            bool isExact = curve.IsDiscrete && width <= PanelRule.Size;
            width *=
                (isExact ? outermost * width > 0.1 * mass : curve.Roughness <= (2e-3 * Allowed(mass)) + (noise * mass))
                    ? 2
                    : 1;
        }
    }

    /// <summary>
    /// The rule's error is about the square of the roughness, both as shares of the mass. A panel far out in a tail
    /// needs fewer digits.
    /// </summary>
    private static double Allowed(double mass) => Math.Min(1e-4 * Math.Sqrt(mass), 1e-2 * mass) + 1e-12;

    private double Descend(double start, double width, double mass)
    {
        while (width > PanelRule.Size)
        {
            double lower = curve.Mass(start, width /= 2);
            (start, mass) = mass > lower ? (start + width, mass - lower) : (start, mass);
        }
        curve.Mass(start, width);
        int i = 0;
        for (; i < width - 1 && mass > curve.Values[i]; i++)
            mass -= curve.Values[i];
        return start + i;
    }

    /// <summary>Newton's method inside a bracket.</summary>
    private double Solve(double start, double width, double mass, double own)
    {
        double low = 0;
        double high = width;
        double x = own > 0 ? width * mass / own : 0;
        for (int step = 0; step < 60; step++)
        {
            double excess = curve.Mass(start, x) - mass;
            double move = excess / curve.At(start + x);
            if (excess == 0 || Math.Abs(move) < 1e-6 * width)
                return start + x - (excess == 0 ? 0 : move);
            (low, high) = excess > 0 ? (low, x) : (x, high);
            x = x - move > low && x - move < high ? x - move : (low + high) / 2;
        }
        return start + x;
    }
}
