using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Minus the log likelihood of a Gaussian model with correlated residuals, up to a constant:
/// ½ (log |R| + log |H| + min [e'R⁻¹e + u'Qu] - log |Q|). H holds β for REML, and else only u.
/// </summary>
/// <remarks>Derived in docs/mathematics.md#correlated-residuals.</remarks>
internal sealed class CorrelatedLikelihood(Problem problem, bool restricted) : Objective
{
    private readonly NormalResiduals residuals = problem.Residuals!;
    private readonly ComponentModel components = problem.Components;
    private readonly PieceDesign design = new(problem);

    public MixedModelEquations Equations { get; } = problem.Equations(withFixed: true);

    public UnknownLayout Layout => Equations.Solver.Unknowns;

    /// <summary>Whether the <see cref="AverageInformation"/> exists, and is worth its solves.</summary>
    public bool IsInformed
    {
        get =>
            field
            || (AverageInformation.Pays(Equations.Solver, residuals.Parameters) && PieceInformation.Takes(residuals));
        init;
    }

    public override bool IsCostly =>
        Equations.Solver.Size > 50_000 || residuals.Parameters > 20 || residuals.Data.Summands.Length > 5000;

    public override double MaxStep(int parameter) =>
        parameter < components.Parameters ? base.MaxStep(parameter)
        : parameter < residuals.Scales[0].First ? 0.7
        : 1.5;

    /// <summary>For each cluster, the mean of Z'WZ over its levels, as if the residuals were independent.</summary>
    public Matrix[] MeanInformation(double[] x)
    {
        Matrix[] sums = components.Clusters.Map(cluster => new Matrix(cluster.Terms.Length, cluster.Terms.Length));
        for (int r = 0; r < residuals.Responses.Length; r++)
        {
            var (scale, random) = (residuals.Scales[r], residuals.Responses[r].Random);
            double total =
                random.Length == 0 ? 0 : Indices(scale.Rows).Sum(row => Math.Exp(-scale.LogVariance(x, row)));

            // Our columns of Z are orthonormal.
            foreach (var (group, first) in random)
                sums[group.Cluster]
                    .Paste(
                        first,
                        first,
                        total / components.Clusters[group.Cluster].ObservedLevels * Matrix.Identity(group.Width)
                    );
        }
        return sums;
    }

    public override Matrix ApproximateHessian(double[] x) =>
        Matrix.BlockDiagonal([
            components.ApproximateHessian(x, MeanInformation(x)),
            .. residuals.Correlations.Map(correlation => correlation.Law.Information(correlation.Of(x))),
            .. residuals.Scales.Map(scale => scale.Rows / 2.0 * Matrix.Identity(scale.Parameters)),
        ]);

    public override Point Evaluate(double[] x) => Evaluate(x, informed: false);

    public override Point EvaluateInformed(double[] x) => Evaluate(x, IsInformed);

    /// <summary>The law of u and of the change in β given the data; null where there is none.</summary>
    public NormalPosterior? Solve(double[] x) =>
        ResidualCovariance.At(residuals, x) is { } covariance ? Solve(covariance, components.Lambdas(x)) : null;

    /// <summary>Of H; null where there is none.</summary>
    public IFactor? Factor(double[] x) =>
        ResidualCovariance.At(residuals, x) is { } covariance ? Factor(covariance, components.Lambdas(x)).Factor : null;

    /// <summary>(X'V⁻¹X)⁻¹, by a solve for each column, which spares the selected inverse.</summary>
    public Matrix? FixedCovariance(double[] x)
    {
        if (Factor(x) is not { } factor)
            return null;
        double[][] columns = Indices(Layout.FixedCount)
            .Map(k =>
            {
                var unit = new double[Layout.Count];
                unit[Layout.FixedStart + k] = 1;
                return factor.Solve(unit)[Layout.FixedStart..];
            });
        return new Matrix(columns.Length, columns.Length, columns.Flatten()).Symmetrised();
    }

    /// <summary>Its derivative in each parameter; null unless that is cheaper than differences.</summary>
    public Matrix[]? FixedCovarianceSlopes(double[] x) =>
        IsInformed
        && ResidualCovariance.At(residuals, x) is { } covariance
        && Factor(covariance, components.Lambdas(x)).Factor is { } factor
            ? new PieceInformation(problem, covariance, Layout, factor).FixedCovarianceSlopes()
            : null;

