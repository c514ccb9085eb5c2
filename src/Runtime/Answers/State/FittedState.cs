using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>A value for every coefficient and component.</summary>
/// <param name="Fixed">Each response's β, in the user's basis.</param>
/// <param name="Unknowns">For each cluster, a row of u for each level.</param>
internal sealed record Effects(double[][] Fixed, Matrix[] Unknowns);

/// <summary>A problem with its estimates, seen from the rows in the order of the data.</summary>
internal sealed class FittedState(Problem problem, Estimates estimates)
{
    public Problem Problem => problem;

    public Estimates Estimates => estimates;

    /// <summary>E[u | data] with the β that it was computed with.</summary>
    public Effects Pooled =>
        field ??= new Effects(
            estimates.Responses.Map(response => response.PooledFixed ?? response.Fixed),
            problem.Components.Clusters.Map(cluster => new Matrix(
                cluster.Levels,
                cluster.Unknowns,
                estimates.Posteriors[cluster.Index].Means
            ))
        );

    /// <summary>
    /// The reported β with E[u | data, β]. For the conditional method the levels make up for its difference from the
    /// pooled β.
    /// </summary>
    public Effects Reported => field ??= estimates.Responses[0].PooledFixed is null ? Pooled : Recentred();

    public LevelEquations Equations => field ??= RegularEquations();

    public SmoothCoefficients Smooths => field ??= new SmoothCoefficients(this);

    public FactoredEquations Factored => field ??= new FactoredEquations(Equations, [], problem.Workers);

    /// <summary>
    /// A hash of some observations, so the same data always get the same draws. One seed for all data would not do: its
    /// luck, such as a first draw of two standard errors, would tilt every check that anyone ran.
    /// </summary>
    public long Seed() =>
        problem
            .Design.Responses.SelectMany(response => response.Y.Take(1000))
            .Aggregate(0L, (hash, y) =>
                unchecked(
                    (long.RotateLeft(hash, 23) + BitConverter.DoubleToInt64Bits(y + 0.0) + 1) * 6364136223846793005
                )
            );

    public int FirstFixed(int response) => problem.Responses.Take(response).Sum(rows => rows.Fixed.Width);

    public int FirstTerm(int response, int cluster) =>
        problem.Components.Clusters[cluster].Terms.Count(term => term.Response < response);

    public FamilyParameters Family(int response) =>
        new(
            estimates.Responses[response].Dispersion,
            problem.Responses[response].FreeShape?.ValueAt(estimates.Responses[response].Shape.X)
                ?? problem.Responses[response].Ir.Shape
                ?? 0
        )
        {
            Coefficients = problem.Responses[response].Predictors.IsEmpty
                ? null
                : PredictorCoefficients(estimates.Optimum.X, response),
        };

    /// <summary>Those of a response's other predictors among the optimum's parameters, in our bases.</summary>
    public double[] PredictorCoefficients(double[] x, int response) =>
        [
            .. x.AsSpan(
                estimates.Responses[response].PredictorParameter,
                problem.Responses[response].PredictorCoefficients
            ),
        ];

    public double DispersionAt(double[] x, int response) =>
        estimates.Responses[response] is var own && own.DispersionParameter is { } p
            ? own.Dispersion * Math.Exp(x[p] - estimates.Optimum.X[p])
            : own.Dispersion;

    /// <summary>The correlation that gives a response a component in each row, if one does.</summary>
    public ResidualCorrelation? RowComponents(int response) =>
        problem.Correlations.FirstOrDefault(own => own.Cluster is not null && own.Design.Responses.Contains(response));

    /// <summary>As <see cref="DispersionAt"/>, but with a Gaussian residual that has become a row component.</summary>
    public double WholeDispersionAt(double[] x, int response) =>
        DispersionAt(x, response)
        + (
            problem.Design.Responses[response].Declared is null
                ? 0
                : Math.Pow(RowComponents(response)!.Deviation(x, response), 2)
        );

    public FamilyParameters WholeFamily(int response) =>
        Family(response) with
        {
            Dispersion = WholeDispersionAt(estimates.Optimum.X, response),
        };

    /// <summary>
    /// A response's coefficients of M in our bases: E[b | data] with the β that it was computed with.
    /// </summary>
    public double[] Coefficients(int response)
    {
        var rows = problem.Responses[response];
        var coefficients = new double[rows.CoefficientCount];
        (rows.Fixed.Basis.Triangle * Pooled.Fixed[response]).CopyTo(rows.Fixed.Of(coefficients));
        foreach (var group in rows.Clusters)
            (Pooled.Unknowns[group.Cluster] * Lambda(response, group.Cluster).Transposed()).Values.CopyTo(
                group.Of(coefficients)
            );
        return coefficients;
    }

    /// <summary>A response's rows of a cluster's Λ, in our basis.</summary>
    public Matrix Lambda(int response, int cluster)
    {
        var whole = problem.Components.Clusters[cluster].Lambda(estimates.Optimum.X);
        return whole.Slice(
            FirstTerm(response, cluster),
            0,
            problem.Responses[response].On(cluster)!.Width,
            whole.Columns
        );
    }

