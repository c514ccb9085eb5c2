using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The score test of a pooled fit against one in which each level's components have a mean that follows its covariates
/// (Mundlak's model). It needs no estimate within levels, so it holds its level on sparse data too.
/// </summary>
/// <remarks>Derived in docs/mathematics.md#the-test-of-the-effects-within-levels.</remarks>
internal static class WithinTest
{
    /// <summary>
    /// In a balanced design the levels' means of a covariate are a constant, and leave nothing to test.
    /// </summary>
    private const double MinShare = 1e-8;

    private const double Step = 0.01;

    /// <summary>For each response; null where there is nothing to test.</summary>
    /// <param name="x">The pooled fit.</param>
    /// <param name="fixedCovariance">Of its β given the variances.</param>
    /// <param name="identifications">Null for a response that has none.</param>
    /// <param name="sample">If given, the information comes from there.</param>
    public static ChiSquaredTest?[] Of(
        Problem problem,
        Func<MarginalLikelihood> likelihood,
        double[] x,
        Matrix fixedCovariance,
        Identification?[] identifications,
        (LevelSample Levels, MarginalLikelihood Likelihood)? sample = null
    )
    {
        double[][][] directions = identifications.Map(identification =>
            identification is null ? [] : LevelMeans(identification)
        );
        var tests = new ChiSquaredTest?[directions.Length];
        if (Array.TrueForAll(directions, own => own.Length == 0))
            return tests;
        var marginal = likelihood();
        if (marginal.CoefficientScores(x, []) is not { } scores)
            return tests;
        for (int r = 0; r < tests.Length; r++)
        {
            if (directions[r].Length == 0)
                continue;
            int response = r;
            var information = sample is var (levels, own)
                ? Information(
                    levels.Problem,
                    own,
                    x,
                    fixedCovariance,
                    r,
                    directions[r].Map(direction => levels.Restrict(response, direction)),
                    own.CoefficientScores(x, []),
                    levels.Scale
                )
                : Information(problem, marginal, x, fixedCovariance, r, directions[r], scores, 1);
            if (information is var (ofMeans, withFixed))
            {
                double[] score = directions[r].Map(direction => Simd.Dot(direction, scores[response]));
                tests[r] = Test(
                    Simd.Subtract(score, withFixed * (fixedCovariance * FixedPart(problem, scores))),
                    ofMeans,
                    withFixed.Sandwich(fixedCovariance)
                );
            }
        }
        return tests;
    }

    /// <summary>
    /// The projections of the covariates on the levels' terms, less what X spans of them: orthogonal columns with a
    /// mean square of one, each as coefficients of M.
    /// </summary>
    private static double[][] LevelMeans(Identification identification)
    {
        var system = identification.System;
        var rows = system.Rows;
        if (!system.HasClusters || identification.WithinLevels.Length == 0 || !system.Factor(rows.UnitProducts))
            return [];
        double[] Cross(double[] coefficients) => rows.Multiply(rows.UnitProducts, coefficients);
        var fixedInverse = rows.FixedBlock(rows.UnitProducts).Inverse();

        List<(double[] Direction, double[] Crossed)> found = [];
        foreach (int column in identification.WithinLevels)
        {
            // A column of C⁻ is a covariate less its projection, so its part for the levels is that projection.
            double[] direction = system.SolveUnit(rows.Fixed.Offset + column);
            double withinSquares = direction[rows.Fixed.Offset + column];
            rows.Fixed.Of(direction).Clear();
            Simd.AddScaled(rows.Fixed.Of(direction), -1, fixedInverse * rows.Fixed.Of(Cross(direction)));
            foreach (var (earlier, crossed) in found)
                Simd.AddScaled(direction, -Simd.Dot(crossed, direction) / rows.Count, earlier);
            double[] own = Cross(direction);
            double squares = Simd.Dot(direction, own);
            if (squares > MinShare * withinSquares)
                found.Add(
                    (
                        Simd.Scaled(Math.Sqrt(rows.Count / squares), direction),
                        Simd.Scaled(Math.Sqrt(rows.Count / squares), own)
                    )
                );
        }
        return [.. found.ConvertAll(pair => pair.Direction)];
    }

    private static double[] FixedPart(Problem problem, double[][] vectors) =>
        problem.Responses.Map((rows, r) => rows.Fixed.Of(vectors[r]).ToArray()).Flatten();

    /// <summary>
    /// On the coefficients of the levels' means, and between them and β, from differences of the score.
    /// </summary>
    private static (Matrix OfMeans, Matrix WithFixed)? Information(
        Problem problem,
        MarginalLikelihood likelihood,
        double[] x,
        Matrix fixedCovariance,
        int response,
        double[][] directions,
        double[][]? scores,
        double scale
    )
    {
        if (scores is null)
            return null;
        var own = problem.Responses[response].Fixed;
        int first = likelihood.Layout.FixedOffset(response) - likelihood.Layout.FirstFixed;
        double step =
            Step
            * Math.Sqrt(
                Indices(own.Width)
                    .Map(c => fixedCovariance[first + c, first + c] * own.Basis.Sizes[c] * own.Basis.Sizes[c])
                    .Max()
            );

        int count = directions.Length;
        var information = new Matrix(count, count);
        var withFixed = new Matrix(count, fixedCovariance.Rows);
        for (int a = 0; a < count; a++)
        {
            var shifts = new double[]?[response + 1];
            shifts[response] = Simd.Scaled(step, directions[a]);
            if (likelihood.CoefficientScores(x, shifts) is not { } moved)
                return null;
            double[][] change = scores.Map((score, r) => Simd.Scaled(scale / step, Simd.Subtract(score, moved[r])));
            directions.Map(direction => Simd.Dot(direction, change[response])).CopyTo(information.Row(a));
            FixedPart(problem, change).CopyTo(withFixed.Row(a));
        }

        return (information, withFixed);
    }

    /// <param name="taken">The part of the information that estimating β takes.</param>
    private static ChiSquaredTest? Test(double[] score, Matrix information, Matrix taken)
    {
        var (variances, axes) = (information - taken).Symmetrised().Eigen();
        double[] along = axes * score;
        double least = 1e-3 * information.Diagonal().Min();
        double[] terms = Indices(score.Length)
            .Filter(a => variances[a] > Math.Abs(least))
            .Map(a => along[a] * along[a] / variances[a]);
        return terms.Length == 0
            ? null
            : new ChiSquaredTest(Simd.Sum(terms), terms.Length, Tails.ChiSquared(Simd.Sum(terms), terms.Length));
    }
}