    private Point Evaluate(double[] x, bool informed)
    {
        problem.Workers.Step();
        var lambdas = components.Lambdas(x);
        if (
            ResidualCovariance.At(residuals, x) is not { } covariance
            || Factor(covariance, lambdas) is not ({ } factor, var rightSide)
        )
            return Point.Infeasible(x);

        var information = informed
            ? new PieceInformation(problem, covariance, Layout, factor).Average(factor.Solve(rightSide))
            : null;
        var posterior = NormalPosterior.Of(factor, rightSide);
        var errors = new PieceErrors(design, Layout, posterior, restricted);
        double deviance =
            posterior.LogDeterminant + (restricted ? 0 : 2 * errors.FixedCovariance.Cholesky().LogPivots());
        var gradient = new double[x.Length];
        var byLambda = components.ZeroLambdas();
        Matrix[] moments = covariance.Inverses.Map(inverse => new Matrix(inverse.Rows, inverse.Rows));
        var counts = new double[moments.Length];
        foreach (var summand in residuals.Data.Summands)
        {
            int pattern = summand.Piece.Pattern;
            design.Load(summand, x, lambdas);
            deviance += summand.Count * (design.LogVariances + covariance.LogDeterminants[pattern]);
            deviance += AddPiece(summand, covariance.Precisions[pattern], errors, moments[pattern], byLambda, gradient);
            counts[pattern] += summand.Count;
        }

        foreach (var cluster in components.Clusters)
        {
            deviance += cluster.Penalty(posterior.Mean, Layout);
            cluster.AddGradient(x, byLambda[cluster.Index], gradient);
        }
        for (int k = 0; k < residuals.Correlations.Length; k++)
        {
            var correlation = residuals.Correlations[k];
            int[] own = residuals.Pieces.Of(k);
            Matrix[] slopes = own.Map(p =>
                0.5 * ((counts[p] * covariance.Inverses[p]) - covariance.Inverses[p].Sandwich(moments[p]))
            );
            correlation
                .Law.Gradient(correlation.Of(x), own.Map(p => residuals.Pieces.Patterns[p].Positions), slopes)
                .CopyTo(gradient, correlation.Offset);
        }
        return new Point(x, deviance / 2, gradient) { Information = information };
    }

    /// <summary>Returns e'Pe, and adds the piece's moments and its derivatives in the variances and in each Λ.</summary>
    private double AddPiece(
        Summand summand,
        Matrix precision,
        PieceErrors errors,
        Matrix moments,
        Matrix[] byLambda,
        double[] gradient
    )
    {
        var own = errors.Load();
        var members = design.Members;
        int given = residuals.Pieces.Patterns[summand.Piece.Pattern].Given;
        double squares = 0;
        for (int i = 0; i < own.Length; i++)
        {
            squares += own[i] * Simd.Dot(own, precision.Row(i));
            double explained = 0;
            for (int j = 0; j < own.Length; j++)
            {
                double moment = errors.Moment(i, j);
                moments[i, j] += moment;
                explained += precision[i, j] * moment;
            }
            residuals
                .Scales[members[i].Response]
                .AddGradient(gradient, members[i].Row, ((i < given ? 0 : summand.Count) - explained) / 2);
            if (!design.Cells.IsEmpty)
                design.AddGradient(i, errors.Slope(precision.Row(i)), byLambda);
        }
        return squares;
    }

    private NormalPosterior? Solve(ResidualCovariance covariance, Matrix[] lambdas) =>
        Factor(covariance, lambdas) is ({ } factor, var rightSide) ? NormalPosterior.Of(factor, rightSide) : null;

    private (IFactor? Factor, double[] RightSide) Factor(ResidualCovariance covariance, Matrix[] lambdas)
    {
        int count = Layout.FixedCount;
        var hessian = Equations.Solver.WorkingMatrix();
        var rightSide = new double[Layout.Count];
        var ofFixed = new Matrix(count, count + 1);
        var scratch = new double[design.MaxColumns * Layout.Widths.DefaultIfEmpty().Max()];
        foreach (var summand in residuals.Data.Summands)
        {
            design.Load(summand, covariance.X, lambdas);
            design.Weigh(covariance.Precisions[summand.Piece.Pattern]);
            design.AddFixedProducts(ofFixed);
            foreach (var cell in design.Cells)
            {
                int start = Layout.Starts[cell.Cluster][cell.Level];
                Simd.AddScaled(rightSide.AsSpan(start, cell.Width), 1, design.Products(cell, count, 1, scratch));
                if (count > 0)
                    hessian.AddBlock(
                        start,
                        cell.Width,
                        Layout.FixedStart,
                        count,
                        1,
                        design.Products(cell, 0, count, scratch)
                    );
                foreach (var other in design.Cells)
                {
                    int later = Layout.Starts[other.Cluster][other.Level];
                    if (later >= start)
                        hessian.AddBlock(
                            start,
                            cell.Width,
                            later,
                            other.Width,
                            1,
                            design.Products(cell, other.Column, other.Width, scratch)
                        );
                }
            }
        }
        if (count > 0)
            hessian.AddDiagonalBlock(Layout.FixedStart, count, ofFixed.Slice(0, 0, count, count).Values);
        ofFixed.Slice(0, count, count, 1).Values.CopyTo(rightSide, Layout.FixedStart);
        components.AddPrecision(hessian, Layout);
        return (Equations.Solver.Factor(hessian), rightSide);
    }
}
