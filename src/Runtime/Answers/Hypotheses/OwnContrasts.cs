using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;

namespace CondInf.Runtime.Answers;

/// <summary>Wald's tests of combinations of one response's coefficients that a caller has chosen.</summary>
internal static class OwnContrasts
{
    /// <param name="rows">Each has a weight for every coefficient, and none for the aliased columns.</param>
    /// <exception cref="DiagnosticException">A row has other weights.</exception>
    public static ((double Value, double Error, double Freedom)[] Each, TermTest Joint) Of(
        ResponseIr response,
        SavedState state,
        int index,
        double[][] rows
    )
    {
        var own = state.Responses[index];
        RequireWhole(response, own);
        if (rows.Any(row => row.Length != own.Kept.Length || !row.All(double.IsFinite)))
            throw new DiagnosticException(ClientProblems.BadContrast(response.Name, own.Kept.Length));
        var covariance = state.FixedCovariance;
        double[][] whole = rows.Map(row =>
        {
            var columns = new double[own.Kept.Length + own.Aliases.Length];
            for (int k = 0; k < row.Length; k++)
                columns[own.Kept[k]] = row[k];
            return columns;
        });
        double[][] weights = whole.Map(row => own.Contrast(row, covariance.Covariance.Rows));
        var each = weights.Map(
            (row, i) => (own.ValueOf(whole[i]), Math.Sqrt(covariance.Variance(row)), covariance.DegreesOfFreedom(row))
        );
        return (each, TermTests.OfRows(response.Name, state, index, Independent(weights).Select(i => whole[i])));
    }

    /// <exception cref="DiagnosticException">The coefficients that users see are not all those of η.</exception>
    public static void RequireWhole(ResponseIr response, ResponseState own)
    {
        string? cause =
            own.Coding.Penalised > 0 ? "has a smooth"
            : response.Curve is not null ? "is a curve"
            : response.Family.Outcomes == OutcomeKind.Categories ? "has thresholds"
            : own.Coding.Periods is not null ? "has a hazard for each period"
            : null;
        if (cause is not null)
            throw new DiagnosticException(ClientProblems.NoPlainCoefficients(response.Name, cause));
    }

    /// <summary>By Gram and Schmidt: the rows that the earlier ones do not determine.</summary>
    private static List<int> Independent(double[][] rows)
    {
        List<int> chosen = [];
        List<double[]> basis = [];
        foreach (var (i, row) in rows.Index())
        {
            double[] rest = [.. row];
            foreach (double[] unit in basis)
                Simd.AddScaled(rest, -Simd.Dot(rest, unit), unit);
            double size = Math.Sqrt(Simd.Dot(rest, rest));
            if (size <= 1e-9 * Math.Sqrt(Simd.Dot(row, row)))
                continue;
            chosen.Add(i);
            basis.Add(Simd.Scaled(1 / size, rest));
        }
        return chosen;
    }
}
