using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>The normal sites exp(-½ u'Pu + h'u) that stand in for the priors of one cluster's levels.</summary>
internal sealed class MixtureSites
{
    private const int LevelsAPiece = 256;

    private readonly MixedModelEquations system;
    private readonly Workers workers;
    private readonly int width;
    private readonly double[] shifts,
        penalties;
    private readonly TiltedLevel[] tilted;
    private readonly Matrix[] unmatched;

    public MixtureSites(MixedModelEquations system, ClusterModel model, Workers workers)
    {
        this.system = system;
        Model = model;
        this.workers = workers;
        width = model.Unknowns;
        Precisions = new double[model.Levels * width * width];
        shifts = new double[model.Levels * width];
        tilted = new TiltedLevel[model.Levels];
        unmatched = new Matrix[model.Levels];
        penalties = new double[model.Levels];
        Reset();
    }

    public ClusterModel Model { get; }

    public double[] Precisions { get; }

    /// <summary>
    /// What takes the place of Σ|u|² in twice the objective: each site, less the log of its true over its own integral
    /// against the cavity.
    /// </summary>
    public double Penalty => Simd.Sum(penalties);

    public void Reset()
    {
        Array.Clear(shifts);
        for (int i = 0; i < Precisions.Length; i++)
            Precisions[i] = i % (width * width) % (width + 1) == 0 ? 1 : 0;
    }

    public void AddShifts(double[] rightSide)
    {
        for (int level = 0; level < Model.Levels; level++)
            Simd.AddScaled(system.Level(rightSide, Model.Index, level), 1, shifts.AsSpan(level * width));
    }

    /// <summary>
    /// Moves every site towards its match, and returns the sum of the squared changes in posterior standard deviations.
    /// </summary>
    /// <param name="minShare">
    /// The floor under a site's precision, as a share of the one that would shrink the level as much as its prior does.
    /// </param>
    public double Update(double[] unknowns, ScaleRule rule, double damping, double minShare)
    {
        var changes = new double[Model.Levels];
        workers.For((Model.Levels + LevelsAPiece - 1) / LevelsAPiece, piece =>
        {
            for (int level = piece * LevelsAPiece; level < Math.Min(Model.Levels, (piece + 1) * LevelsAPiece); level++)
                changes[level] = Update(level, system.Level(unknowns, Model.Index, level), rule, damping, minShare);
        });
        return Simd.Sum(changes);
    }

    /// <summary>
    /// The mixture's own parameters, and the share of the gradient in Λ that lies in variance which a floored site
    /// cannot match.
    /// </summary>
    public void AddGradient(double[] x, Matrix lambda, double[] gradient)
    {
        var missing = new Matrix(width, width);
        for (int level = 0; level < Model.Levels; level++)
        {
            missing.Add(1, unmatched[level]);
            Simd.AddScaled(
                gradient.AsSpan(Model.MixtureOffset, tilted[level].ParameterScores.Length),
                -1,
                tilted[level].ParameterScores
            );
        }

        // The cavity precision of u is Λ'CΛ and the gradient needs CΛ. Scaling the rows of Λ makes the ridge free of
        // units.
        double[] sizes = Array.ConvertAll(lambda.Gram().Diagonal(), variance => variance > 0 ? Math.Sqrt(variance) : 1);
        var scaled = Matrix.Of(lambda.Rows, width, (i, j) => lambda[i, j] / sizes[i]);
        var solved = (scaled.Gram() + (1e-8 * Matrix.Identity(lambda.Rows))).Inverse() * scaled * missing;
        Model.AddGradient(x, Matrix.Of(lambda.Rows, width, (i, j) => solved[i, j] / sizes[i]), gradient);
    }

    public Posterior Posterior()
    {
        var posterior = new Posterior(Model.Levels, width)
        {
            OutlierWeights = Array.ConvertAll(tilted, level => level.MeanScale),
        };
        for (int level = 0; level < Model.Levels; level++)
        {
            var back = tilted[level].Axes.Transposed();
            (back * tilted[level].Mean).CopyTo(posterior.Mean(level));
            back.Sandwich(tilted[level].Covariance).Values.CopyTo(posterior.Covariance(level));
        }
        return posterior;
    }

    private double Update(int level, ReadOnlySpan<double> mean, ScaleRule rule, double damping, double minShare)
    {
        var storedPrecision = Precisions.AsSpan(level * width * width, width * width);
        var storedShift = shifts.AsSpan(level * width, width);
        Matrix covariance = system.LevelBlock(Model.Index, level);
        Matrix precision = covariance.Inverse();
        Matrix site = new(width, width, [.. storedPrecision]);
        var cavity = precision - site;
        double[] cavityShift = Simd.Subtract(precision * mean, storedShift);

        var exact = tilted[level] = TiltedLevel.Of(cavity, cavityShift, rule);
        if (minShare < 0 && !exact.IsProper)
            return double.NaN;
        var back = exact.Axes.Transposed();
        var matched = back.Sandwich(exact.SitePrecision(minShare));
        double[] exactMean = back * exact.Mean;
        double[] shift = Simd.Subtract((cavity + matched) * exactMean, cavityShift);
        unmatched[level] = cavity * (back.Sandwich(exact.Covariance) - covariance);
        penalties[level] =
            Simd.Dot(mean, (site + precision) * mean)
            - (2 * (Simd.Dot(mean, storedShift) + exact.LogEvidence - covariance.Cholesky().LogPivots()));

        var precisionChange = matched - site;
        Simd.AddScaled(storedPrecision, damping, precisionChange.Values);
        Simd.AddScaled(storedShift, damping, Simd.Subtract(shift, storedShift));
        double[] move = Simd.Subtract(exactMean, mean);
        var relative = covariance * precisionChange;
        return Simd.Dot(move, precision * move) + Simd.Dot(relative.Values, relative.Transposed().Values);
    }
}
