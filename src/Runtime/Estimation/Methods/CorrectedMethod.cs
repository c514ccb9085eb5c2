using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The conditional method for sparse levels. Stage 1 estimates only what the levels do not absorb, free of their bias.
/// Stage 2 holds that, and estimates the rest by the best restricted likelihood.
/// </summary>
/// <param name="Biases">For each response, about how much bias is left in each of the user's coefficients.</param>
/// <param name="SlopeWarnings">Those of its warnings that say that a random slope's mean is confounded.</param>
/// <remarks>Derived in docs/mathematics.md#the-corrected-conditional-method.</remarks>
internal sealed record CorrectedMethod(Estimates Estimates, double[][] Biases, Diagnostic[] SlopeWarnings)
{
    private const double Step = 0.01;

    /// <summary>In standard errors.</summary>
    private const double MaxBias = 0.5;

    public static CorrectedMethod Run(Problem problem, MethodIr method)
    {
        Identification[] identifications = problem.Responses.Map(rows => new Identification(rows));
        ImmutableArray<ResponseRoot> roots =
        [
            .. identifications.Map(response => StageOne.Conditional(response, adjustedDispersion: true)),
        ];
        return Run(problem, method, identifications, roots, LikelihoodStart.From(problem, roots));
    }

    /// <exception cref="DiagnosticException">The levels' own rows do not determine the coefficients.</exception>
    public static CorrectedMethod Run(
        Problem problem,
        MethodIr method,
        Identification[] identifications,
        ImmutableArray<ResponseRoot> roots,
        LikelihoodStart start
    )
    {
        InfiniteVariance.Refuse(problem);
        var layout = new ParameterLayout(problem);
        WithinEstimate[] within = roots.Map((root, r) => WithinEstimate.Of(identifications[r], root));
        Matrix[] free = identifications.Map(own =>
            new Matrix(
                own.AbsorbedDirections.Length,
                own.System.Rows.Fixed.Width,
                own.AbsorbedDirections.Flatten()
            ).Transposed()
        );
        double[] x = [.. start.X];
        for (int r = 0; r < within.Length; r++)
            NearestTo(layout.Fixed(x, r), problem.Responses[r], within[r].Fixed, free[r]).CopyTo(layout.Fixed(x, r));

        var fit = BestLikelihood.Run(problem, free.Map(own => own.Columns), first => new LikelihoodSearch(
            problem,
            first,
            start with
            {
                X = x,
            },
            new Holding(Matrix.BlockDiagonal(free), SpentOnDispersion(problem, layout, within))
        ));
        var (errors, following) = WithStageOne(fit, layout, within);
        var estimates = (fit with { Errors = errors }).Summarise(problem);

        double[][] biases = problem.Responses.Map(
            (rows, r) => rows.Fixed.Basis.ToUser * layout.Fixed(following(r, within[r].Bias), r)
        );
        Diagnostic[] slopeWarnings = PooledSlopes(problem, identifications, fit, errors);
        List<Diagnostic> warnings = [.. estimates.Warnings, .. slopeWarnings];
        for (int r = 0; r < biases.Length; r++)
        {
            if (FollowUpRows.HasFewSubjects(problem.Responses[r]))
                warnings.Add(WithinProblems.FewSubjects(problem.Responses[r].Ir));
            var covariance = estimates.Responses[r].Covariance;
            double[] shares = biases[r].Map((bias, i) => bias / Math.Sqrt(covariance[i, i]));
            if (Descending(shares.Map(Math.Abs)) is [var worst, ..] && Math.Abs(shares[worst]) > MaxBias)
                warnings.Add(
                    WithinProblems.BiasLeft(
                        problem.Responses[r].Ir,
                        problem.Responses[r].Fixed.Terms[worst].Name,
                        shares[worst]
                    )
                );
        }
        return new CorrectedMethod(
            estimates with
            {
                Method = method,
                LogLikelihood = null,
                Warnings = [.. warnings],
            },
            biases,
            slopeWarnings
        );
    }

