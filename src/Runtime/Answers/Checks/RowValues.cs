using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>η and the kernel's further inputs for some observations of a response.</summary>
/// <param name="Inputs">One column after another.</param>
internal sealed record RowValues(double[] Eta, double[] Inputs)
{
    public static RowValues Of(FittedState solution, int response, Effects effects, RowSet? picked = null) =>
        new(
            solution.Eta(response, effects, picked),
            solution.Problem.Responses[response].Ir.InputCount == 0
                ? []
                : solution.Inputs(response, effects, picked).Flatten()
        );

    /// <summary>Of which zero is η.</summary>
    public Span<double> Predictor(int number) =>
        number == 0 ? Eta : Inputs.AsSpan((number - 1) * Eta.Length, Eta.Length);

    public double[] InputsOf(int row)
    {
        double[] own = Inputs.Length == 0 ? [] : new double[Inputs.Length / Eta.Length];
        for (int k = 0; k < own.Length; k++)
            own[k] = Inputs[(k * Eta.Length) + row];
        return own;
    }

    public KernelRows For(double[] y, double[] weights, FamilyParameters family) =>
        new(y, Eta, weights, family.Dispersion, family.Shape) { Inputs = Inputs, Stride = Eta.Length };
}
