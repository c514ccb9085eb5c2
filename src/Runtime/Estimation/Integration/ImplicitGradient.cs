using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The part of the gradient that comes from the movement of the mode û and of its Hessian H: the derivative of a'û +
/// tr(KH). Laplace's approximation has a = 0 and K = -½H⁻¹. For adaptive quadrature both come from the nodes.
/// </summary>
/// <remarks>Derived in docs/mathematics.md#laplace.</remarks>
internal sealed class ImplicitGradient(Problem problem, MixedModelEquations system, ParameterLayout layout)
{
    /// <summary>Adds the whole gradient of h(û) - ½ log |H|.</summary>
    public void AddLaplace(
        ParameterValues parameters,
        ConditionalModes mode,
        IFactor factor,
        LikelihoodGradient gradient
    )
    {
        // The slope of h is zero but for rounding. Carrying it cancels the same rounding in X'u, which sharp levels
        // would magnify.
        double[] slope = Simd.Subtract(
            system.Gather(mode.Scores, parameters.Lambdas),
            problem.Components.PrecisionTimes(mode.Unknowns, system.Unknowns)
        );
        Add(parameters, mode, factor, slope, -0.5, factor.SelectedInverse(), gradient, withValues: true);
        system.AddOuter(gradient.ByLambda, 1, mode.Scores, mode.Unknowns);
        for (int r = 0; r < mode.Models.Length; r++)
            gradient.AddByCoefficient(r, mode.Models[r].Score);
    }

    /// <param name="byHessian">K over <paramref name="scale"/>.</param>
    /// <param name="withValues">
    /// Also adds the rows' own derivatives in λ and the shape, which the same kernel call gives.
    /// </param>
    public void Add(
        ParameterValues parameters,
        ConditionalModes mode,
        IFactor factor,
        double[] byMode,
        double scale,
        BlockMatrix byHessian,
        LikelihoodGradient gradient,
        bool withValues = false
    )
    {
        int responses = problem.Responses.Length;
        var projections = new double[responses][][];
        var blocks = new double[responses][];
        for (int r = 0; r < responses; r++)
        {
            system.Trace(byHessian, r, mode.Models[r].Products, parameters.Lambdas, scale, gradient.ByLambda);
            blocks[r] = system.Expand(byHessian, r, parameters.Lambdas);
            Simd.Scale(blocks[r], scale);
            projections[r] = Pass(r, mode, blocks[r], gradient, withValues);
        }

        // H dû is the change of the slope of h at fixed u, so one solve serves every parameter.
        double[] adjoint = factor.Solve(
            Simd.Add(byMode, system.Gather(projections.Map(own => own[0]), parameters.Lambdas))
        );
        double[][] shifts = system.Scatter(adjoint, parameters.Lambdas);
        double[][] byPredictor = new double[responses][];
        for (int r = 0; r < responses; r++)
        {
            var rows = problem.Responses[r];
            byPredictor[r] = Simd.Subtract(projections[r][0], rows.Multiply(mode.Models[r].Products, shifts[r]));
            gradient.AddByCoefficient(r, byPredictor[r]);
            for (int n = 0; n < layout.Nuisances[r].Length; n++)
                gradient.Direct[layout.Nuisances[r][n].Index] += Simd.Dot(shifts[r], projections[r][1 + n]);
            if (rows.PredictorCoefficients > 0)
                Simd.AddScaled(
                    layout.Predictors(gradient.Direct, r),
                    1,
                    ByOtherPredictors(rows, mode.Models[r], blocks[r], shifts[r], withValues)
                );
        }
        system.AddOuter(gradient.ByLambda, 1, byPredictor, mode.Unknowns);
        system.AddOuter(gradient.ByLambda, 1, mode.Scores, adjoint);
    }

    /// <summary>With κ = z'ΛKΛ'z, it projects κ ∂c/∂η, and then ∂u/∂φ for each parameter φ of the family.</summary>
    private double[][] Pass(
        int response,
        ConditionalModes mode,
        double[] blocks,
        LikelihoodGradient gradient,
        bool withValues
    )
    {
        var rows = problem.Responses[response];
        var model = mode.Models[response];
        var nuisances = layout.Nuisances[response];
        var sums = rows.Sweep(model.Family, vectors: 1 + nuisances.Length, products: false, tile =>
        {
            tile.SetLinearPredictor(model.Centre);
            tile.SetLeverages(blocks, withFixed: false);
            for (int slot = 0; slot < rows.Slots.Length; slot++)
            {
                if (rows.Ir.IsPlain)
                    rows.Kernel.Slopes(tile.Rows, tile.Curvature, tile.InformationSlope);
                else
                    rows.Kernel.ByPredictor(tile.Rows, rows.Slots[slot], tile.Value, tile.Scores, tile.Curvatures);
                tile.Contract(tile.CurvatureSlope);
                tile.AddScores(tile.CurvatureSlope, slot: slot);
            }
            for (int n = 0; n < nuisances.Length; n++)
            {
                rows.Kernel.Sensitivity(tile.Rows, nuisances[n].Kind, tile.Value, tile.Scores, tile.Curvatures);
                tile.Totals[n] += tile.SumOfContractions() + (withValues ? Simd.Sum(tile.Value) : 0);
                tile.AddAllScores(1 + n);
            }
        });
        for (int n = 0; n < nuisances.Length; n++)
            gradient.Direct[nuisances[n].Index] += sums.Totals[n];
        return sums.Vectors;
    }

    /// <summary>
    /// Each predictor beside η moves a row's value, its curvatures, and through its scores the mode. The last needs the
    /// adjoint's shift of each row, and so a pass of its own.
    /// </summary>
    private static double[] ByOtherPredictors(
        ResponseRows rows,
        Linearisation model,
        double[] blocks,
        double[] shifts,
        bool withValues
    ) => rows.Sweep(model.Family, vectors: 0, products: false, totals: rows.PredictorCoefficients, pass: tile =>
        {
            tile.SetLinearPredictor(model.Centre);
            tile.SetLeverages(blocks, withFixed: false);
            tile.SetShifts(shifts);
            Span<double> slope = tile.CurvatureSlope;
            for (int k = 0; k < rows.Predictors.Length; k++)
            {
                rows.Kernel.ByPredictor(tile.Rows, 1 + k, tile.Value, tile.Scores, tile.Curvatures);
                tile.Contract(slope);
                tile.AddShiftedScores(slope);
                if (withValues)
                    Simd.AddScaled(slope, 1, tile.Value);
                rows.Predictors[k].AddScores(slope, tile.Start, tile.Totals);
            }
        }).Totals;
}