    /// <summary>
    /// Where λ is a scale, the information on each coefficient of stage 1 goes as 1/λ. Integrating it out then adds
    /// -½ log λ to the criterion, which takes one from the degrees of freedom.
    /// </summary>
    private static double[] SpentOnDispersion(Problem problem, ParameterLayout layout, WithinEstimate[] within)
    {
        var slopes = new double[layout.FirstFixed];
        for (int r = 0; r < within.Length; r++)
        {
            bool isScale = problem.Responses[r].Ir.Family.Outcomes is OutcomeKind.Continuous or OutcomeKind.Angles;
            if (isScale && layout.IndexOf(r, Nuisance.LogDispersion) is { } dispersion)
                slopes[dispersion] = -0.5 * within[r].Axes.Length;
        }
        return slopes;
    }

    /// <summary>Stage 2 estimates the mean of a random slope, and so mixes in the differences between levels.</summary>
    private static Diagnostic[] PooledSlopes(
        Problem problem,
        Identification[] identifications,
        BestFit fit,
        CoefficientErrors errors
    )
    {
        if (errors.Optimum.UnconvergedParameter is not null)
            return [];
        var tests = new WithinTest(
            problem,
            errors.Optimum.X,
            errors.GivenVariances,
            LevelMeans.OfEach(problem, identifications, LevelMeans.OfAbsorbed)
        )
        {
            HeldCovariance = errors.Covariance().Covariance - fit.Errors.Covariance().Covariance,
        }.Run(() => fit.Search.Likelihood);
        return Indices(tests.Length)
            .Filter(r => tests[r]?.PValue < ResponseFit.WithinLevel)
            .Map(r => WithinProblems.PooledSlope(problem.Responses[r].Ir, tests[r]!.PValue));
    }

    /// <summary>The β with the given effects within levels whose η is nearest that of another.</summary>
    private static double[] NearestTo(ReadOnlySpan<double> target, ResponseRows rows, double[] within, Matrix free)
    {
        var crossed = free.Transposed() * rows.FixedBlock(rows.UnitProducts);
        return Simd.Add(within, free * ((crossed * free).Inverse() * (crossed * Simd.Subtract(target, within))));
    }

    /// <summary>
    /// Adds stage 1's errors as axes, along which stage 2's estimates follow by -H⁻¹ ∂g/∂β. Their variance goes with λ,
    /// whose error so counts in the degrees of freedom. Also returns how all parameters follow a change of one
    /// response's β.
    /// </summary>
    private static (CoefficientErrors Errors, Func<int, double[], double[]> Following) WithStageOne(
        BestFit fit,
        ParameterLayout layout,
        WithinEstimate[] within
    )
    {
        var likelihood = fit.Search.Likelihood;
        var (optimum, givenVariances, moves) = fit.Errors;
        // With nothing left for stage 2 to restrict, the tests still owe their degrees of freedom to λ.
        if (moves.Length == 0 && !givenVariances.Values.AsSpan().ContainsAnyExcept(0))
            moves = [.. optimum.Axes.Map(_ => new Matrix(givenVariances.Rows, givenVariances.Rows))];
        var covariance = optimum.DeterminedCovariance();
        double[] gradient = likelihood.Evaluate(optimum.X).Gradient;
        double[] Following(int response, double[] change)
        {
            var direction = new double[layout.Count];
            change.CopyTo(layout.Fixed(direction, response));
            if (!change.AsSpan().ContainsAnyExcept(0))
                return direction;
            double[] moved = likelihood.Evaluate(Simd.Axpy(Step, direction, optimum.X)).Gradient;
            return Simd.Axpy(-1 / Step, covariance * Simd.Subtract(moved, gradient), direction);
        }

        List<ErrorAxis> axes = [.. optimum.Axes];
        List<Matrix> allMoves = [.. moves];
        int count = givenVariances.Rows;
        for (int r = 0; r < within.Length; r++)
        {
            foreach (double[] error in within[r].Axes)
            {
                double[] direction = Following(r, error);
                var square = Matrix.Outer(direction.AsSpan(layout.FirstFixed), direction.AsSpan(layout.FirstFixed));
                axes.Add(new ErrorAxis(direction, 1, IsFlat: false));
                if (moves.Length == 0)
                    continue;
                allMoves.Add(new Matrix(count, count));
                for (int a = 0; a < moves.Length && layout.IndexOf(r, Nuisance.LogDispersion) is { } dispersion; a++)
                    allMoves[a].Add(axes[a].IsFlat ? 0 : axes[a].Length * axes[a].Direction[dispersion], square);
            }
        }
        return (new CoefficientErrors(optimum with { Axes = [.. axes] }, givenVariances, [.. allMoves]), Following);
    }
}
