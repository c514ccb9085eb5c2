using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Fits sites to their rows' exact density, on one thread. It works in z, where t = point + Lz is about standard
/// normal, and the cavity is exp(h'z - ½ z'Pz). The new site is the regression of the rows' score on z under cavity ×
/// density, which matches the moments, and unlike them loses no digits where the rows say little.
/// </summary>
/// <remarks>Derived in docs/mathematics.md#expectation-propagation.</remarks>
/// <param name="laxity">Widens the rules' tolerance.</param>
internal sealed class SiteFitter<T>(ResponseRows response, SiteRows rows, Nuisance[] nuisances, double laxity)
    where T : struct, ISmallMatrix<T>
{
    private const int MaxTrials = 80,
        TrialsOfARule = 5;

    /// <summary>Nodes are well placed if the mean and variance of z are this near to zero and one.</summary>
    private const double Misplacement = 0.12;

    private const double MaxTolerance = 0.1;

    /// <summary>An integral with a millionth of the weight is not worth the finest rules.</summary>
    private const double NegligibleLaxity = 2e4;
    private const int MaxNegligibleRung = 10;

    private readonly double[] small = new double[SiteLayout.MaxDimension * SiteLayout.MaxDimension];
    private double[] memory = [];
    private int k,
        nodes;

    private Span<double> Weights => memory.AsSpan(0, nodes);

    private Span<double> LogDensity => memory.AsSpan(nodes, nodes);

    private Span<double> Spare => memory.AsSpan(2 * nodes, nodes);

    private Span<double> Points => memory.AsSpan(3 * nodes, k * nodes);

    private Span<double> Scores => memory.AsSpan((3 + k) * nodes, k * nodes);

    /// <summary>The squared distance between two normal distributions, in standard deviations.</summary>
    public static double Mismatch(Site site)
    {
        int k = site.Dimension;
        var whiten = T.Read(site.Covariance, k, k).Root.LowerInverse;
        var shift = whiten * (T.Read(site.Mean, k, 1) - T.Read(site.Centre, k, 1));
        var stretch = (whiten * T.Read(site.FittedCovariance, k, k) * whiten.Transposed) - T.Identity(k);
        return shift.SquaredNorm + (stretch.SquaredNorm / 2);
    }

    /// <summary>False if cavity × density has no mass that a rule can find.</summary>
    /// <param name="damping">The share of the way that the site moves.</param>
    public bool Fit(int index, Site site, double damping)
    {
        k = site.Dimension;
        var rules = SiteRules.Of(k);
        var frame = CavityOf(site);
        double variance = T.Read(site.Covariance, k, k).Trace;
        int rung = variance < site.RungVariance / 2 ? Math.Max(0, (int)site.Rung - 2) : (int)site.Rung;

        for (int trial = 0, atRung = 0; trial < MaxTrials; trial++, atRung++)
        {
            var moments = Integrate(index, frame, rules[rung]);
            double error = moments.Error(frame, k) / Math.Min(MaxTolerance, laxity * rules.Tolerance);
            bool isLast = rung == rules.Count - 1 || (laxity > NegligibleLaxity && rung >= MaxNegligibleRung);
            bool isPlaced =
                moments.Misplacement(k) < Misplacement || (atRung >= TrialsOfARule && moments.Mean.SquaredNorm < 1);
            bool isGood = error < 1 && !(rung == 0 && MayHideStep(frame, moments));
            if (isGood || (isLast && isPlaced))
            {
                if (rung != site.Rung)
                    site.RungVariance = variance;
                site.Rung = rung;
                site.Error = error;
                return Store(site, frame, moments, damping);
            }
            if (!isPlaced)
                frame = frame.Following(moments, k);
            if (!isLast && (isPlaced || error < 1 || atRung >= 2 * TrialsOfARule))
            {
                rung++;
                atRung = 0;
            }
        }
        return false;
    }

    /// <summary>
    /// Where the rows are flat across the smallest rule, their density may yet fall away just beyond it.
    /// </summary>
    private bool MayHideStep(Frame frame, Moments moments)
    {
        bool isNarrow = frame.Root.SquaredNorm < 1 && response.Ir.Link.Range.IsWholeLine;
        return !isNarrow && -moments.ScoreCovariance.Trace < k / 2.0;
    }

    /// <summary>
    /// The skewness and the excess kurtosis of a fitted site of one dimension, under cavity × density.
    /// </summary>
    public (double Third, double Fourth) Cumulants(int index, Site site)
    {
        k = 1;
        var rule = SiteRules.Of(k)[(int)site.Rung];
        var moments = Integrate(index, CavityOf(site), rule);
        double third = 0,
            fourth = -3;
        for (int node = 0; node < nodes; node++)
        {
            double z = (rule.Points[0, node] - moments.Mean[0, 0]) / Math.Sqrt(moments.Covariance[0, 0]);
            third += Weights[node] * z * z * z;
            fourth += Weights[node] * z * z * z * z;
        }
        return (third, fourth);
    }

    private Frame CavityOf(Site site)
    {
        var root = T.Read(site.Covariance, k, k).Root;
        for (int d = 0; d < k; d++)
            small[d] = -site.SlopeAt(site.Mean, d);
        var precision = T.Identity(k) - (root.Transposed * T.Read(site.Curvature, k, k) * root);
        return new Frame(T.Read(site.Mean, k, 1), root, precision, root.Transposed * T.Read(small, k, 1));
    }

    private Moments Integrate(int index, Frame frame, HermiteGrid rule)
    {
        nodes = rule.Count;
        if (memory.Length < (3 + (2 * k)) * nodes)
            memory = new double[(3 + (2 * SiteLayout.MaxDimension)) * nodes];
        var weights = Weights;
        var spare = Spare;
        rule.LogWeights.CopyTo(weights);
        for (int d = 0; d < k; d++)
        {
            var t = Points.Slice(d * nodes, nodes);
            t.Fill(frame.Point[d, 0]);
            spare.Fill(frame.Shift[d, 0]);
            for (int e = 0; e < k; e++)
            {
                Simd.AddScaled(t, frame.Root[d, e], rule.Points.Row(e));
                Simd.AddScaled(spare, -frame.Precision[d, e] / 2, rule.Points.Row(e));
            }
            Simd.AddProduct(weights, spare, rule.Points.Row(d));
        }
        rows.Evaluate(index, Points, LogDensity, Scores);
        Simd.AddScaled(weights, 1, LogDensity);
        double logIntegral = Simd.Softmax(weights);

        var mean = MeanOf(rule.Points.Values);
        var score = frame.Root.Transposed * MeanOf(Scores);
        var covariance = CovarianceWithZ(rule.Points.Values, rule, mean);
        var scoreCovariance = frame.Root.Transposed * CovarianceWithZ(Scores, rule, mean);
        return new Moments(logIntegral, mean, covariance, score, scoreCovariance);
    }

    private T MeanOf(ReadOnlySpan<double> values)
    {
        for (int d = 0; d < k; d++)
            small[d] = Simd.Dot(Weights, values[(d * nodes)..]);
        return T.Read(small, k, 1);
    }

    private T CovarianceWithZ(ReadOnlySpan<double> values, HermiteGrid rule, T mean)
    {
        var spare = Spare;
        for (int e = 0; e < k; e++)
        {
            Simd.Multiply(spare, Weights, rule.Points.Row(e));
            Simd.AddScaled(spare, -mean[e, 0], Weights);
            for (int d = 0; d < k; d++)
                small[(d * k) + e] = Simd.Dot(spare, values[(d * nodes)..]);
        }
        return T.Read(small, k, k);
    }

    private bool Store(Site site, Frame frame, Moments moments, double damping)
    {
        var whiten = moments.Covariance.Root.LowerInverse;
        var regression = moments.ScoreCovariance * whiten.Transposed * whiten;
        var curvature = -0.5 * (regression + regression.Transposed);

        // Cavity × site is normal. Its mean is that of the rule, but for the rule's own error.
        var root = (frame.Precision + curvature).Root;
        var covariance = root.LowerInverse.Transposed * root.LowerInverse;
        var mean = moments.Mean + (covariance * moments.MeanSlope(frame));
        var slope = moments.Score - (curvature * (mean - moments.Mean));
        double value = moments.LogIntegral - frame.LogCavity(mean) + root.LogDeterminant;
        if (!(Math.Abs(value) < SiteRows.Huge / 2))
            return false;

        var toZ = frame.Root.LowerInverse;
        var centre = frame.Point + (frame.Root * mean);
        var oldCurvature = T.Read(site.Curvature, k, k);
        var oldSlope = T.Read(site.Slope, k, 1) - (oldCurvature * (centre - T.Read(site.Centre, k, 1)));
        ((damping * toZ.Transposed * slope) + ((1 - damping) * oldSlope)).Write(site.Slope);
        ((damping * toZ.Transposed * curvature * toZ) + ((1 - damping) * oldCurvature)).Write(site.Curvature);
        centre.Write(site.Centre);
        (frame.Root * covariance * frame.Root.Transposed).Write(site.FittedCovariance);
        site.Value = value;

        rows.AverageScores(Weights);
        for (int n = 0; n < nuisances.Length; n++)
        {
            bool isDeviance = nuisances[n] == Nuisance.LogDispersion && response.IsDevianceOverDispersion;
            if (!isDeviance)
                rows.Differentiate(nuisances[n], Spare);
            site.NuisanceScores[n] = isDeviance ? -Simd.Dot(Weights, LogDensity) : Simd.Dot(Weights, Spare);
        }
        return true;
    }

    /// <summary>Where the nodes lie, t = Point + Root z, with the cavity's P and h there.</summary>
    private readonly record struct Frame(T Point, T Root, T Precision, T Shift)
    {
        public double LogCavity(T z) => (z.Transposed * (Shift - (0.5 * Precision * z))).Trace;

        /// <summary>
        /// Moves to the moments. If the mass lies at the rule's edge or beyond it, the nodes spread out.
        /// </summary>
        public Frame Following(Moments moments, int k)
        {
            bool isLost = !(moments.LogIntegral > -SiteRows.Huge / 2);
            var mean = isLost ? 0.0 * Shift : moments.Mean;
            var scale =
                isLost || mean.SquaredNorm > 2.5
                    ? 2 * T.Identity(k)
                    : ((0.96 * moments.Covariance) + (0.04 * T.Identity(k))).Root;
            return new Frame(
                Point + (Root * mean),
                Root * scale,
                scale.Transposed * Precision * scale,
                scale.Transposed * (Shift - (Precision * mean))
            );
        }
    }

    /// <summary>Of z and of the rows' score in z, under cavity × density.</summary>
    private readonly record struct Moments(double LogIntegral, T Mean, T Covariance, T Score, T ScoreCovariance)
    {
        /// <summary>The mean slope of the log integrand, which is zero for an exact rule.</summary>
        public T MeanSlope(Frame frame) => Score + frame.Shift - (frame.Precision * Mean);

        /// <summary>
        /// By Stein's identity that slope also has the covariance -I with z. No step or tail escapes both.
        /// </summary>
        public double Error(Frame frame, int k) =>
            Math.Sqrt(
                MeanSlope(frame).SquaredNorm
                    + (ScoreCovariance - (frame.Precision * Covariance) + T.Identity(k)).SquaredNorm
            );

        public double Misplacement(int k) =>
            LogIntegral > -SiteRows.Huge / 2
                ? Math.Sqrt((Mean.SquaredNorm + (Covariance - T.Identity(k)).SquaredNorm) / k)
                : double.PositiveInfinity;
    }
}
