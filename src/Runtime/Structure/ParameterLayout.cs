using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// The likelihood's parameters in one vector: the components'; then each response's own, which are a free log λ, a free
/// shape, and the coefficients of its other predictors; then β. Coefficients are in our bases.
/// </summary>
internal sealed class ParameterLayout
{
    private readonly ImmutableArray<ResponseRows> responses;
    private readonly int[] fixedOffsets,
        ownOffsets;

    public ParameterLayout(Problem problem)
        : this(problem.Responses, problem.Components.Parameters) { }

    public ParameterLayout(ImmutableArray<ResponseRows> responses, int componentParameters)
    {
        this.responses = responses;
        ownOffsets = new int[responses.Length];
        int next = componentParameters;
        Nuisances = new (Nuisance, int)[responses.Length][];
        for (int r = 0; r < Nuisances.Length; r++)
        {
            int first = ownOffsets[r] = next;
            Nuisances[r] = FreeNuisances(responses[r]).Map((kind, k) => (kind, first + k));
            next += OwnCount(r);
        }
        FirstFixed = next;
        fixedOffsets = new int[responses.Length];
        for (int r = 0; r < fixedOffsets.Length; r++)
        {
            fixedOffsets[r] = next;
            next += responses[r].Fixed.Width;
        }
        Count = next;
    }

    public int Count { get; }

    public int FirstFixed { get; }

    /// <summary>For each response, the parameters of its family that are estimated.</summary>
    public (Nuisance Kind, int Index)[][] Nuisances { get; }

    public int OwnOffset(int response) => ownOffsets[response];

    public int OwnCount(int response) => Nuisances[response].Length + responses[response].PredictorCoefficients;

    public int PredictorOffset(int response) => ownOffsets[response] + Nuisances[response].Length;

    public Span<double> Predictors(double[] x, int response) =>
        x.AsSpan(PredictorOffset(response), responses[response].PredictorCoefficients);

    /// <summary>Whether a parameter is a log or a logit, which a long step could take onto a plateau.</summary>
    public bool IsBounded(int parameter) =>
        parameter >= ownOffsets[0]
        && parameter < FirstFixed
        && PredictorOf(parameter) is not { Predictor.Ir: { Range.IsWholeLine: true, IsThreshold: false } };

    public int FixedOffset(int response) => fixedOffsets[response];

    public Span<double> Fixed(double[] x, int response) =>
        x.AsSpan(fixedOffsets[response], responses[response].Fixed.Width);

    public double[] UserFixed(double[] x, int response) => responses[response].Fixed.Basis.ToUser * Fixed(x, response);

    public int? IndexOf(int response, Nuisance kind) =>
        Nuisances[response].Filter(own => own.Kind == kind) is [var found] ? found.Index : null;

    public FamilyParameters Family(double[] x, int response)
    {
        var rows = responses[response];
        return new FamilyParameters(
            rows.Ir.Dispersion ?? Math.Exp(x[IndexOf(response, Nuisance.LogDispersion)!.Value]),
            rows.FreeShape?.ValueAt(x[IndexOf(response, Nuisance.Shape)!.Value]) ?? rows.Ir.Shape ?? 0
        )
        {
            Coefficients = rows.Predictors.IsEmpty ? null : [.. Predictors(x, response)],
        };
    }

    public string Name(int parameter)
    {
        if (PredictorOf(parameter) is var (owner, predictor, column))
            return predictor.Ir.IsThreshold
                ? $"the thresholds of `{owner.Ir.Name}`"
                : $"the coefficient `{predictor.Terms[column].Name}` in `{predictor.Ir.Name}` of `{owner.Ir.Name}`";
        for (int r = 0; r < Nuisances.Length; r++)
        {
            var rows = responses[r];
            if (parameter >= fixedOffsets[r] && parameter < fixedOffsets[r] + rows.Fixed.Width)
                return $"the coefficient `{rows.Fixed.Terms[parameter - fixedOffsets[r]].Name}` of `{rows.Ir.Name}`";
            if (parameter == IndexOf(r, Nuisance.Shape))
                return $"`{rows.Ir.Family.Shape!.Name}` of `{rows.Ir.Name}`";
        }
        return $"the dispersion of `{responses.Where((_, r) => parameter == IndexOf(r, Nuisance.LogDispersion)).First().Ir.Name}`";
    }

    private (ResponseRows Rows, PredictorRows Predictor, int Column)? PredictorOf(int parameter)
    {
        for (int r = 0; r < responses.Length; r++)
        {
            foreach (var predictor in responses[r].Predictors)
            {
                int column = parameter - PredictorOffset(r) - predictor.First;
                if (column >= 0 && column < predictor.Width)
                    return (responses[r], predictor, column);
            }
        }
        return null;
    }

    private static Nuisance[] FreeNuisances(ResponseRows rows) =>
        new[] { Nuisance.LogDispersion, Nuisance.Shape }.Filter(kind =>
            kind == Nuisance.Shape ? rows.FreeShape is not null : rows.HasFreeDispersion
        );
}
