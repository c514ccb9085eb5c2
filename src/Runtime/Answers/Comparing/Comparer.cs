using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;
using MathNet.Numerics.Distributions;

namespace CondInf.Runtime.Answers;

internal sealed record NamedModel(string Name, CompiledModel Model, ModelDesign Design);

/// <summary>Fits methods or models side by side.</summary>
internal sealed class Comparer(Refit refit)
{
    /// <summary>
    /// Quadrature's log likelihoods are settled to a few thousandths, so a larger model may seem that much worse.
    /// </summary>
    private const double LikelihoodError = 0.02;

    /// <param name="methods">If empty, every method that takes the model at a fair cost.</param>
    /// <exception cref="DiagnosticException">
    /// A method that was named does not take the model, or none can fit it.
    /// </exception>
    public Comparison Methods(
        CompiledModel model,
        ModelDesign design,
        IReadOnlyList<MethodKind> methods,
        int threads = 1
    )
    {
        var problem = Problem.Prepare(model, design, new Workers(threads));
        List<NamedFit> fits = [];
        List<Diagnostic> warnings = [];
        Fit? TryFit(MethodKind kind)
        {
            try
            {
                return refit(model, problem, model.Ir.Method.OverriddenBy(kind)).Fit;
            }
            catch (DiagnosticException failure)
                when (!methods.Contains(kind)
                    && failure.Diagnostics[0].Kind != FitErrors.SeparatingCovariateKind
                    && StartingRoots.IsOnlyConditional(failure)
                )
            {
                warnings.Add(ComparisonProblems.LeftOut(kind, failure.Diagnostics[0]));
                return null;
            }
        }

        MethodKind[] usual =
        [
            MethodKind.Conditional,
            MethodKind.Pql,
            MethodKind.Laplace,
            BestLikelihood.Plan(problem).Kind,
        ];
        foreach (var kind in methods.Count > 0 ? methods.Distinct() : usual.Distinct())
        {
            if (TryFit(kind) is { } fit)
                fits.Add(new NamedFit(kind == MethodKind.Auto ? $"auto ({fit.Method.Kind.Name()})" : kind.Name(), fit));
        }
        if (fits.Count == 0)
            throw new DiagnosticException([.. warnings, FitErrors.Breakdown("every method")]);

        var conditional = fits.Find(named => named.Fit.Method.Kind == MethodKind.Conditional)?.Fit
            ?? (methods.Count > 0 ? TryFit(MethodKind.Conditional) : null);
        var hausman = conditional
            ?.Responses.Where(response => response.Hausman is not null)
            .Select(response => (response.Ir.Name, response.Hausman!));
        return new Comparison([.. fits], [], [.. hausman ?? []], [.. warnings]);
    }

    /// <summary>
    /// Fits all the models by the same full likelihood, and tests each against the largest one that it contains.
    /// </summary>
    /// <param name="method">If null, the best likelihood that every model affords.</param>
    /// <exception cref="DiagnosticException">The models use different rows, or one cannot be fitted.</exception>
    public Comparison Models(IReadOnlyList<NamedModel> models, MethodKind? method, int threads = 1)
    {
        ImmutableArray<Diagnostic> warnings = [.. models.Skip(1).SelectMany(other => SameRows.Check(models[0], other))];
        if (warnings.Any(diagnostic => diagnostic.IsError))
            throw new DiagnosticException(warnings);

        Problem[] problems =
        [
            .. models.Select(named => Problem.Prepare(named.Model, named.Design, new Workers(threads))),
        ];
        var kind = method ?? CommonMethod(problems);
        var fitted = models
            .Zip(problems, (named, problem) =>
                (
                    named.Name,
                    Problem: problem,
                    Fit: refit(
                        named.Model,
                        problem,
                        named.Model.Ir.Method.OverriddenBy(kind) with
                        {
                            Reml = false,
                            ProfileIntervals = false,
                            StandardErrors =
                                named.Model.Ir.Method.StandardErrors == StandardErrorKind.Robust
                                    ? StandardErrorKind.Robust
                                    : StandardErrorKind.Unconditional,
                        }
                    ).Fit
                )
            )
            .OrderBy(model => model.Fit.Likelihood!.Parameters)
            .ToArray();

        List<LikelihoodRatioTest> tests = [];
        foreach (
            var larger in fitted.Where(model => model.Fit.Likelihood!.Parameters > fitted[0].Fit.Likelihood!.Parameters)
        )
        {
            var (smaller, boundary) = fitted
                .Where(model => model.Fit.Likelihood!.Parameters < larger.Fit.Likelihood!.Parameters)
                .Select(model =>
                    (Model: model, Boundary: Containment.BoundaryParameters(model.Problem, larger.Problem))
                )
                .LastOrDefault(candidate => candidate.Boundary is not null);
            if (boundary is null)
                warnings = warnings.Add(ComparisonProblems.NotNested(larger.Name));
            else if (
                smaller.Fit.Converged
                && larger.Fit.Converged
                && larger.Fit.Likelihood!.LogLikelihood > smaller.Fit.Likelihood!.LogLikelihood - LikelihoodError
            )
                tests.Add(
                    new LikelihoodRatioTest(
                        smaller.Name,
                        larger.Name,
                        Test(smaller.Fit.Likelihood, larger.Fit.Likelihood, boundary.Value),
                        boundary.Value
                    )
                );
            else
                warnings = warnings.Add(ComparisonProblems.NotAtMaximum(smaller.Name, larger.Name));
        }
        return new Comparison(
            [.. fitted.Select(model => new NamedFit(model.Name, model.Fit))],
            [.. tests],
            [],
            warnings
        );
    }

    /// <summary>Laplace's where it is exact or nothing else is affordable, and else the best method that takes them all.</summary>
    private static MethodKind CommonMethod(Problem[] problems)
    {
        MethodKind[] plans = problems.Map(problem => BestLikelihood.Plan(problem).Kind);
        bool TakesAll(MethodKind kind) =>
            problems.All(problem => MethodSupport.Obstacle(problem, new MethodIr(kind)) is null);
        if (!plans.Contains(MethodKind.Ep) && plans.Contains(MethodKind.Quadrature) && TakesAll(MethodKind.Quadrature))
            return MethodKind.Quadrature;
        return plans.All(kind => kind == MethodKind.Laplace) ? MethodKind.Laplace : MethodKind.Ep;
    }

    /// <summary>
    /// Each parameter on the boundary is estimated there half the time, and then spends no degree of freedom (Self and
    /// Liang, 1987).
    /// </summary>
    private static ChiSquaredTest Test(LikelihoodSummary smaller, LikelihoodSummary larger, int boundary)
    {
        double gain = larger.LogLikelihood - smaller.LogLikelihood;
        double statistic = gain > 1e-6 ? 2 * gain : 0;
        int df = larger.Parameters - smaller.Parameters;
        return new ChiSquaredTest(
            statistic,
            df,
            Math.Min(
                1,
                Enumerable
                    .Range(0, boundary + 1)
                    .Sum(held => Binomial.PMF(0.5, boundary, held) * Tails.ChiSquared(statistic, df - held))
            )
        );
    }
}
