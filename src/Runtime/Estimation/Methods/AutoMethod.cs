using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The default. It reports the best likelihood, unless the data shows that the covariates act differently within levels
/// than between them. Then it reports the corrected conditional method, if that is sound and precise enough.
/// </summary>
internal sealed class AutoMethod
{
    /// <summary>
    /// The variance between levels over that of a level's own estimate, below which the levels say little each.
    /// </summary>
    private const double MinSignal = 3;

    private readonly Problem problem;
    private readonly Identification?[] identifications;
    private ImmutableArray<ResponseRoot>? roots;
    private SampledFit? sampled;

    /// <summary>Why stage 1 has no root for some response.</summary>
    private Diagnostic? failure;

    private AutoMethod(Problem problem)
    {
        this.problem = problem;
        identifications = problem.Responses.Map(rows =>
            Attempt(() =>
            {
                MethodSupport.RequireRowsOfRelatives(problem, rows, new MethodIr(MethodKind.Conditional));
                return new Identification(rows);
            })
        );
    }

    /// <summary>Those of stage 1, or for a response that has none, the model without clusters.</summary>
    private ImmutableArray<ResponseRoot> Roots =>
        roots ??= [.. problem.Responses.Map((rows, r) => RootOf(identifications[r]) ?? StageOne.Pooled(rows))];

    public static Estimates Run(Problem problem, MethodIr method)
    {
        if (!problem.Components.Clusters.IsEmpty)
            return new AutoMethod(problem).Choose(method);
        bool hasSpread = problem.Responses.Any(rows => rows.HasFreeDispersion || rows.Ir.HasDispersionFormula);
        var estimates = problem.Responses.All(rows => rows.Ir.IsPlain)
            ? ConditionalMethod.Run(problem, new MethodIr(MethodKind.Conditional)).Estimates
            : LikelihoodMethod.Run(
                problem,
                new MethodIr(MethodKind.Laplace)
                {
                    Reml = hasSpread && problem.Responses.All(rows => rows.Ir.IsQuadratic),
                },
                () => LikelihoodStart.From(problem, StartingRoots.Roots(problem))
            );
        return estimates with { Reason = "The model has no clusters." };
    }

    /// <summary>Null for a response whose levels cannot count as fixed effects.</summary>
    public static Identification?[] Identify(Problem problem) => new AutoMethod(problem).identifications;

    private Estimates Choose(MethodIr method)
    {
        var (pooled, likelihood, x) = Pool();
        if (problem.Components.Groupings.Length == 0)
            return pooled with { Reason = "The model has smooths, and no clusters." };
        LevelMeans[] means = LevelMeans.OfEach(problem, identifications, LevelMeans.OfAll);
        var tests = pooled.Optimum.UnconvergedParameter is null
            ? new WithinTest(problem, x, pooled.FixedGivenVariances!, means)
            {
                Sample = sampled is null ? null : (sampled.Sample, sampled.Likelihood),
            }.Run(likelihood)
            : new ChiSquaredTest?[identifications.Length];
        var verdict = new WithinVerdict(problem, tests, means);
        int[] objecting = verdict.Objecting;
        if (objecting.Length == 0)
            return verdict.Pooled(pooled);

        string differ = verdict.Sentence;
        var conditional = Conditional(likelihood().Start.Near(problem, x));
        string? objection = conditional is null
            ? $"the conditional method has no answer: {failure!.Message}"
            : Objection(method, pooled, conditional, objecting);
        if (objection is null)
        {
            string reason =
                conditional!.SlopeWarnings.Length > 0
                    ? $"{differ} These are the effects within levels, but for covariates that have a random slope."
                    : $"{differ} These are the effects within levels, which hold whatever the components correlate with.";
            var within = verdict.WithTests(conditional.Estimates);
            return within with
            {
                Reason = reason,
                Alternative = verdict.WithTests(pooled),
                Warnings = [.. within.Warnings, .. objecting.Map(r => RoughComponents(within, r)).Flatten()],
            };
        }
        // Where the conditional method pools a slope too, it is neither a cure nor an effect within levels.
        bool isAlternative = conditional is { Estimates.Optimum.UnconvergedParameter: null, SlopeWarnings: [] };
        return verdict.Pooled(pooled, objection, conditional) with
        {
            Alternative = isAlternative ? conditional!.Estimates : null,
        };
    }

