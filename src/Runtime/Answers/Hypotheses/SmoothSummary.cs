using CondInf.Model.Diagnostics;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>Each curve's shape, effective degrees of freedom and test.</summary>
/// <remarks>Derived in docs/mathematics.md#penalised-curves.</remarks>
internal sealed class SmoothSummary(FittedState solution, SmoothCoefficients coefficients)
{
    private const int Points = 101;

    /// <summary>A bend of this size in a logit or a log leaves a chance of one in a billion.</summary>
    private const double Runaway = 20;

    /// <summary>The share of its penalised degrees of freedom above which a curve is held back by its knots.</summary>
    private const double NearlyAll = 0.95;

    public static Fit AddTo(Fit fit, FittedState solution)
    {
        if (solution.Problem.Components.Smooths.Length == 0)
            return fit;
        var summary = new SmoothSummary(solution, solution.Smooths);
        List<Diagnostic> warnings = [];
        ResponseFit[] responses = fit.Responses.Map(
            (response, r) =>
                response with
                {
                    Smooths = [.. solution.Smooths.SmoothsOf(r).Map(curve => summary.Describe(curve, warnings))],
                }
        );
        return fit with { Responses = [.. responses], Warnings = [.. fit.Warnings, .. warnings] };
    }

    private bool Separates(ClusterModel curve)
    {
        int response = curve.Design.Smooth!.Response;
        var rows = solution.Problem.Responses[response];
        if (rows.Ir.Family.Support is { IncludesLow: false, IncludesHigh: false } || !rows.Ir.Link.Range.IsWholeLine)
            return false;
        var bend = new double[rows.Count];
        solution.AddComponents(
            response,
            curve.Index,
            solution.Reported.Unknowns[curve.Index],
            bend,
            RowSet.All(rows.Count)
        );
        return Array.Exists(bend, value => Math.Abs(value) > Runaway);
    }

    private SmoothFit Describe(ClusterModel curve, List<Diagnostic> warnings)
    {
        var design = curve.Design.Smooth!;
        var rows = solution.Problem.Responses[design.Response];
        var estimate = solution.Estimates.Responses[design.Response];
        var basis = rows.Fixed.Basis;
        int[] kept = design.Straight.Map(column => Array.IndexOf(basis.Kept, column));
        int[] straight = kept.Filter(k => k >= 0);
        int[] own = Indices(curve.Unknowns).Map(k => coefficients.Start(curve) + k);

        // The curve's own parameters are the user's coefficients of its straight part, and its u.
        int count = straight.Length + own.Length;
        var toOwn = new Matrix(count, coefficients.Count);
        var fromOwn = new Matrix(count, coefficients.Count);
        int first = coefficients.First(design.Response);
        for (int j = 0; j < straight.Length; j++)
        {
            basis.ToUser.Row(straight[j]).CopyTo(toOwn.Row(j)[first..]);
            basis.Triangle.Transposed().Row(straight[j]).CopyTo(fromOwn.Row(j)[first..]);
        }
        var information = coefficients.Information.Copy();
        for (int j = 0; j < own.Length; j++)
        {
            toOwn[straight.Length + j, own[j]] = fromOwn[straight.Length + j, own[j]] = 1;
            information[own[j], own[j]] -= 1;
        }
        double[] values = [.. straight.Map(k => estimate.Fixed[k]), .. solution.Reported.Unknowns[curve.Index].Values];
        var covariance = toOwn.Sandwich(coefficients.Covariance.Covariance).Symmetrised();

        // F = I - VS takes the unpenalised estimates to the penalised. These are its parts of tr F and tr(2F - F²).
        var inverse = coefficients.Inverse;
        double freedom = count - own.Sum(u => inverse[u, u]);
        double rank = count - own.Sum(u => coefficients.Penalised.Sum(other => inverse[u, other] * inverse[u, other]));
        if (Separates(curve))
            warnings.Add(
                SmoothProblems.Separates.At(
                    curve.Ir.Span,
                    $"the smooth {Phrases.Quote(design.Name)} fits some rows of `{rows.Ir.Name}` with certainty, so its band and its test cannot be trusted",
                    "leave out the range in which the response never changes, or test the smooth with `cimc compare`"
                )
            );
        if (design.CouldGrow && freedom - straight.Length > NearlyAll * own.Length)
            warnings.Add(SmoothProblems.AtLimit(rows.Ir, curve.Ir.Span, design.Name, freedom, design.Knots));

        double denominator = coefficients
            .SlopesOf(curve)
            .Select(k => coefficients.Covariance.DegreesOfFreedom(coefficients.Contrast(design.Response, k)))
            .DefaultIfEmpty(double.PositiveInfinity)
            .Min();
        var (f, numerator, p) = FractionalWald.Test(
            values,
            covariance,
            fromOwn.Sandwich(information).Symmetrised(),
            rank,
            denominator
        );

        var toSpline = Matrix.BlockDiagonal([
            Matrix.Of(kept.Length, straight.Length, (i, j) => kept[i] == straight[j] ? 1 : 0),
            coefficients.ToUser(curve),
        ]);
        double[] grid = Indices(Points).Map(i => double.Lerp(design.Low, design.High, i / (Points - 1.0)));
        var functions = new Matrix(toSpline.Rows, Points, design.Spline.Apply(grid).Flatten()).Transposed() * toSpline;
        double reach = Tails.Quantile95(denominator);
        SmoothPoint Point(double x, int i)
        {
            double value = Simd.Dot(functions.Row(i), values);
            double error = Math.Sqrt(Math.Max(0, Simd.Dot(functions.Row(i), covariance * functions.Row(i))));
            return new SmoothPoint(
                x,
                new IntervalEstimate(value, error, value - (reach * error), value + (reach * error))
            );
        }
        var test = new SmoothTest(
            rows.Ir.Name,
            design.Name,
            Math.Max(freedom, straight.Length),
            f,
            numerator,
            denominator,
            p
        );
        return new SmoothFit(design.Variable, design.Knots, test, [.. grid.Map(Point)])
        {
            Components = [.. curve.UserLambda(solution.Estimates.Optimum.X) * values.AsSpan(straight.Length)],
        };
    }
}
