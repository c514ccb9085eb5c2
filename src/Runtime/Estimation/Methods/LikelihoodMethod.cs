using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>Maximum likelihood or its restricted form, by Laplace's approximation, quadrature or expectation propagation.</summary>
internal static class LikelihoodMethod
{
    /// <summary>Of one evaluation, where quadrature was asked for and its nodes were not.</summary>
    private const double MaxKernelCalls = 2e8;

    /// <summary>A shift of the estimates by the last nodes, in standard errors, at which the fit has not converged.</summary>
    private const double UnconvergedShift = 0.25;

    private const int FewRows = 2000,
        FewRowsAnEffect = 4;

    public static Estimates Run(Problem problem, MethodIr method, Func<LikelihoodStart> start)
    {
        var search = Begin(problem, method, start);
        search.Use(method, MaxKernelCalls);
        return Summarise(problem, search, Finish(search, method.Reml));
    }

    /// <summary>A search under Laplace's approximation, on the higher peak if there may be two.</summary>
    public static LikelihoodSearch Begin(Problem problem, MethodIr method, Func<LikelihoodStart> start)
    {
        // The start names a separating covariate, which is the plainer cause.
        var first = start();
        InfiniteVariance.Refuse(problem);
        var search = new LikelihoodSearch(problem, method, first);
        if (double.IsNaN(search.Value))
            throw Breakdown(method);
        return MayHaveTwoPeaks(problem) ? HigherPeak(problem, search) : search;
    }

    public static CoefficientErrors Finish(LikelihoodSearch search, bool restricted) =>
        search.Finish(restricted)
        ?? throw (
            restricted
                ? new DiagnosticException(IntegralProblems.NoRestrictedMaximum(search.Method))
                : Breakdown(search.Method)
        );

    /// <param name="isChecked">The caller has checked the integral, and found it sound.</param>
    public static Estimates Summarise(
        Problem problem,
        LikelihoodSearch search,
        CoefficientErrors errors,
        bool isChecked = false
    )
    {
        var likelihood = search.Likelihood;
        var method = search.Method;
        var optimum = errors.Optimum;
        var posteriors = likelihood.Posteriors(optimum.X) ?? throw Breakdown(method);
        var information = likelihood.MeanInformation();
        var responses = LikelihoodEstimates.Of(problem, likelihood.Layout, errors);
        Diagnostic[] warnings = isChecked ? [] : IntegralWarnings.Of(problem, search, optimum, posteriors, information);
        Diagnostic[] endless =
            method.Kind == MethodKind.Ep ? InfiniteVariance.OnPlateau(problem, likelihood, optimum.X) : [];
        return new Estimates(
            method,
            optimum,
            [.. responses],
            posteriors,
            information,
            endless.Length > 0 ? [.. endless] : [.. warnings]
        )
        {
            InnerConverged = search.NodeShift < UnconvergedShift && endless.Length == 0,
            LogLikelihood = (errors.Moves.Length > 0 ? FixedVolume(problem) : 0) - optimum.Value,
            ParameterName = likelihood.Layout.Name,
            FixedCovariance = errors.Covariance,
            FixedGivenVariances = errors.GivenVariances,
            Profile =
                method.ProfileIntervals && optimum.UnconvergedParameter is null
                    ? new ProfileIntervals(likelihood, optimum)
                    : null,
        };
    }

    /// <summary>What the restricted criterion leaves out: the constant of the integral over β, in the user's columns.</summary>
    public static double FixedVolume(Problem problem) =>
        problem.Responses.Sum(rows =>
            (rows.Fixed.Width * Math.Log(Math.Tau) / 2) - rows.Fixed.Basis.Triangle.LogPivots()
        );

    private static DiagnosticException Breakdown(MethodIr method) =>
        new(FitErrors.Breakdown($"`{method.Kind.Name()}`"));

    /// <summary>With few rows for each level effect, a small sample's spread may go to the levels or to λ, with a peak for each.</summary>
    private static bool MayHaveTwoPeaks(Problem problem) =>
        problem.Observations < FewRows
        && !problem.Components.HasMixture
        && problem.Responses.Any(rows =>
            rows.HasFreeDispersion
            && rows.Count < FewRowsAnEffect * rows.Clusters.Sum(group => group.PresentLevels * group.Width)
        );

    /// <summary>The conditional start gives the spread to the levels, and the model without clusters gives it to λ.</summary>
    private static LikelihoodSearch HigherPeak(Problem problem, LikelihoodSearch search)
    {
        search.Descend(tolerance: 1e-6);
        try
        {
            var start = LikelihoodStart.From(problem, [.. problem.Responses.Map(StageOne.Pooled)], nearZero: true);
            var rival = new LikelihoodSearch(problem, search.Method, start);
            rival.Descend(tolerance: 1e-6);
            return rival.Value < search.Value - 1e-4 ? rival : search;
        }
        catch (DiagnosticException)
        {
            // The model without clusters has no fit, so there is no second start.
            return search;
        }
    }
}
