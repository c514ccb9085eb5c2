using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The <see cref="AverageInformation"/> of a model with correlated residuals at one point, piece by piece. Every row
/// counts over its residual's standard deviation, so that R is a piece's correlation matrix C.
/// </summary>
internal sealed class PieceInformation
{
    private const double Step = 1e-5;

    private readonly Problem problem;
    private readonly NormalResiduals residuals;
    private readonly ResidualCovariance covariance;
    private readonly UnknownLayout layout;
    private readonly IFactor factor;
    private readonly PieceDesign design;
    private readonly double[] x;
    private readonly Matrix[] lambdas;

    /// <summary>C for each pattern, and its derivatives in each parameter of the correlations.</summary>
    private readonly Matrix[] correlations;
    private readonly Matrix[][] correlationSlopes;

    public PieceInformation(Problem problem, ResidualCovariance covariance, UnknownLayout layout, IFactor factor)
    {
        this.problem = problem;
        this.covariance = covariance;
        this.layout = layout;
        this.factor = factor;
        residuals = problem.Residuals!;
        design = new PieceDesign(problem);
        x = covariance.X;
        lambdas = problem.Components.Lambdas(x);
        correlations = residuals.CorrelationsAt(x);
        correlationSlopes = Indices(residuals.Scales[0].First - FirstResidual).Map(p => Slopes(FirstResidual + p));
    }

    private int FirstResidual => problem.Components.Parameters;

    /// <summary>The stretches of a long series overlap, so the variate of its correlation belongs to no one piece.</summary>
    public static bool Takes(NormalResiduals residuals) =>
        Array.TrueForAll(residuals.Pieces.Patterns, pattern => pattern.Given == 0);

    /// <param name="unknowns">At the solution of the equations.</param>
    public Matrix Average(double[] unknowns)
    {
        Matrix[] scores = NoScores();
        foreach (var piece in residuals.Pieces.All)
            AddScores(covariance.Inverses[piece.Pattern] * Residuals(piece, unknowns), scores);
        Matrix[][] effects = problem.Components.Clusters.Map(cluster =>
            AverageInformation.Variates(cluster, x, scores[cluster.Index])
        );

        var products = new Matrix(x.Length, x.Length);
        double[][] rightSides = x.Map(_ => new double[layout.Count]);
        foreach (var piece in residuals.Pieces.All)
        {
            var variates = ResidualVariates(piece, Residuals(piece, unknowns));
            AddComponentVariates(effects, variates);
            var weighted = variates * covariance.Inverses[piece.Pattern];
            products.AddProduct(weighted, variates.Transposed());
            for (int p = 0; p < x.Length; p++)
                AddProjection(weighted.Row(p), rightSides[p]);
        }
        return AverageInformation.Of(products, rightSides, factor, problem.Workers);
    }

    /// <summary>The derivative of the covariance of β̂ in each parameter. Null where it would take too much memory.</summary>
    public Matrix[]? FixedCovarianceSlopes()
    {
        if (AverageInformation.FixedColumns(factor, layout) is not { } columns)
            return null;
        Matrix[] slopes = x.Map(_ => new Matrix(columns.Length, columns.Length));
        Matrix[][] scores = columns.Map(_ => NoScores());
        foreach (var piece in residuals.Pieces.All)
        {
            Load(piece);
            var fitted = new Matrix(columns.Length, design.Rows, columns.Map(Fitted).Flatten());
            var weighted = fitted * covariance.Inverses[piece.Pattern];
            var byRow = weighted.Transposed();
            for (int k = 0; k < columns.Length; k++)
            {
                AddScores(weighted.Row(k), scores[k]);
                var changes = ResidualVariates(piece, fitted.Row(k)) * byRow;
                for (int p = FirstResidual; p < x.Length; p++)
                    Simd.AddScaled(slopes[p].Row(k), 1, changes.Row(p));
            }
        }
        foreach (var cluster in problem.Components.Clusters)
            AverageInformation.SetSlopes(cluster, x, scores.Map(own => own[cluster.Index]), slopes);
        return slopes;
    }

    private Matrix[] Slopes(int parameter)
    {
        Matrix[] At(double step) => residuals.CorrelationsAt(x.Map((own, p) => p == parameter ? own + step : own));
        Matrix[] below = At(-Step);
        return At(Step).Map((above, pattern) => 1 / (2 * Step) * (above - below[pattern]));
    }