    /// <summary>A response's rows of a cluster's Λ, in the user's basis.</summary>
    public Matrix UserLambda(int response, int cluster) =>
        problem
            .Components.Clusters[cluster]
            .UserLambda(estimates.Optimum.X)
            .Slice(
                FirstTerm(response, cluster),
                0,
                problem.Responses[response].On(cluster)!.Width,
                problem.Components.Clusters[cluster].Unknowns
            );

    /// <summary>η for each observation, or for some.</summary>
    public double[] Eta(int response, Effects effects, RowSet? picked = null)
    {
        var rows = problem.Responses[response];
        picked ??= RowSet.All(rows.Count);
        double[] eta = rows.Design.Offset is { } offset ? [.. picked.Take(offset)] : new double[picked.Count];
        DesignColumn.AddPredictor(rows.Fixed.Terms, effects.Fixed[response], picked, eta);
        foreach (var random in rows.Design.Random)
            AddComponents(response, random.Cluster, effects.Unknowns[random.Cluster], eta, picked);
        return eta;
    }

    /// <summary>Each of the kernel's further inputs, for each observation or for some.</summary>
    public double[][] Inputs(int response, Effects effects, RowSet? picked = null)
    {
        var rows = problem.Responses[response];
        picked ??= RowSet.All(rows.Count);
        double[] coefficients = PredictorCoefficients(estimates.Optimum.X, response);
        double[][] predictors = rows.Predictors.Map(
            (predictor, k) =>
            {
                double[] values = predictor.Design.Offset is { } offset
                    ? [.. picked.Take(offset)]
                    : new double[picked.Count];
                DesignColumn.AddPredictor(
                    predictor.Terms,
                    predictor.Basis.ToUser * predictor.Of(coefficients),
                    picked,
                    values
                );
                foreach (var random in rows.Design.Random)
                    AddComponents(response, random.Cluster, effects.Unknowns[random.Cluster], values, picked, 1 + k);
                return values;
            }
        );
        return [.. predictors, .. rows.Design.Covariates.Map(picked.Take)];
    }

    /// <summary>Of an ordinal response, for η with its intercept; empty for any other.</summary>
    public double[] Thresholds(int response, double[] x) =>
        problem.Responses[response] is { Design.Thresholds: { } thresholds } rows
            ? thresholds.Contrasts
                * rows.Predictors.First(predictor => predictor.Ir.IsThreshold).Of(PredictorCoefficients(x, response))
            : [];

    /// <summary>The level of each observation; null if the response does not use the cluster.</summary>
    public int[]? LevelsOf(int response, int cluster) =>
        problem.Design.Responses[response].Random.FirstOrDefault(random => random.Cluster == cluster)?.Levels;

    public void AddComponents(
        int response,
        int cluster,
        Matrix unknowns,
        double[] eta,
        RowSet picked,
        int predictor = 0
    )
    {
        var lambda = UserLambda(response, cluster);
        var terms = problem.Responses[response].On(cluster)!.Terms;
        var levels = picked.Take(LevelsOf(response, cluster)!);
        for (int t = 0; t < terms.Length; t++)
        {
            if (terms[t].Predictor != predictor)
                continue;
            double[] components = unknowns * lambda.Row(t);
            double[]? values = terms[t].Values is { } all ? picked.Take(all) : null;
            for (int i = 0; i < eta.Length; i++)
                eta[i] += components[levels[i]] * (values is null ? 1 : values[i]);
        }
    }

    /// <summary>Some effects plus a vector of the unknowns of <see cref="Factored"/>.</summary>
    public Effects Moved(Effects effects, double[] move) =>
        new(
            problem.Responses.Map(
                (rows, r) =>
                    Simd.Add(
                        effects.Fixed[r],
                        rows.Fixed.Basis.ToUser
                            * move.AsSpan(Factored.Start(TermGroup.Fixed, 0) + FirstFixed(r), rows.Fixed.Width)
                    )
            ),
            effects.Unknowns.Map(
                (own, c) =>
                    Matrix.Of(own.Rows, own.Columns, (level, i) => own[level, i] + move[Factored.Start(c, level) + i])
            )
        );

    private LevelEquations RegularEquations()
    {
        var observed = LevelEquations.Of(this, isObserved: true);
        return
            problem.Responses.All(rows => rows.Ir.IsPlain)
            || new FactoredEquations(observed, [], problem.Workers).IsRegular
            ? observed
            : LevelEquations.Of(this, isObserved: false);
    }

    private Effects Recentred()
    {
        double[] shift =
        [
            .. problem.Responses.SelectMany(
                (rows, r) => rows.Fixed.Basis.Triangle * Simd.Subtract(estimates.Responses[r].Fixed, Pooled.Fixed[r])
            ),
        ];
        return (Factored.IsRegular ? Moved(Pooled, Factored.Following(shift)) : Pooled) with
        {
            Fixed = estimates.Responses.Map(response => response.Fixed),
        };
    }
}