    /// <summary>The best likelihood's estimates, with that likelihood and their place among its parameters.</summary>
    private (Estimates Estimates, Func<MarginalLikelihood> Likelihood, double[] X) Pool()
    {
        if (problem.IsLinearNormal && !problem.Components.HasMixture)
        {
            var reml = new PqlMethod(problem, Roots).Run(new MethodIr(MethodKind.Laplace) { Reml = true });
            var start = LikelihoodStart.At(problem, reml, Roots);
            var exact = new Lazy<MarginalLikelihood>(() => new MarginalLikelihood(problem, start));
            return (reml, () => exact.Value, start.X);
        }
        sampled = SampledFit.Try(problem);
        int[] absorbed = problem.Responses.Map(
            (rows, r) => identifications[r]?.AbsorbedDirections.Length ?? rows.Fixed.Width
        );
        var fit = sampled?.Fit
            ?? BestLikelihood.Run(problem, absorbed, method =>
                LikelihoodMethod.Begin(problem, method, () => LikelihoodStart.From(problem, Roots))
            );
        return (fit.Summarise(problem) with { Reason = fit.Reason }, () => fit.Search.Likelihood, fit.Errors.Optimum.X);
    }

    private CorrectedMethod? Conditional(LikelihoodStart start)
    {
        var corrected = new MethodIr(MethodKind.Conditional) { Corrected = true };
        if (MethodSupport.Obstacle(problem, corrected) is { } obstacle)
        {
            failure = FitErrors.Unsupported(corrected, obstacle, MethodKind.Auto);
            return null;
        }

        if (problem.Responses.FirstOrDefault(FollowUpRows.HasFewSubjects) is { } few)
        {
            failure = WithinProblems.FewSubjects(few.Ir);
            return null;
        }

        // Finding the roots records why one is missing.
        var found = Roots;
        return failure is null
            ? Attempt(() => CorrectedMethod.Run(problem, corrected, identifications!, found, start))
            : null;
    }

    /// <summary>Why the conditional estimates are not reported, or null if they are.</summary>
    private static string? Objection(MethodIr method, Estimates pooled, CorrectedMethod conditional, int[] objecting)
    {
        var estimates = conditional.Estimates;
        if (estimates is not { InnerConverged: true, Optimum.UnconvergedParameter: null })
            return "the conditional method did not converge";
        if (method.StandardErrors != StandardErrorKind.Unconditional)
            return "the conditional method does not take the `se` that was asked for";

        bool isPrecise = false,
            isSound = false;
        foreach (int r in objecting)
        {
            double[] gaps = Simd.Subtract(estimates.Responses[r].Fixed, pooled.Responses[r].Fixed).Map(Math.Abs);
            int[] clear = Indices(gaps.Length).Filter(i => gaps[i] * gaps[i] > estimates.Responses[r].Covariance[i, i]);
            isPrecise |= clear.Length > 0;
            isSound |= Array.Exists(clear, i => Math.Abs(conditional.Biases[r][i]) < gaps[i]);
        }
        if (!isPrecise && conditional.SlopeWarnings.Length > 0)
            return "the conditional method pools a covariate that has a random slope too";
        if (!isPrecise)
            return "the conditional estimates are less precise than the gap between them";
        return isSound ? null : "the levels are too sparse for a sound conditional estimate";
    }

    /// <summary>
    /// Stage 2 weighs the levels by their information. For a share that falls where the covariates and the component
    /// add up, so if they correlate it sees too few of the extreme levels.
    /// </summary>
    private Diagnostic[] RoughComponents(Estimates within, int response)
    {
        var rows = problem.Responses[response];
        if (rows.Ir.Family.Outcomes != OutcomeKind.Proportions)
            return [];
        var cluster = problem.Components.Clusters[rows.Groups[0].Cluster];
        int term = cluster.Terms.Sum(other => other.Response < response ? 1 : 0);
        double signal =
            cluster.Lambda(within.Optimum.X).Gram()[term, term] * within.MeanInformation[cluster.Index][term, term];
        return signal < MinSignal ? [WithinProblems.RoughComponents(rows.Ir, cluster.Ir)] : [];
    }

    private ResponseRoot? RootOf(Identification? identification)
    {
        var root = identification is null
            ? null
            : Attempt(() => StageOne.Conditional(identification, adjustedDispersion: true));
        if (root is not { Converged: false })
            return root;
        failure ??= FitWarnings.NoRoot(identification!.System.Rows.Ir);
        return null;
    }

    /// <summary>
    /// Null where only the conditional method has no answer. The likelihood raises again a fault of the data.
    /// </summary>
    private T? Attempt<T>(Func<T> step)
        where T : class
    {
        try
        {
            return step();
        }
        catch (DiagnosticException thrown) when (StartingRoots.IsOnlyConditional(thrown))
        {
            failure ??= thrown.Diagnostics[0];
            return null;
        }
    }
}
