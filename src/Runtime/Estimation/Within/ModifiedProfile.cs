using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Minus the profile likelihood of the coefficients within levels, and after <see cref="ModifyAbout"/> Severini's modified
/// one: ℓ + ½ log |J| - log |I|. J is the levels' observed information, and I the covariance of their scores with those at
/// the unmodified maximum. Separated levels say nothing of β, and are left out.
/// </summary>
/// <remarks>Derived in docs/mathematics.md#the-corrected-conditional-method.</remarks>
internal sealed class ModifiedProfile : Objective
{
    private const int MaxSteps = 100,
        MaxHalvings = 30;

    private readonly ResponseRows rows;
    private readonly int[] within;
    private readonly FamilyParameters family;
    private readonly Matrix information;

    /// <summary>In the levels' effects alone.</summary>
    private readonly ResponseSystem system;

    /// <summary>One for each row that counts, and else zero.</summary>
    private readonly double[] kept;

    private double[] coefficients;

    /// <summary>dμ/dη of each row at the unmodified maximum.</summary>
    private double[]? rootSlopes;

    /// <param name="start">A root whose dropped coefficients are zero.</param>
    public ModifiedProfile(Identification identification, ResponseRoot root, double[] start, Matrix information)
    {
        rows = identification.System.Rows;
        within = identification.WithinLevels;
        family = root.Model.Family;
        this.information = information;
        coefficients = start;
        kept = KeptRows(rows, root.Separated);

        system = new ResponseSystem(rows, withClusters: true);
        int[] unknowns = system.Unknowns();
        for (int i = 0; i < unknowns.Length; i++)
            system.Dropped[unknowns[i]] = i >= rows.Fixed.Offset || identification.Effects.Masked[i];
        double[] products = rows.Sweep(family, vectors: 0, products: true, tile =>
            tile.AddCrossProducts(tile.Column(kept))
        ).Products;
        system.Factor(products, LevelEffects.UnidentifiedShare);
    }

    public override bool IsCostly => rows.Count > 5000;

    public override Matrix ApproximateHessian(double[] x) => information;

    /// <param name="x">The unmodified maximum.</param>
    public void ModifyAbout(double[] x)
    {
        Evaluate(x);
        var slopes = new double[rows.Count];
        rows.Sweep(family, vectors: 0, products: false, tile =>
        {
            tile.SetLinearPredictor(coefficients);
            rows.Kernel.Mean(tile.Eta, tile.Value, slopes.AsSpan(tile.Start, tile.Length));
        });
        rootSlopes = slopes;
    }

    public override Point Evaluate(double[] x)
    {
        rows.Workers.Step();
        if (FitLevels(x) is not { } fit)
            return Point.Infeasible(x);
        double value = fit.Totals[0];
        double[] gradient = fit.Vectors[0];
        if (rootSlopes is not null)
        {
            double[] covariances = Pass(vectors: 0, products: true, tile =>
            {
                SetScoreCovariances(tile);
                tile.AddCrossProducts(tile.Spare(0), withFixedBlock: false);
            }).Products;
            if (!system.Factor(covariances))
                return Point.Infeasible(x);
            value -= system.Cholesky!.LogDeterminant;
            double[] covarianceInverse = system.InverseBlocks();
            system.Factor(fit.Products);
            value += system.Cholesky!.LogDeterminant / 2;

            // The determinants change with η, and the levels' effects follow β.
            double[] byEta = DeterminantScores(system.InverseBlocks(), covarianceInverse);
            gradient = Simd.Add(gradient, Simd.Subtract(byEta, rows.Multiply(fit.Products, system.Solve(byEta))));
        }
        return new Point(x, -value, within.Map(column => -rows.Fixed.Of(gradient)[column]));
    }

    private static double[] KeptRows(ResponseRows rows, ImmutableArray<Level> separated)
    {
        double[] kept = rows.Y.Map(_ => 1.0);
        foreach (var group in rows.Clusters)
        {
            var isSeparated = new bool[group.Levels];
            foreach (var level in separated.Filter(level => level.Cluster == group.Cluster))
                isSeparated[level.Index] = true;
            for (int row = 0; row < kept.Length; row++)
                kept[row] *= isSeparated[group.LevelOfRow![row]] ? 0 : 1;
        }
        return kept;
    }

    /// <summary>Sets the values of the rows that do not count to zero, whatever they were.</summary>
    private void Mask(Tile tile, Span<double> values)
    {
        var own = tile.Column(kept);
        for (int i = 0; i < values.Length; i++)
            values[i] = own[i] == 0 ? 0 : values[i];
    }

    private RowSums Pass(int vectors, bool products, Action<Tile> pass, double[]? at = null) =>
        rows.Sweep(family, vectors, products, tile =>
        {
            tile.SetLinearPredictor(at ?? coefficients);
            tile.SetDerivatives();
            pass(tile);
        });

