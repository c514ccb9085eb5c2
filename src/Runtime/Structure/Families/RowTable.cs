namespace CondInf.Runtime.Structure;

/// <summary>One row's whole distribution: the panels inside the support, and the mass on each closed end.</summary>
internal sealed class RowTable(FamilyCurve curve)
{
    /// <summary>
    /// A normaliser may be approximate, as a saddlepoint's is. A total further than this from one means that mass was
    /// missed.
    /// </summary>
    private const double Slack = 0.1;

    /// <summary>Beyond this count the log probability has lost all its digits to cancellation.</summary>
    private const double LargestCount = 1e12;

    private const double Exactly = 1e-12;
    private const int SmallCount = 32,
        Stride = 8;

    private readonly Panels inside = new(curve);
    private (double Eta, double Weight) row = (double.NaN, double.NaN);
    private double first,
        last;

    /// <summary>The range of η over the rows of small counts whose probabilities summed to one.</summary>
    private (double Low, double High, double Weight) exact = (double.NaN, double.NaN, double.NaN);

    private double Total => first + inside.Total + last;

    private bool IsWhole => Math.Abs(Total - 1) < Slack;

    public void SetInput(int column, double value)
    {
        if (curve.SetInput(column, value))
            (row, exact) = ((double.NaN, double.NaN), (double.NaN, double.NaN, double.NaN));
    }

    /// <returns>Whether the row has a distribution.</returns>
    public bool MoveTo(double eta, double weight)
    {
        if (row.Eta == eta && row.Weight == weight)
            return IsWhole;
        row = (eta, weight);
        curve.MoveTo(eta, weight);
        double centre = curve.PointOf(curve.Mean);
        double width = curve.Length(curve.Mean, 3 * curve.StandardDeviation);
        if (double.IsNaN(curve.Mean) || (curve.IsDiscrete && !(Math.Abs(centre) < LargestCount)))
        {
            first = double.NaN;
            return false;
        }
        Cover(double.IsFinite(centre) ? centre : 0, width);
        if (!(Math.Abs(Total - 1) < 1e-3))
            Cover(
                curve.Peak(double.IsFinite(centre) ? centre : 0, curve.IsDiscrete ? Math.Max(centre, 100) : 200).Point,
                width
            );
        bool startsAtEnd =
            curve is { IsDiscrete: true, Ends.IncludesLow: true } && curve.PointOf(curve.Ends.Low) == curve.Low - 1;
        if (startsAtEnd && Math.Abs(Total - 1) < Exactly && centre < curve.Low + SmallCount)
            exact =
                weight == exact.Weight
                    ? (Math.Min(exact.Low, eta), Math.Max(exact.High, eta), weight)
                    : (eta, eta, weight);
        return IsWhole;
    }

    /// <summary>
    /// A small count, found by adding up probabilities from the least value, with no table. That is sound where the
    /// probabilities are known to sum to one, which is taken to hold between two rows in which they did. Null
    /// elsewhere.
    /// </summary>
    public double? QuickQuantile(double probability, double eta, double weight)
    {
        if (!(weight == exact.Weight && eta >= exact.Low && eta <= exact.High))
            return null;
        row = (double.NaN, double.NaN);
        curve.Slide(eta, weight);
        double end = Math.Min(curve.High + 1, curve.Low + (4 * SmallCount));
        for (double start = curve.Low - 1; start < end; start += Stride)
        {
            int count = (int)Math.Min(Stride, end - start);
            curve.Mass(start, count);
            for (int i = 0; i < count; i++)
            {
                probability -= curve.Values[i];
                if (probability <= 0)
                    return curve.ValueAt(start + i);
            }
        }
        return null;
    }

    public Probabilities Split(double y)
    {
        var low = curve.Ends.Low;
        var high = curve.Ends.High;
        var (below, at, above) =
            y < low ? (0, 0, Total)
            : y > high ? (Total, 0, 0)
            : y == low ? (0, first, inside.Total + last)
            : y == high ? (first + inside.Total, last, 0)
            : Inside(curve.PointOf(y));
        double total = below + at + above;
        return new Probabilities(below / total, at / total, above / total);
    }

    public double Quantile(double probability)
    {
        // Where the total is one but for the error of the panels, that error must not be charged to the exact masses at
        // the ends.
        double total = Math.Abs(Total - 1) < 1e-8 ? 1 : Total;
        double mass = probability * total;
        if (first > 0 && mass <= first)
            return curve.Ends.Low;
        if (inside.Total == 0 || (last > 0 && mass > total - last))
            return curve.Ends.High;
        return Math.Clamp(
            curve.ValueAt(inside.Locate((mass - first) / (total - last - first) * inside.Total)),
            Math.BitIncrement(curve.Ends.Low),
            Math.BitDecrement(curve.Ends.High)
        );
    }

    public double Expect(Func<double, double> function) =>
        (
            (first > 0 ? first * function(curve.Ends.Low) : 0)
            + inside.Moment(point => function(curve.ValueAt(point)))
            + (last > 0 ? last * function(curve.Ends.High) : 0)
        ) / Total;

    private (double, double, double) Inside(double point)
    {
        bool isBetweenCounts = curve.IsDiscrete && Math.Abs(point - Math.Round(point)) > 1e-6;
        double nearest =
            !curve.IsDiscrete ? point
            : isBetweenCounts ? Math.Ceiling(point)
            : Math.Round(point);
        var (below, at, above) =
            nearest >= curve.High ? (inside.Total, 0, 0)
            : nearest < curve.Low ? (0, 0, inside.Total)
            : inside.Split(nearest);
        return isBetweenCounts ? (first + below, 0, at + above + last) : (first + below, at, above + last);
    }

    private void Cover(double centre, double width)
    {
        if (curve.IsDiscrete)
        {
            // Few counts below the centre are cheaper to take along on the way up.
            centre = centre < curve.Low + PanelRule.Size ? curve.Low : Math.Min(Math.Floor(centre), curve.High);
            inside.Cover(
                centre,
                width > 0 && width < LargestCount ? Math.Min(1.4 * width, Math.Max(centre - curve.Low, 1)) : 1,
                1e-14 * Math.Abs(centre)
            );
        }
        else
        {
            bool isStretched = double.IsFinite(curve.Ends.Low) || double.IsFinite(curve.Ends.High);
            if (!(width > 0 && width < double.MaxValue))
                width = 1;
            else if (isStretched)
                width = Math.Min(width, 3);
            double noise = Math.Min(1e-3, 1e-14 * Math.Pow(curve.Mean / curve.StandardDeviation, 2));
            inside.Cover(centre, width, double.IsNaN(noise) ? 0 : noise);
        }
        first = curve.Ends.IncludesLow ? curve.Density(curve.Ends.Low) : 0;
        last = curve.Ends.IncludesHigh ? curve.Density(curve.Ends.High) : 0;
        if (!curve.IsDiscrete)
            KeepPointMasses();
    }

    /// <summary>
    /// At a closed end the kernel gives either a point mass or just a density. It is a mass if the total needs it.
    /// </summary>
    private void KeepPointMasses()
    {
        double lacking = 1 - inside.Total;
        foreach (var (low, high) in (ReadOnlySpan<(double, double)>)[(first, 0), (0, last), (0, 0)])
        {
            if (Math.Abs(low + high - lacking) < Math.Abs(first + last - lacking))
                (first, last) = (low, high);
        }
    }
}
