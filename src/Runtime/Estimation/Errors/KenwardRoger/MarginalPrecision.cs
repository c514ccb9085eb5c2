using CondInf.Model.Diagnostics;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// V⁻¹ of a Gaussian model, on vectors Mθ that are given by their coefficients: V⁻¹Mθ = WM(θ - ΛH⁻¹Λ'Cθ).
/// </summary>
internal sealed class MarginalPrecision
{
    private readonly Problem problem;
    private readonly Matrix[] lambdas;
    private readonly double[][] products;
    private readonly MixedModelEquations equations;
    private readonly IFactor factor;

    public MarginalPrecision(Problem problem, FittedPoint point)
    {
        this.problem = problem;
        lambdas = point.Lambdas;
        products = problem.Responses.Map((rows, r) => Linearisation.At(rows, point.Fixed(r), point.Family(r)).Products);
        equations = problem.Equations(withFixed: false);
        var hessian = equations.Assemble(products, lambdas);
        problem.Components.AddPrecision(hessian, equations.Unknowns);
        factor = equations.Solver.Factor(hessian)
            ?? throw new DiagnosticException(FitErrors.Breakdown("`se = kenward_roger`"));
    }

    public static double Dot(double[][] left, double[][] right)
    {
        double sum = 0;
        for (int r = 0; r < left.Length; r++)
            sum += Simd.Dot(left[r], right[r]);
        return sum;
    }

    public static double[][] Subtract(double[][] left, double[][] right) =>
        left.Map((own, r) => Simd.Subtract(own, right[r]));

    /// <summary>Cθ = M'WMθ</summary>
    public double[][] Products(double[][] coefficients) =>
        problem.Responses.Map((rows, r) => rows.Multiply(products[r], coefficients[r]));

    /// <summary>ΛH⁻¹Λ's: the b that some scores predict.</summary>
    public double[][] Predict(double[][] scores) =>
        equations.Scatter(factor.Solve(equations.Gather(scores, lambdas)), lambdas);

    /// <summary>The t with V⁻¹Mθ = WMt.</summary>
    public double[][] Residual(double[][] coefficients) => Subtract(coefficients, Predict(Products(coefficients)));

    /// <summary>M'V⁻¹Mθ</summary>
    public double[][] Times(double[][] coefficients) => Products(Residual(coefficients));
}
