using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>Newton's method for the mode of the components given the parameters.</summary>
internal sealed class Pirls(Problem problem, MixedModelEquations system)
{
    private const int MaxSteps = 200,
        MaxHalvings = 40;

    /// <summary>
    /// The determinant changes with the mode to first order, so the mode must be exact to about 1e-8 standard errors.
    /// </summary>
    private const double Tolerance = 1e-16,
        Small = 1e-7;

    /// <summary>What the system's factor was last made for.</summary>
    private (ParameterValues Setting, int Version)? factored;

    /// <summary>Leaves the factor of -h'' in the system. Null if h has no proper maximum.</summary>
    /// <param name="near">The mode at nearby parameters, or any linearisation.</param>
    public ConditionalModes? Find(ParameterValues parameters, ConditionalModes near)
    {
        var mode = Begin(parameters, near);
        double previous = double.PositiveInfinity;
        for (int step = 0; step < MaxSteps && double.IsFinite(mode.Value); step++)
        {
            bool proper = Factor(parameters, mode.Products);
            if (!proper && !Factor(parameters, Evaluate(parameters, mode.Unknowns, safeguarded: true).Products))
                return null;
            double[] slope = Simd.Subtract(system.Gather(mode.Scores, parameters.Lambdas), mode.Unknowns);
            double[] move = system.Factor.Solve(slope);
            double decrement = Simd.Dot(slope, move);
            if (decrement <= Tolerance * (1 + slope.Length) || (decrement < Small && decrement > previous / 2))
                return proper ? mode : null;

            ConditionalModes? better = null;
            for (int halvings = 0; halvings < MaxHalvings && better is null; halvings++)
            {
                var trial = Evaluate(
                    parameters,
                    Simd.Axpy(Math.ScaleB(1, -halvings), move, mode.Unknowns),
                    safeguarded: false
                );
                better =
                    trial.Value >= mode.Value - (1e-13 * Math.Abs(mode.Value))
                    || (decrement < Small && double.IsFinite(trial.Value))
                        ? trial
                        : null;
            }
            if (better is null)
                return null;
            mode = better;
            previous = decrement;
        }
        return null;
    }

    /// <summary>Puts Λ'CΛ + I in the system.</summary>
    public void Assemble(ParameterValues parameters, double[][] products, double[]? scales = null)
    {
        system.Assemble(products, parameters.Lambdas, scales);
        for (int slot = 0; slot < parameters.Lambdas.Length; slot++)
            system.AddPrecisions(slot);
    }

    /// <summary>A linear normal model's Hessian depends on neither β nor u, so its factor often serves again.</summary>
    public bool Factor(ParameterValues parameters, double[][] products, double[]? scales = null)
    {
        if (
            problem.IsLinearNormal
            && factored is var (earlier, version)
            && version == system.Factor.Version
            && earlier.HasVariancesOf(parameters)
        )
            return true;
        Assemble(parameters, products, scales);
        bool proper = system.Factor.Factor();
        factored = proper ? (parameters, system.Factor.Version) : null;
        return proper;
    }

    /// <summary>X'V⁻¹X of a linear normal model: X'WX less what the components take from it.</summary>
    public Matrix FixedInformation(ParameterValues parameters, ConditionalModes mode)
    {
        double[][] products = problem.Responses.Map(
            (rows, r) => Linearisation.At(rows, mode.Models[r].Centre, parameters.Families[r]).Products
        );
        Factor(parameters, products);
        double[][] lines = problem
            .Responses.Map(
                (own, response) =>
                    Indices(own.Fixed.Width)
                        .Map(column =>
                        {
                            double[][] columnProducts = problem.Responses.Map(rows =>
                                new double[rows.CoefficientCount]
                            );
                            columnProducts[response][own.Fixed.Offset + column] = 1;
                            columnProducts[response] = own.Multiply(products[response], columnProducts[response]);
                            double[][] taken = system.Scatter(
                                system.Factor.Solve(system.Gather(columnProducts, parameters.Lambdas)),
                                parameters.Lambdas
                            );
                            return problem
                                .Responses.Map(
                                    (rows, r) =>
                                        Simd.Subtract(
                                            rows.Fixed.Of(columnProducts[r]),
                                            rows.Fixed.Of(rows.Multiply(products[r], taken[r]))
                                        )
                                )
                                .Flatten();
                        })
            )
            .Flatten();
        return new Matrix(lines.Length, lines.Length, lines.Flatten());
    }

    /// <summary>
    /// The mode of the nearby quadratic model costs no pass, and is exact to second order. After a long leap safer
    /// guesses compete.
    /// </summary>
    private ConditionalModes Begin(ParameterValues parameters, ConditionalModes near)
    {
        double[] scales = near.Models.Map((model, r) => model.Family.Dispersion / parameters.Families[r].Dispersion);
        double[][] targets = near.Models.Map(
            (model, r) =>
                Simd.Scaled(
                    scales[r],
                    Simd.Add(
                        model.Score,
                        problem.Responses[r].Multiply(model.Products, Simd.Subtract(model.Centre, parameters.Fixed[r]))
                    )
                )
        );
        var best = Factor(parameters, near.Products, scales)
            ? Evaluate(parameters, system.Factor.Solve(system.Gather(targets, parameters.Lambdas)), safeguarded: false)
            : null;
        if (best is not null && best.Value >= near.Value - Math.Abs(near.Value) - problem.Observations)
            return best;
        foreach (double[] guess in new[] { near.Unknowns, new double[near.Unknowns.Length] })
        {
            var trial = Evaluate(parameters, guess, safeguarded: false);
            best = best is null || !(best.Value >= trial.Value || double.IsNaN(trial.Value)) ? trial : best;
        }
        return best!;
    }

    private ConditionalModes Evaluate(ParameterValues parameters, double[] unknowns, bool safeguarded)
    {
        double[][] coefficients = system.Scatter(unknowns, parameters.Lambdas);
        double value = -Simd.Dot(unknowns, unknowns) / 2;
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
                        Simd.RaiseTo(tile.Curvature, tile.Information);
                    tile.Totals[0] += Simd.Sum(tile.Value);
                    tile.AddScores(tile.Score);
                    tile.AddCrossProducts(tile.Curvature, withFixedBlock: false);
                });
            value += sums.Totals[0];
            models.Add(new Linearisation(own, sums.Vectors[0], sums.Products, 0, parameters.Families[r]));
        }
        return new ConditionalModes(unknowns, models.MoveToImmutable(), value);
    }
}