    private Matrix[] NoScores() =>
        problem.Components.Clusters.Map(cluster => new Matrix(cluster.Levels, cluster.Terms.Length));

    private void Load(Piece piece) => design.Load(new Summand(piece, 1, null), x, lambdas);

    /// <summary>Loads a piece, and gives its y - M times the unknowns.</summary>
    private double[] Residuals(Piece piece, double[] unknowns)
    {
        Load(piece);
        return Fitted(unknowns).Map((fitted, i) => design.Row(i)[design.FixedCount] - fitted);
    }

    /// <summary>M times some unknowns.</summary>
    private double[] Fitted(double[] unknowns)
    {
        var fitted = new double[design.Rows];
        for (int i = 0; i < fitted.Length; i++)
        {
            fitted[i] = Simd.Dot(unknowns.AsSpan(layout.FixedStart), design.Row(i));
            foreach (var cell in design.Cells)
                fitted[i] += Simd.Dot(layout.Level(unknowns, cell.Cluster, cell.Level), design.Row(i)[cell.Column..]);
        }
        return fitted;
    }

    /// <summary>Adds M' times some values of the rows.</summary>
    private void AddProjection(ReadOnlySpan<double> values, double[] sums)
    {
        for (int i = 0; i < values.Length; i++)
        {
            var row = design.Row(i);
            Simd.AddScaled(sums.AsSpan(layout.FixedStart), values[i], row);
            foreach (var cell in design.Cells)
                Simd.AddScaled(layout.Level(sums, cell.Cluster, cell.Level), values[i], row[cell.Column..]);
        }
    }

    /// <summary>Adds Z' times some values of the rows.</summary>
    private void AddScores(ReadOnlySpan<double> values, Matrix[] scores)
    {
        for (int i = 0; i < values.Length; i++)
        {
            foreach (var (cluster, level, term, z) in EntriesOfZ(i))
                scores[cluster][level, term] += z * values[i];
        }
    }

    /// <param name="effects">For each cluster and each of its parameters, a row for each level.</param>
    private void AddComponentVariates(Matrix[][] effects, Matrix variates)
    {
        for (int i = 0; i < design.Rows; i++)
        {
            foreach (var (cluster, level, term, z) in EntriesOfZ(i))
            {
                int first = problem.Components.Clusters[cluster].Offset;
                for (int p = 0; p < effects[cluster].Length; p++)
                    variates[first + p, i] += z * effects[cluster][p][level, term];
            }
        }
    }

    private IEnumerable<(int Cluster, int Level, int Term, double Z)> EntriesOfZ(int row)
    {
        var member = design.Members[row];
        var response = residuals.Responses[member.Response];
        int place = response.Places[member.Row];
        double scale = Math.Exp(-residuals.Scales[member.Response].LogVariance(x, member.Row) / 2);
        foreach (var (group, first) in response.Random)
        {
            for (int t = 0; t < group.Width; t++)
                yield return (
                    group.Cluster,
                    group.LevelOfRow![place],
                    first + t,
                    scale * (group.Basis.Columns[t]?[place] ?? 1)
                );
        }
    }

    /// <summary>
    /// A row ∂R R⁻¹e for each parameter. With t = C⁻¹e, that is ∂C t for a correlation, and ½ (Δe + CΔt) for a
    /// parameter that moves the log variances by Δ.
    /// </summary>
    private Matrix ResidualVariates(Piece piece, ReadOnlySpan<double> errors)
    {
        double[] weighted = covariance.Inverses[piece.Pattern] * errors;
        var variates = new Matrix(x.Length, errors.Length);
        for (int p = 0; p < correlationSlopes.Length; p++)
            (correlationSlopes[p][piece.Pattern] * weighted).CopyTo(variates.Row(FirstResidual + p));
        var changes = new double[x.Length];
        for (int i = 0; i < errors.Length; i++)
        {
            var member = design.Members[i];
            var scale = residuals.Scales[member.Response];
            Array.Clear(changes);
            scale.AddGradient(changes, member.Row, 0.5);
            for (int p = scale.First; p < scale.First + scale.Parameters; p++)
            {
                variates[p, i] += changes[p] * errors[i];
                Simd.AddScaled(variates.Row(p), changes[p] * weighted[i], correlations[piece.Pattern].Row(i));
            }
        }
        return variates;
    }
}
