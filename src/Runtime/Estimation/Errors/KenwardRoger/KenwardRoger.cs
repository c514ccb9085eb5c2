using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Φ + 2Φ Σᵢⱼ Wᵢⱼ (Qᵢⱼ - PᵢΦPⱼ) Φ, which allows for the error of the estimated variances. The columns of X are whitened
/// first, so that Φ = I.
/// </summary>
/// <remarks>Derived in docs/mathematics.md#kenward-and-rogers-adjustment.</remarks>
internal sealed class KenwardRoger
{
    /// <summary>REML has no information on a direction that keeps less than this share of the likelihood's.</summary>
    private const double Uninformed = 1e-9;

    private readonly Problem problem;
    private readonly MethodIr method;
    private readonly MarginalPrecision precision;
    private readonly VarianceDirections directions;

    /// <summary>R with Φ = RR'.</summary>
    private readonly Matrix root;

    /// <summary>For each whitened column x, the t with V⁻¹x = WMt, and Ct.</summary>
    private readonly double[][][] residuals,
        scores;

    private KenwardRoger(Problem problem, Estimates estimates)
    {
        this.problem = problem;
        method = estimates.Method;
        var point = new FittedPoint(problem, estimates);
        precision = new MarginalPrecision(problem, point);
        directions = new VarianceDirections(problem, point);

        int count = FittedPoint.FirstFixed(problem, problem.Responses.Length);
        var unit = Matrix.Identity(count);
        double[][] information = Indices(count).Map(a => FixedPart(precision.Times(Column(unit, a))));
        root = new Matrix(count, count, information.Flatten()).Symmetrised().Cholesky().TriangularInverse();
        residuals = Indices(count).Map(a => precision.Residual(Column(root, a)));
        scores = residuals.Map(precision.Products);
    }

    private int Count => root.Rows;

    public static CoefficientCovariance Of(Problem problem, Estimates estimates) =>
        new KenwardRoger(problem, estimates).Adjust();

    private CoefficientCovariance Adjust()
    {
        var adjusted = Matrix.Identity(Count);
        List<Matrix> moves = [];
        foreach (double[] axis in Axes())
        {
            double[][][] changed = Changed(axis);
            var p = Products(scores, changed);
            adjusted.Add(2, Products(changed.Map(precision.Times), changed) - (p * p));
            moves.Add(root.Sandwich(p));
        }
        return new CoefficientCovariance(root.Sandwich(adjusted).Symmetrised(), [])
        {
            KenwardRoger = new KenwardRogerFreedom(root.Gram(), [.. moves]),
        };
    }

    /// <summary>Combinations w of the directions with Σ ww' = W, the inverse of REML's expected information.</summary>
    private List<double[]> Axes()
    {
        int count = directions.Count;
        var unit = Matrix.Identity(count);
        var traces = new PrecisionTraces(problem, precision, directions).Compute();
        Matrix[] p = Indices(count).Map(i => Products(scores, Changed([.. unit.Row(i)])));
        var twice = traces + Matrix.Of(count, count, (i, j) => Simd.Dot(p[i].Values, p[j].Values));
        for (int a = 0; a < Count; a++)
        {
            double[][][] changed = Indices(count).Map(i => directions.Times(unit.Row(i), residuals[a], scores[a]));
            twice.Add(-2, Products(changed.Map(precision.Times), changed));
        }

        double[] scales = traces.Diagonal().Map(trace => trace > 0 ? 1 / Math.Sqrt(trace) : 0);
        var (values, vectors) = Matrix.Of(count, count, (i, j) => twice[i, j] * scales[i] * scales[j]).Eigen();
        List<double[]> axes = [];
        for (int k = 0; k < count; k++)
        {
            double[] axis = scales.Map((scale, i) => scale * vectors[k, i]);
            if (values[k] > Uninformed)
                axes.Add(Simd.Scaled(Math.Sqrt(2 / values[k]), axis));
            else
                RequireIdle(axis);
        }
        return axes;
    }

    /// <summary>A direction without information may be left out only if Φ does not depend on it.</summary>
    private void RequireIdle(double[] axis)
    {
        double[] move = Products(scores, Changed(axis)).Values;
        if (!(Simd.Dot(move, move) < 1e-6))
            throw new DiagnosticException(
                StandardErrorProblems.Undetermined(
                    method,
                    "the fixed terms leave no information on a variance that their errors depend on",
                    "drop the fixed terms that use up a cluster's levels, or drop that cluster"
                )
            );
    }

    /// <summary>G V⁻¹x for each column, where G is a combination of the directions.</summary>
    private double[][][] Changed(double[] weights) =>
        Indices(Count).Map(a => directions.Times(weights, residuals[a], scores[a]));

    private static Matrix Products(double[][][] left, double[][][] right) =>
        Matrix.Of(left.Length, right.Length, (a, b) => MarginalPrecision.Dot(left[a], right[b])).Symmetrised();

    /// <summary>The coefficients whose stacked β is a column of a matrix, with no b.</summary>
    private double[][] Column(Matrix matrix, int column)
    {
        double[][] coefficients = LevelProducts.Zeros(problem);
        int next = 0;
        for (int r = 0; r < coefficients.Length; r++)
        {
            foreach (ref double entry in problem.Responses[r].Fixed.Of(coefficients[r]))
                entry = matrix[next++, column];
        }
        return coefficients;
    }

    private double[] FixedPart(double[][] vectors) =>
        problem.Responses.Map((rows, r) => rows.Fixed.Of(vectors[r]).ToArray()).Flatten();
}
