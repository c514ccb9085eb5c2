using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Adds a response's other predictors and its thresholds to its fit, and names the coefficients without bound.
/// </summary>
internal sealed class PredictorSummary(
    ResponseRows rows,
    ResponseEstimate own,
    Estimates estimates,
    List<Diagnostic> warnings
)
{
    /// <summary>
    /// A log or logit with such a standard error has run to its limit. The error is in units of the predictor, at the
    /// root mean square of the column.
    /// </summary>
    private const double Boundless = 20;

    /// <summary>So few extra zeros, expected in all the rows together, are none.</summary>
    private const double NoZeros = 0.01;

    private readonly Optimum optimum = estimates.Optimum;

    public ResponseFit AddTo(ResponseFit fit)
    {
        var coefficients = WithoutBoundless(null, fit.Fixed.Map(coefficient => coefficient), rows.Fixed.Basis, Beta);
        fit = fit with
        {
            Fixed = [.. coefficients],
            Censored = rows.Ir.IsCensored
                ? (rows.Covariates[0].AsSpan().Count(-1), rows.Covariates[0].AsSpan().Count(1))
                : default,
            Predictors = [.. rows.Predictors.Filter(predictor => !predictor.Ir.IsThreshold).Map(Describe)],
        };
        if (rows.Ir.Curve is { } curve)
            return fit with
            {
                Fixed = [],
                Covariance = [],
                Predictors = [new PredictorFit(curve.Name, "identity", fit.Fixed, fit.Covariance), .. fit.Predictors],
            };
        if (rows.Design.Thresholds is not { } thresholds)
            return fit;
        var contrasts = rows.Predictors.First(predictor => predictor.Ir.IsThreshold);
        double[] ThresholdsAt(double[] x) =>
            (thresholds.Contrasts * Own(x, contrasts)).Map(value => value - Beta(x)[0]);
        int[] slopes = Indices(rows.Fixed.Width)[1..];
        return fit with
        {
            Fixed = fit.Fixed[1..],
            Covariance = own.Covariance.Select(slopes, slopes).ToRows(),
            Thresholds = [.. Coefficients(Indices(thresholds.Count).Map(thresholds.Name), ThresholdsAt).Values],
        };
    }

    private double[] Beta(double[] x) =>
        own.FixedParameter is { } first ? rows.Fixed.Basis.ToUser * x.AsSpan(first, rows.Fixed.Width) : own.Fixed;

    private Span<double> Own(double[] x, PredictorRows predictor) =>
        x.AsSpan(own.PredictorParameter + predictor.First, predictor.Width);

    private PredictorFit Describe(PredictorRows predictor)
    {
        double[] At(double[] x) => predictor.Basis.ToUser * Own(x, predictor);
        var (values, covariance) = Coefficients(predictor.Terms.Map(term => term.Name), At);
        if (HasVanished(predictor))
        {
            warnings.Add(ResponseProblems.WithoutExtraZeros(rows.Ir, predictor.Ir));
            values = values.Map(Bare);
        }
        else
        {
            values = WithoutBoundless(predictor.Ir, values, predictor.Basis, At);
        }
        return new PredictorFit(predictor.Ir.Name, predictor.Ir.Scale, [.. values], covariance.ToRows());
    }

    private bool HasVanished(PredictorRows predictor)
    {
        if (predictor.Ir.Role != PredictorRole.ZeroInflation)
            return false;
        var logits = new double[rows.Count];
        predictor.Evaluate(optimum.X[own.PredictorParameter..], 0, logits);

        return logits.Sum(Math.Exp) < NoZeros;
    }

    private (Coefficient[] Values, Matrix Covariance) Coefficients(string[] names, Func<double[], double[]> at)
    {
        double[] values = at(optimum.X);
        var covariance = optimum.DeltaMethod(at).Gram();
        var coefficients = names.Map(
            (name, i) =>
            {
                double error = Math.Sqrt(covariance[i, i]);
                var estimate = new IntervalEstimate(
                    values[i],
                    error,
                    values[i] - (Tails.Normal95 * error),
                    values[i] + (Tails.Normal95 * error)
                );
                estimate = estimates.Profile?.Refine(
                    estimate,
                    x => at(x)[i],
                    double.NegativeInfinity,
                    double.PositiveInfinity
                )
                    ?? estimate;
                return new Coefficient(
                    name,
                    estimate,
                    double.PositiveInfinity,
                    Tails.TwoSided(values[i] / error, double.PositiveInfinity)
                );
            }
        );
        return (coefficients, covariance);
    }

    /// <param name="predictor">Null for η.</param>
    private Coefficient[] WithoutBoundless(
        PredictorIr? predictor,
        Coefficient[] coefficients,
        Basis basis,
        Func<double[], double[]> at
    )
    {
        var moves = optimum.DeltaMethod(at);
        bool isLogarithmic = predictor is null
            ? rows.Ir.Curve is null
                && rows.Ir.Family.Outcomes != OutcomeKind.Continuous
                && rows.Ir.Link.Range.IsWholeLine
            : !predictor.Range.IsWholeLine;

        // The intercept beside a covariate far from zero has a large error too, but our own coefficients then have
        // none.
        bool hasRunOff = (basis.Triangle * moves)
            .Gram()
            .Diagonal()
            .Where((variance, c) => Math.Sqrt(variance) * basis.Sizes[c] > Boundless / 2)
            .Any();
        bool IsBoundless(int i) =>
            optimum.IsUndetermined(moves.Row(i))
            || (
                isLogarithmic
                && coefficients[i].Estimate.StandardError * basis.Triangle[i, i] * basis.Sizes[i] > Boundless
                && hasRunOff
            );

        int[] boundless = Indices(coefficients.Length).Filter(IsBoundless);
        if (boundless.Length == 0 || optimum.UnconvergedParameter is not null)
            return coefficients;
        warnings.Add(ResponseProblems.NotDetermined(rows.Ir, predictor, boundless.Map(i => coefficients[i].Term)));
        return coefficients.Map((coefficient, i) => boundless.Contains(i) ? Bare(coefficient) : coefficient);
    }

    private static Coefficient Bare(Coefficient coefficient) =>
        coefficient with
        {
            Estimate = IntervalEstimate.Bare(coefficient.Estimate.Value),
            PValue = double.NaN,
        };
}
