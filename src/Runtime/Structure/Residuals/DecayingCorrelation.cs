using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>At the distance d: ρᵈ with ρ = tanh θ, or exp(-d / range) with θ = log range.</summary>
internal sealed class DecayingCorrelation(CorrelationDesign design) : CorrelationLaw
{
    private readonly bool hasSteps = design.Ir.Kind == CorrelationKind.Ar1;

    public double TypicalGap { get; } = design.TypicalGap();

    public override int Parameters => 1;

    public override string[] Names => [hasSteps ? "rho" : "range"];

    public override double[] Values(ReadOnlySpan<double> theta) =>
        [hasSteps ? Math.Tanh(theta[0]) : Math.Exp(theta[0])];

    public override double[]? ParametersOf(double[] values) =>
        (hasSteps ? Math.Atanh(values[0]) : Math.Log(values[0])) is var theta && double.IsFinite(theta)
            ? [theta]
            : null;

    public override Matrix[] Matrices(ReadOnlySpan<double> theta, double[][] positions)
    {
        double value = Values(theta)[0];
        return positions.Map(times =>
        {
            var matrix = Matrix.Identity(times.Length);
            for (int i = 1; i < times.Length; i++)
            {
                double step = At(value, times[i] - times[i - 1]);
                for (int j = 0; j < i; j++)
                    matrix[i, j] = matrix[j, i] = step * matrix[i - 1, j];
            }
            return matrix;
        });
    }

    public override double[] Gradient(ReadOnlySpan<double> theta, double[][] positions, Matrix[] slopes)
    {
        double value = Values(theta)[0];
        double sum = 0;
        for (int k = 0; k < positions.Length; k++)
        {
            double[] times = positions[k];
            for (int i = 1; i < times.Length; i++)
            {
                for (int j = 0; j < i; j++)
                    sum += 2 * slopes[k][i, j] * Slope(value, times[i] - times[j]);
            }
        }
        return [sum];
    }

    /// <summary>A short range is a plateau of the likelihood, so the start keeps away from it.</summary>
    public override double[] Start(Matrix correlations, double[] positions)
    {
        double mean = Indices(positions.Length - 1).Sum(i => correlations[i, i + 1]) / (positions.Length - 1);
        double neighbours = Math.Clamp(double.IsNaN(mean) ? 0 : mean, 0.3, 0.9);
        return ParametersOf([hasSteps ? Math.Pow(neighbours, 1 / TypicalGap) : -TypicalGap / Math.Log(neighbours)])
            ?? [0];
    }

    public override Matrix Information(ReadOnlySpan<double> theta)
    {
        double value = Values(theta)[0];
        double squared = Math.Pow(At(value, TypicalGap), 2);
        double ofPair = Math.Pow(Slope(value, TypicalGap) / (1 - squared), 2) * (1 + squared);
        return new Matrix(1, 1, [(design.Members.Length - design.Blocks) * Math.Max(ofPair, 1e-3)]);
    }

    public double At(double value, double distance) =>
        hasSteps ? Math.Pow(value, distance) : Math.Exp(-distance / value);

    private double Slope(double value, double distance) =>
        hasSteps
            ? distance * Math.Pow(value, distance - 1) * (1 - (value * value))
            : distance / value * Math.Exp(-distance / value);
}
