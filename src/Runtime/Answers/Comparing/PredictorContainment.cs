using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>Whether what one response has beside η is a special case of what another has.</summary>
internal static class PredictorContainment
{
    /// <summary>
    /// How many parameters the smaller holds at the end of their range; null if it is no special case.
    /// </summary>
    public static int? BoundaryParameters(ResponseRows smaller, ResponseRows larger)
    {
        var (a, b) = (smaller.Ir, larger.Ir);
        bool isAlike =
            a.Family.Name == b.Family.Name
            && a.Link.Name == b.Link.Name
            && a.Truncation == b.Truncation
            && (a.Curve?.Text, a.Curve?.Name) == (b.Curve?.Text, b.Curve?.Name)
            && (a.HasEquidistantThresholds || !b.HasEquidistantThresholds)
            && a.Predictors.All(own => b.Predictors.Any(other => other.Name == own.Name))
            && (b.HasDispersionFormula || b.Dispersion is null || b.Dispersion == a.Dispersion)
            && (b.Shape is null || b.Shape == a.Shape);
        if (!isAlike)
            return null;
        int? boundary = 0;
        foreach (var wide in larger.Design.Predictors.Where(predictor => !predictor.Ir.IsThreshold))
        {
            if (smaller.Design.Predictors.FirstOrDefault(own => own.Ir.Name == wide.Ir.Name) is { } narrow)
                boundary += Spans(narrow.Fixed, narrow.Offset, wide.Fixed, wide.Offset, smaller.Count) ? 0 : null;
            else if (wide.Ir.Role is PredictorRole.Dispersion or PredictorRole.Parameter)
                boundary += Spans([new DesignColumn("", "", null)], null, wide.Fixed, wide.Offset, smaller.Count)
                    ? 0
                    : null;
            else
                boundary += IsLoneShare(larger, wide) ? 1 : null;
        }
        return boundary;
    }

    /// <summary>Whether some columns with an offset can give every value that others can.</summary>
    public static bool Spans(
        ImmutableArray<DesignColumn> narrow,
        double[]? narrowOffset,
        ImmutableArray<DesignColumn> wide,
        double[]? wideOffset,
        int rows
    )
    {
        double[]?[] columns =
        [
            .. wide.Concat(narrow).Select(column => column.Values),
            Simd.Subtract(narrowOffset ?? new double[rows], wideOffset ?? new double[rows]),
        ];
        return Basis.Orthonormal(columns, rows).Kept.All(kept => kept < wide.Length);
    }

    /// <summary>
    /// Without extra zeros their covariates and components have no meaning, and the statistic no known law.
    /// </summary>
    private static bool IsLoneShare(ResponseRows rows, PredictorDesign predictor) =>
        predictor is { Ir.Role: PredictorRole.ZeroInflation, Fixed: [{ IsIntercept: true }] }
        && !rows.Slots.Contains(1 + rows.Design.Predictors.IndexOf(predictor));
}
