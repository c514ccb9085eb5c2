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
    /// <summary>In a balanced design the levels' means of a covariate are a constant, and leave nothing to test.</summary>
    private const double MinShare = 1e-8;

    private const double Step = 0.01;

    /// <summary>For each response; null where there is nothing to test.</summary>
    /// <param name="x">The pooled fit.</param>
    /// <param name="fixedCovariance">Of its β given the variances.</param>
    /// <param name="identifications">Null for a response that has none.</param>
    public static ChiSquaredTest?[] Of(
        Problem problem,
        Func<MarginalLikelihood> likelihood,
        double[] x,
        Matrix fixedCovariance,
        Identification?[] identifications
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
            if (directions[r].Length > 0)
                tests[r] = Test(problem, marginal, x, fixedCovariance, r, directions[r], scores);
        }
        return tests;
    }

    /// <summary>
    /// The projections of the covariates on the levels' terms, less what X spans of them: orthogonal columns with a mean
    /// square of one, each as coefficients of M.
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

    /// <summary>The information comes from differences of the score, and loses what β takes of it.</summary>
    private static ChiSquaredTest? Test(
        Problem problem,
        MarginalLikelihood likelihood,
        double[] x,
        Matrix fixedCovariance,
        int response,
        double[][] directions,
        double[][] scores
    )
    {
        double[] FixedPart(double[][] vectors) =>
            problem.Responses.Map((rows, r) => rows.Fixed.Of(vectors[r]).ToArray()).Flatten();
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
            double[][] change = scores.Map((score, r) => Simd.Scaled(1 / step, Simd.Subtract(score, moved[r])));
            directions.Map(direction => Simd.Dot(direction, change[response])).CopyTo(information.Row(a));
            FixedPart(change).CopyTo(withFixed.Row(a));
        }

        double[] score = Simd.Subtract(
            directions.Map(direction => Simd.Dot(direction, scores[response])),
            withFixed * (fixedCovariance * FixedPart(scores))
        );
        var (variances, axes) = (information - withFixed.Sandwich(fixedCovariance)).Symmetrised().Eigen();
        double[] along = axes * score;
        double least = 1e-3 * information.Diagonal().Min();
        double[] terms = Indices(count)
            .Filter(a => variances[a] > Math.Abs(least))
            .Map(a => along[a] * along[a] / variances[a]);
        return terms.Length == 0
            ? null
            : new ChiSquaredTest(Simd.Sum(terms), terms.Length, Tails.ChiSquared(Simd.Sum(terms), terms.Length));
    }
}
