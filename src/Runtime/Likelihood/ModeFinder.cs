using CondInf.Runtime.Numerics;
using CondInf.Runtime.Solver;
using CondInf.Runtime.Working;

namespace CondInf.Runtime.Likelihood;

/// <summary>Newton's method for the mode of the components given the parameters.</summary>
internal sealed class ModeFinder(Problem problem, MixedSystem system)
{
    private const int MostSteps = 200, MostHalvings = 40;

    /// <summary>The determinant changes with the mode to first order, so the mode must be exact to about 1e-8 standard errors.</summary>
    private const double Tolerance = 1e-16, Small = 1e-7;

    /// <summary>What the system's factor was last made for.</summary>
    private (Setting Setting, int Version)? factored;

    /// <summary>Leaves the factor of -h'' in the system. Null if h has no proper maximum.</summary>
    /// <param name="near">The mode at nearby parameters, or any linearisation.</param>
    public Mode? Find(Setting setting, Mode near)
    {
        var mode = Begin(setting, near);
        double previous = double.PositiveInfinity;
        for (int step = 0; step < MostSteps && double.IsFinite(mode.Value); step++)
        {
            bool proper = Factor(setting, mode.Products);
            if (!proper && !Factor(setting, Evaluate(setting, mode.Unknowns, cautious: true).Products))
                return null;
            double[] slope = Simd.Sum(system.Gather(mode.Scores, setting.Loadings), -1, mode.Unknowns), move = system.Factor.Solve(slope);
            double decrement = Simd.Dot(slope, move);
            if (decrement <= Tolerance * (1 + slope.Length) || (decrement < Small && decrement > previous / 2))
                return proper ? mode : null;

            Mode? better = null;
            for (int halvings = 0; halvings < MostHalvings && better is null; halvings++)
            {
                var trial = Evaluate(setting, Simd.Sum(mode.Unknowns, Math.ScaleB(1, -halvings), move), cautious: false);
                better = trial.Value >= mode.Value - (1e-13 * Math.Abs(mode.Value)) || (decrement < Small && double.IsFinite(trial.Value)) ? trial : null;
            }
            if (better is null)
                return null;
            (mode, previous) = (better, decrement);
        }
        return null;
    }

    /// <summary>Puts Λ'CΛ + I in the system.</summary>
    public void Assemble(Setting setting, double[][] products, double[]? scales = null)
    {
        system.Assemble(products, setting.Loadings, scales);
        for (int slot = 0; slot < setting.Loadings.Length; slot++)
            system.AddPrecisions(slot);
    }

    /// <summary>A linear normal model's Hessian depends on neither β nor u, so its factor often serves again.</summary>
    public bool Factor(Setting setting, double[][] products, double[]? scales = null)
    {
        if (problem.IsLinearNormal && factored is var (earlier, version) && version == system.Factor.Version && earlier.HasVariancesOf(setting))
            return true;
        Assemble(setting, products, scales);
        bool proper = system.Factor.Factor();
        factored = proper ? (setting, system.Factor.Version) : null;
        return proper;
    }

    /// <summary>X'V⁻¹X of a linear normal model: X'WX less what the components take from it.</summary>
    public Matrix FixedInformation(Setting setting, Mode mode)
    {
        double[][] products = problem.Responses.Map((rows, r) => Linearisation.At(rows, mode.Models[r].Centre, setting.Families[r]).Products);
        Factor(setting, products);
        double[][] lines = problem.Responses.Map((own, response) => Indices(own.Fixed.Width).Map(column =>
        {
            double[][] pulls = problem.Responses.Map(rows => new double[rows.CoefficientCount]);
            pulls[response][own.Fixed.Offset + column] = 1;
            pulls[response] = own.Multiply(products[response], pulls[response]);
            double[][] taken = system.Scatter(system.Factor.Solve(system.Gather(pulls, setting.Loadings)), setting.Loadings);
            return problem.Responses.Map((rows, r) => Simd.Sum(rows.Fixed.Of(pulls[r]), -1, rows.Fixed.Of(rows.Multiply(products[r], taken[r])))).Flatten();
        })).Flatten();
        return new Matrix(lines.Length, lines.Length, lines.Flatten());
    }

    /// <summary>The mode of the nearby quadratic model costs no pass, and is exact to second order. After a long leap safer guesses compete.</summary>
    private Mode Begin(Setting setting, Mode near)
    {
        double[] scales = near.Models.Map((model, r) => model.Family.Dispersion / setting.Families[r].Dispersion);
        double[][] targets = near.Models.Map((model, r) =>
            Simd.Scaled(scales[r], Simd.Sum(model.Score, 1, problem.Responses[r].Multiply(model.Products, Simd.Sum(model.Centre, -1, setting.Fixed[r])))));
        var best = Factor(setting, near.Products, scales) ? Evaluate(setting, system.Factor.Solve(system.Gather(targets, setting.Loadings)), cautious: false) : null;
        if (best is not null && best.Value >= near.Value - Math.Abs(near.Value) - problem.Observations)
            return best;
        foreach (double[] guess in new[] { near.Unknowns, new double[near.Unknowns.Length] })
        {
            var trial = Evaluate(setting, guess, cautious: false);
            best = best is null || !(best.Value >= trial.Value || double.IsNaN(trial.Value)) ? trial : best;
        }
        return best!;
    }

    private Mode Evaluate(Setting setting, double[] unknowns, bool cautious)
    {
        double[][] coefficients = system.Scatter(unknowns, setting.Loadings);
        double value = -Simd.Dot(unknowns, unknowns) / 2;
        var models = ImmutableArray.CreateBuilder<Linearisation>(coefficients.Length);
        for (int r = 0; r < coefficients.Length; r++)
        {
            double[] own = coefficients[r];
            Simd.AddScaled(own, 1, setting.Fixed[r]);
            var sums = problem.Responses[r].Sweep(setting.Families[r], vectors: 1, products: true, tile =>
            {
                tile.Predict(own);
                tile.Newton();
                if (cautious)
                    Simd.RaiseTo(tile.Curvature, tile.Information);
                tile.Totals[0] += Simd.Total(tile.Value);
                tile.Project(tile.Score);
                tile.Cross(tile.Curvature, withFixedBlock: false);
            });
            value += sums.Totals[0];
            models.Add(new Linearisation(own, sums.Vectors[0], sums.Products, 0, setting.Families[r]));
        }
        return new Mode(unknowns, models.MoveToImmutable(), value);
    }
}
