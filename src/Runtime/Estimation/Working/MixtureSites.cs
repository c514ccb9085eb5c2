using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>The normal sites exp(-½ u'Pu + h'u) that stand in for the priors of one cluster's levels.</summary>
internal sealed class MixtureSites
{
    private const int LevelsAPiece = 256;

    private readonly UnknownLayout layout;
    private readonly Workers workers;
    private readonly int width;
    private readonly double[] precisions;
    private readonly double[] shifts,
        penalties;
    private readonly TiltedLevel[] tilted;
    private readonly Matrix[] unmatched;

    public MixtureSites(UnknownLayout layout, ClusterModel model, Workers workers)
    {
        this.layout = layout;
        Model = model;
        this.workers = workers;
        width = model.Unknowns;
        precisions = new double[model.Levels * width * width];
        shifts = new double[model.Levels * width];
        tilted = new TiltedLevel[model.Levels];
        unmatched = new Matrix[model.Levels];
        penalties = new double[model.Levels];
        Reset();
    }

    public ClusterModel Model { get; }

    /// <summary>
    /// What takes the place of Σ|u|² in twice the objective: each site, less the log of its true over its own integral
    /// against the cavity.
    /// </summary>
    public double Penalty => Simd.Sum(penalties);

    public void Reset()
    {
        Array.Clear(shifts);
        var identity = Matrix.Identity(width);
        for (int level = 0; level < Model.Levels; level++)
            identity.Values.CopyTo(precisions, level * width * width);
    }

    public void AddPrecisions(BlockMatrix hessian)
    {
        for (int level = 0; level < Model.Levels; level++)
            hessian.AddDiagonalBlock(
                layout.Starts[Model.Index][level],
                width,
                precisions.AsSpan(level * width * width)
            );
    }

    public void AddShifts(double[] rightSide)
    {
        for (int level = 0; level < Model.Levels; level++)
            Simd.AddScaled(layout.Level(rightSide, Model.Index, level), 1, shifts.AsSpan(level * width));
    }

    /// <summary>
    /// Moves every site towards its match, and returns the sum of the squared changes in posterior standard deviations.
    /// </summary>
    /// <param name="minShare">
    /// The floor under a site's precision, as a share of the one that would shrink the level as much as its prior does.
    /// </param>
    public double Update(NormalPosterior posterior, ScaleRule rule, double damping, double minShare)
    {
        var changes = new double[Model.Levels];
        workers.For((Model.Levels + LevelsAPiece - 1) / LevelsAPiece, piece =>
        {
            for (int level = piece * LevelsAPiece; level < Math.Min(Model.Levels, (piece + 1) * LevelsAPiece); level++)
                changes[level] = Update(level, posterior, rule, damping, minShare);
        });
        return Simd.Sum(changes);
    }

    /// <summary>
    /// The mixture's own parameters, and the share of the gradient in Λ that lies in variance which a floored site
    /// cannot match.
    /// </summary>
    public void AddGradient(Matrix lambda, double sign, Matrix byLambda, double[] gradient)
    {
        var missing = new Matrix(width, width);
        for (int level = 0; level < Model.Levels; level++)
        {
            missing.Add(1, unmatched[level]);
            Simd.AddScaled(
                gradient.AsSpan(Model.MixtureOffset, tilted[level].ParameterScores.Length),
                -sign,
                tilted[level].ParameterScores
            );
        }

        // The cavity precision of u is Λ'CΛ and the gradient needs CΛ. Scaling the rows of Λ makes the ridge free of
        // units.
        double[] sizes = Array.ConvertAll(lambda.Gram().Diagonal(), variance => variance > 0 ? Math.Sqrt(variance) : 1);
        var scaled = Matrix.Of(lambda.Rows, width, (i, j) => lambda[i, j] / sizes[i]);
        var solved = (scaled.Gram() + (1e-8 * Matrix.Identity(lambda.Rows))).Inverse() * scaled * missing;
        byLambda.Add(sign, Matrix.Of(lambda.Rows, width, (i, j) => solved[i, j] / sizes[i]));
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

    private double Update(int level, NormalPosterior posterior, ScaleRule rule, double damping, double minShare)
    {
        var storedPrecision = precisions.AsSpan(level * width * width, width * width);
        var storedShift = shifts.AsSpan(level * width, width);
        ReadOnlySpan<double> mean = layout.Level(posterior.Mean, Model.Index, level);
        Matrix covariance = posterior.Covariance.DiagonalBlock(layout.Starts[Model.Index][level], width);
        Matrix precision = covariance.Inverse();
        Matrix site = new(width, width, [.. storedPrecision]);
        var cavity = precision - site;
        double[] cavityShift = Simd.Subtract(precision * mean, storedShift);

        var exact = TiltedLevel.Of(cavity, cavityShift, rule);
        tilted[level] = exact;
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