    private RowSums Linearise(double[] at, bool safeguarded) =>
        Pass(
            vectors: 1,
            products: true,
            tile =>
            {
                if (safeguarded)
                    Simd.RaiseTo(tile.Curvature, tile.Information);
                Mask(tile, tile.Value);
                Mask(tile, tile.Score);
                Mask(tile, tile.Curvature);
                tile.Totals[0] += Simd.Sum(tile.Value);
                tile.AddScores(tile.Score);
                tile.AddCrossProducts(tile.Curvature, withFixedBlock: false);
            },
            at
        );

    /// <summary>Newton's method for the levels' effects given β. Null if they have no proper maximum.</summary>
    private RowSums? FitLevels(double[] x)
    {
        double[] at = [.. coefficients];
        for (int w = 0; w < within.Length; w++)
            rows.Fixed.Of(at)[within[w]] = x[w];
        var fit = Linearise(at, safeguarded: false);
        double previous = double.PositiveInfinity;
        for (int step = 0; step < MaxSteps && double.IsFinite(fit.Totals[0]); step++)
        {
            bool isProper = system.Factor(fit.Products);
            if (!isProper && !system.Factor(Linearise(at, safeguarded: true).Products))
                return null;
            double[] move = system.Solve(fit.Vectors[0]);
            double decrement = Simd.Dot(move, fit.Vectors[0]);
            if (decrement < 1e-16 * system.Rank || (decrement < 1e-9 && decrement > previous / 10))
            {
                coefficients = isProper ? at : coefficients;
                return isProper ? fit : null;
            }
            previous = decrement;

            double least = decrement < 1e-7 ? double.MinValue : fit.Totals[0];
            double[] from = at;
            for (int halvings = 0; halvings == 0 || (halvings < MaxHalvings && !(fit.Totals[0] >= least)); halvings++)
            {
                at = Simd.Axpy(Math.ScaleB(1, -halvings), move, from);
                fit = Linearise(at, safeguarded: false);
            }
        }
        return null;
    }

    /// <summary>
    /// Puts each row's share of I in the first spare buffer, and dμ/dη in the second. A score is (y - μ) w / μ', so its
    /// covariance with the one at the root is w μ̂' / μ'. That is exact for exponential dispersion families.
    /// </summary>
    private void SetScoreCovariances(Tile tile)
    {
        var covariances = tile.Spare(0);
        var slopes = tile.Spare(1);
        rows.Kernel.Mean(tile.Eta, covariances, slopes);
        var information = tile.Information;
        var atRoot = tile.Column(rootSlopes);
        for (int i = 0; i < covariances.Length; i++)
            covariances[i] = information[i] > 0 ? information[i] * atRoot[i] / slopes[i] : 0;
        Mask(tile, covariances);
    }

    /// <summary>M' times the derivative of ½ log |J| - log |I| in each row's η.</summary>
    private double[] DeterminantScores(double[] informationInverse, double[] covarianceInverse) =>
        Pass(vectors: 1, products: false, tile =>
        {
            tile.SetThirdDerivatives();
            SetScoreCovariances(tile);
            var scores = tile.Score;
            var bends = tile.Value;
            SetLogSlopeDerivatives(tile, bends);

            tile.SetLeverages(covarianceInverse, withFixed: false);
            for (int i = 0; i < scores.Length; i++)
                scores[i] =
                    tile.Information[i] > 0
                        ? -tile.Leverage[i]
                            * tile.Spare(0)[i]
                            * ((tile.InformationSlope[i] / tile.Information[i]) - bends[i])
                        : 0;
            tile.SetLeverages(informationInverse, withFixed: false);
            Simd.Scale(tile.CurvatureSlope, 0.5);
            Simd.AddProduct(scores, tile.Leverage, tile.CurvatureSlope);
            Mask(tile, scores);
            tile.AddScores(scores);
        }).Vectors[0];

    /// <summary>μ'' / μ', by a difference whose step keeps clear of the ends of the link's range.</summary>
    private void SetLogSlopeDerivatives(Tile tile, Span<double> target)
    {
        var (low, high, _, _) = rows.Ir.Link.Range;
        ReadOnlySpan<double> eta = tile.Eta;
        var beside = tile.Curvature;
        for (int i = 0; i < eta.Length; i++)
            beside[i] =
                eta[i]
                + (
                    1e-7
                    * (
                        rows.Ir.Link.Range.IsWholeLine
                            ? Math.Max(1, Math.Abs(eta[i]))
                            : Math.Min(eta[i] - low, high - eta[i])
                    )
                );
        rows.Kernel.Mean(beside, tile.Leverage, target);
        var slopes = tile.Spare(1);
        for (int i = 0; i < eta.Length; i++)
            target[i] = ((target[i] / slopes[i]) - 1) / (beside[i] - eta[i]);
    }
}
