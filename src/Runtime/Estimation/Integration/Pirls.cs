using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Penalised iteratively reweighted least squares: Newton's method for the mode of u given the parameters.
/// </summary>
internal sealed class Pirls(Problem problem, MixedModelEquations system)
{
    private const int MaxSteps = 200,
        MaxHalvings = 40;

    /// <summary>
    /// The determinant changes with the mode to first order, so the mode must be exact to about 1e-8 standard errors.
    /// </summary>
    private const double Tolerance = 1e-16,
        Small = 1e-7;

    private (ParameterValues Parameters, IFactor Factor)? last;

    /// <summary>The mode with the factor of H = -h'' there. Null if h has no proper maximum.</summary>
    /// <param name="near">The mode at nearby parameters, or any linearisation.</param>
    public (ConditionalModes Modes, IFactor Factor)? Find(ParameterValues parameters, ConditionalModes near)
    {
        var mode = Begin(parameters, near);
        double previous = double.PositiveInfinity;
        for (int step = 0; step < MaxSteps && double.IsFinite(mode.Value); step++)
        {
            var exact = Factor(parameters, mode.Products);
            var factor = exact ?? Factor(parameters, Evaluate(parameters, mode.Unknowns, safeguarded: true).Products);
            if (factor is null)
                return null;

            double[] slope = Slope(parameters, mode);
            double[] move = factor.Solve(slope);
            double decrement = Simd.Dot(slope, move);
            bool stalled = decrement < Small && decrement > previous / 2;
            if (decrement <= Tolerance * (1 + slope.Length) || stalled)
                return exact is null ? null : (mode, exact);

            if (HalveUntilBetter(parameters, mode, move, isTiny: decrement < Small) is not { } better)
                return null;
            mode = better;
            previous = decrement;
        }
        return null;
    }

    /// <summary>h'(u) = Λ'Z's - Qu, for the rows' scores s.</summary>
    private double[] Slope(ParameterValues parameters, ConditionalModes mode) =>
        Simd.Subtract(
            system.Gather(mode.Scores, parameters.Lambdas),
            problem.Components.PrecisionTimes(mode.Unknowns, system.Unknowns)
        );

    /// <summary>
    /// Factors H = Λ'CΛ + Q. That of a linear normal model depends on neither β nor u, so it often serves again.
    /// </summary>
    public IFactor? Factor(ParameterValues parameters, double[][] products, double[]? scales = null)
    {
        if (
            problem.IsLinearNormal
            && last is { Factor.HasEnded: false } known
            && known.Parameters.HasVariancesOf(parameters)
        )
            return known.Factor;
        var hessian = system.Assemble(products, parameters.Lambdas, scales);
        problem.Components.AddPrecision(hessian, system.Unknowns);
        var factor = system.Solver.Factor(hessian);
        last = factor is null ? null : (parameters, factor);
        return factor;
    }

    /// <param name="isTiny">The gain is below rounding, so any finite value will do.</param>
    private ConditionalModes? HalveUntilBetter(
        ParameterValues parameters,
        ConditionalModes mode,
        double[] move,
        bool isTiny
    )
    {
        for (int halvings = 0; halvings < MaxHalvings; halvings++)
        {
            var trial = Evaluate(
                parameters,
                Simd.Axpy(Math.ScaleB(1, -halvings), move, mode.Unknowns),
                safeguarded: false
            );
            if (trial.Value >= mode.Value - (1e-13 * Math.Abs(mode.Value)) || (isTiny && double.IsFinite(trial.Value)))
                return trial;
        }
        return null;
    }

    /// <summary>
    /// The mode of the nearby quadratic model costs no pass, and is exact to second order. After a long leap safer
    /// guesses compete.
    /// </summary>
    private ConditionalModes Begin(ParameterValues parameters, ConditionalModes near)
    {
        double[] scales = near.Models.Map((model, r) => model.Family.Dispersion / parameters.Families[r].Dispersion);
        double[][] targets = new double[scales.Length][];
        for (int r = 0; r < targets.Length; r++)
        {
            var model = near.Models[r];
            double[] fitted = problem
                .Responses[r]
                .Multiply(model.Products, Simd.Subtract(model.Centre, parameters.Fixed[r]));
            targets[r] = Simd.Scaled(scales[r], Simd.Add(model.Score, fitted));
        }
        ConditionalModes? best = null;
        if (Factor(parameters, near.Products, scales) is { } factor)
            best = Evaluate(parameters, factor.Solve(system.Gather(targets, parameters.Lambdas)), safeguarded: false);
        if (best is not null && best.Value >= near.Value - Math.Abs(near.Value) - problem.Observations)
            return best;
        foreach (double[] guess in new[] { near.Unknowns, new double[near.Unknowns.Length] })
        {
            var trial = Evaluate(parameters, guess, safeguarded: false);
            if (best is null || !(best.Value >= trial.Value || double.IsNaN(trial.Value)))
                best = trial;
        }
        return best!;
    }

    private ConditionalModes Evaluate(ParameterValues parameters, double[] unknowns, bool safeguarded)
    {
        double[][] coefficients = system.Scatter(unknowns, parameters.Lambdas);
        double value = -Simd.Dot(unknowns, problem.Components.PrecisionTimes(unknowns, system.Unknowns)) / 2;
        var models = ImmutableArray.CreateBuilder<Linearisation>(coefficients.Length);
        for (int r = 0; r < coefficients.Length; r++)
        {
            double[] own = coefficients[r];
            Simd.AddScaled(own, 1, parameters.Fixed[r]);
            var sums = problem
                .Responses[r]
                .Sweep(parameters.Families[r], vectors: 1, products: true, tile =>
                {
                    tile.SetLinearPredictor(own);
                    tile.SetDerivatives();
                    if (safeguarded)
                        tile.UseInformation(isFloor: true);
                    tile.Totals[0] += Simd.Sum(tile.Value);
                    tile.AddAllScores();
                    tile.AddCurvatures(withFixedBlock: false);
                });
            value += sums.Totals[0];
            models.Add(new Linearisation(own, sums.Vectors[0], sums.Products, 0, parameters.Families[r]));
        }
        return new ConditionalModes(unknowns, models.MoveToImmutable(), value);
    }
}
