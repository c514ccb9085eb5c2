using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// The likelihood's parameters in one vector: the components', then each free log λ and shape, then β in our basis.
/// </summary>
internal sealed class ParameterLayout
{
    private readonly Problem problem;
    private readonly int[] fixedOffsets;

    public ParameterLayout(Problem problem)
    {
        this.problem = problem;
        int next = problem.Components.Parameters;
        Nuisances = new (Nuisance, int)[problem.Responses.Length][];
        for (int r = 0; r < Nuisances.Length; r++)
        {
            int first = next;
            Nuisances[r] = FreeNuisances(problem.Responses[r]).Map((kind, k) => (kind, first + k));
            next += Nuisances[r].Length;
        }
        FirstFixed = next;
        fixedOffsets = new int[problem.Responses.Length];
        for (int r = 0; r < fixedOffsets.Length; r++)
        {
            fixedOffsets[r] = next;
            next += problem.Responses[r].Fixed.Width;
        }
        Count = next;
    }

    public int Count { get; }

    public int FirstFixed { get; }

    /// <summary>For each response, the parameters of its family that are estimated.</summary>
    public (Nuisance Kind, int Index)[][] Nuisances { get; }

    public int FixedOffset(int response) => fixedOffsets[response];

    public Span<double> Fixed(double[] x, int response) =>
        x.AsSpan(fixedOffsets[response], problem.Responses[response].Fixed.Width);

    public double[] UserFixed(double[] x, int response) =>
        problem.Responses[response].Fixed.Basis.ToUser * Fixed(x, response);

    public int? IndexOf(int response, Nuisance kind) =>
        Nuisances[response].Filter(own => own.Kind == kind) is [var found] ? found.Index : null;

    public FamilyParameters Family(double[] x, int response)
    {
        var rows = problem.Responses[response];
        return new FamilyParameters(
            rows.Ir.Dispersion ?? Math.Exp(x[IndexOf(response, Nuisance.LogDispersion)!.Value]),
            rows.FreeShape?.ValueAt(x[IndexOf(response, Nuisance.Shape)!.Value]) ?? rows.Ir.Shape ?? 0
        );
    }

    public string Name(int parameter)
    {
        for (int r = 0; r < Nuisances.Length; r++)
        {
            var rows = problem.Responses[r];
            if (parameter >= fixedOffsets[r] && parameter < fixedOffsets[r] + rows.Fixed.Width)
                return $"the coefficient `{rows.Fixed.Terms[parameter - fixedOffsets[r]].Name}` of `{rows.Ir.Name}`";
            if (parameter == IndexOf(r, Nuisance.Shape))
                return $"`{rows.Ir.Family.Shape!.Name}` of `{rows.Ir.Name}`";
        }
        return $"the dispersion of `{problem.Responses.Where((_, r) => parameter == IndexOf(r, Nuisance.LogDispersion)).First().Ir.Name}`";
    }

    private static Nuisance[] FreeNuisances(ResponseRows rows) =>
        new[] { Nuisance.LogDispersion, Nuisance.Shape }.Filter(kind =>
            kind == Nuisance.Shape ? rows.FreeShape is not null : rows.HasFreeDispersion
        );
}
