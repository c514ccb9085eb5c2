using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>One correlation of residuals in the user's terms, with what is on the boundary or undetermined named.</summary>
internal sealed class CorrelationSummary(Problem problem, ResidualCorrelation correlation, Optimum optimum)
{
    /// <summary>A correlation this near to one is one, and a deviation this small against its error is zero.</summary>
    private const double Near = 1e-4;

    /// <summary>The relative error of a range or a deviation at which its interval spans eight powers of ten.</summary>
    private const double Hopeless = 5;

    /// <summary>The variance of the row components over the family's own, beyond which that counts as none.</summary>
    private const double MaxSignal = 100;

    private readonly List<string> undetermined = [],
        onBoundary = [];

    /// <summary>Adds the correlations to a fit, and gives each Gaussian response its whole residual variance.</summary>
    public static Fit AddTo(Fit fit, Problem problem, Optimum optimum)
    {
        if (problem.Correlations.IsEmpty)
            return fit;
        List<Diagnostic> warnings = [];
        ResponseFit[] responses = [.. fit.Responses];
        var fits = problem.Correlations.Map(own =>
            new CorrelationSummary(problem, own, optimum).Describe(responses, warnings)
        );
        return fit with
        {
            Responses = [.. responses],
            Correlations = [.. fits],
            Warnings = [.. fit.Warnings, .. warnings],
        };
    }

    private CorrelationFit Describe(ResponseFit[] responses, List<Diagnostic> warnings)
    {
        var design = correlation.Design;
        List<ParameterFit> deviations = [];
        foreach (int r in correlation.Components is null ? [] : design.Responses)
        {
            if (problem.Design.Responses[r].Declared is { } declared)
                responses[r] = responses[r] with { Ir = declared, Dispersion = WholeDispersion(r, declared) };
            else
                deviations.Add(Deviation(r));
            if (HasLostItsSpread(r, responses[r]))
            {
                warnings.Add(CorrelationProblems.NoOwnSpread(responses[r].Ir, design.Ir));
                var bare = IntervalEstimate.Bare(responses[r].Dispersion.Estimate.Value);
                responses[r] = responses[r] with { Dispersion = responses[r].Dispersion with { Estimate = bare } };
            }
        }

        double[] Values(double[] x) =>
            correlation.Components?.Values(x.AsSpan(correlation.Offset)) ?? correlation.Law.Values(correlation.Of(x));
        double[] values = Values(optimum.X);
        var moves = optimum.DeltaMethod(Values);
        var parameters = correlation.Law.Names.Map(
            (name, k) =>
                new ParameterFit(
                    name,
                    Estimate(name, values[k], moves.Row(k), isPositive: design.Ir.Kind == CorrelationKind.Exponential),
                    IsEstimated: true
                )
        );
        if (undetermined.Count > 0)
            warnings.Add(CorrelationProblems.Undetermined(design.Ir, undetermined));
        if (onBoundary.Count > 0)
            warnings.Add(CorrelationProblems.OnBoundary(design.Ir, onBoundary));
        return new CorrelationFit(design.Ir, design.Blocks, [.. design.Labels], [.. parameters], [.. deviations]);
    }

    /// <summary>
    /// Only the shape of the residuals tells a family's free λ from its row components. Where these take all, the search
    /// stops anywhere on the way to a λ of zero.
    /// </summary>
    private bool HasLostItsSpread(int response, ResponseFit fit)
    {
        var rows = problem.Responses[response];
        if (!rows.HasFreeDispersion || !rows.Ir.IsPlain)
            return false;
        var family = new FamilyParameters(fit.Dispersion.Estimate.Value, fit.Shape?.Estimate.Value ?? 0);
        var coefficients = new double[rows.CoefficientCount];
        (rows.Fixed.Basis.Triangle * fit.Fixed.Map(term => term.Estimate.Value)).CopyTo(rows.Fixed.Of(coefficients));
        double information = rows.Sweep(family, vectors: 0, products: false, tile =>
        {
            tile.SetLinearPredictor(coefficients);
            tile.SetDerivatives();
            tile.Totals[0] += Simd.Sum(tile.Information);
        }).Totals[0];
        return information / rows.Count * Math.Pow(correlation.Deviation(optimum.X, response), 2) > MaxSignal;
    }

    private ParameterFit Deviation(int response)
    {
        string name = problem.Responses[response].Ir.Name;
        double value = correlation.Deviation(optimum.X, response);
        if (!correlation.Components!.IsFree(response))
            return new ParameterFit(name, IntervalEstimate.Bare(value), IsEstimated: false);
        var moves = optimum.DeltaMethod(x => [correlation.Deviation(x, response)]);
        return new ParameterFit(name, Estimate($"sd {name}", value, moves.Values, isPositive: true), IsEstimated: true);
    }

    private ParameterFit WholeDispersion(int response, ResponseIr declared)
    {
        if (declared.Dispersion is { } given)
            return new ParameterFit("dispersion", IntervalEstimate.Bare(given), IsEstimated: false);
        double Whole(double[] x) =>
            Math.Pow(correlation.Deviation(x, response), 2) + problem.Responses[response].Ir.Dispersion!.Value;
        double[] moves = optimum.DeltaMethod(x => [Math.Log(Whole(x))]).Values;
        return new ParameterFit(
            "dispersion",
            Intervals.OnLogScale(Whole(optimum.X), Math.Sqrt(Simd.Dot(moves, moves))),
            IsEstimated: true
        );
    }

    private IntervalEstimate Estimate(string name, double value, ReadOnlySpan<double> moves, bool isPositive)
    {
        double error = Math.Sqrt(Simd.Dot(moves, moves));
        if (!isPositive && Math.Abs(value) > 1 - Near && 1 - Math.Abs(value) < 100 * error)
            onBoundary.Add(name);
        else if (optimum.IsUndetermined(moves) || !(error < Hopeless * (isPositive ? value : 1)))
            undetermined.Add(name);
        else
            return isPositive ? Intervals.OnLogScale(value, error / value) : OfCorrelation(value, error);
        return IntervalEstimate.Bare(value);
    }

    /// <summary>
    /// Fisher's z suits residuals that are seen, whose correlation is known better the nearer it is to one. That of a
    /// hidden component is not, and there z would stretch the interval over zero.
    /// </summary>
    private IntervalEstimate OfCorrelation(double value, double error) =>
        correlation.Design.Ir.IsMarkov
        || correlation.Components is null
        || correlation.Design.Responses.All(r => problem.Responses[r].Ir.IsQuadratic)
            ? Intervals.OfCorrelation(value, error)
            : new IntervalEstimate(
                value,
                error,
                Math.Max(-1, value - (Tails.Normal95 * error)),
                Math.Min(1, value + (Tails.Normal95 * error))
            );
}
