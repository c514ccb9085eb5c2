using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>
/// Whether the size of the residuals follows a main effect: Glejser's regression of their absolute values on its columns,
/// with Koenker's n R² as the statistic, which needs no normality.
/// </summary>
internal static class SpreadTest
{
    public const int MaxRows = 5000;

    private const int MaxTerms = 20,
        MaxColumns = 12,
        RowsAColumn = 10;

    /// <summary>λ must be free to follow a formula, and the response must have a covariate.</summary>
    public static bool Applies(ResponseRows rows) =>
        (rows.HasFreeDispersion || rows.Ir.HasDispersionFormula)
        && rows.Design.Declared is null
        && rows.Fixed.Width > 1;

    /// <summary>For the term with the least p-value, which is multiplied by the number of terms.</summary>
    public static ModelCheck? Of(ResponseRows response, Observations rows, double[] residuals)
    {
        int[] kept = Indices(residuals.Length).Filter(i => double.IsFinite(residuals[i]));
        double[] sizes = kept.Map(i => Math.Abs(residuals[i]));
        ModelCheck? worst = null;
        int tested = 0;
        foreach (var term in Terms(response))
        {
            if (kept.Length < RowsAColumn * (term.Count + 1))
                continue;
            var (ratio, p) = Regress(sizes, term.ConvertAll(column => kept.Map(i => column[rows.Place(i)])));
            if (double.IsNaN(p))
                continue;
            if (worst is null || p < worst.PValue)
                worst = new ModelCheck(CheckKind.UnequalSpread, rows.Ir.Name, term[0].Term, ratio, 1, p);
            if (++tested == MaxTerms)
                break;
        }
        return worst is null ? null : worst with { PValue = Math.Min(1, tested * worst.PValue) };
    }

    /// <summary>The columns of each main effect that the dispersion does not follow yet.</summary>
    private static List<List<DesignColumn>> Terms(ResponseRows response)
    {
        List<List<DesignColumn>> terms = [];
        var followed = response.Ir.Predictors.FirstOrDefault(own => own.Role == PredictorRole.Dispersion)?.Fixed.Terms;
        foreach (var term in response.Ir.Fixed.Terms)
        {
            if (
                term.Variables is not [{ Label: var label }]
                || followed?.Any(own => own.Variables is [var only] && only.Label == label) == true
            )
                continue;
            List<DesignColumn> columns = [.. response.Fixed.Terms.Filter(column => column.Term == label)];
            if (columns.Count is > 0 and <= MaxColumns)
                terms.Add(columns);
        }
        return terms;
    }

    /// <returns>The fitted size at its 95th percentile over that at its 5th, and the p-value.</returns>
    private static (double Ratio, double PValue) Regress(double[] sizes, List<double[]> columns)
    {
        int count = sizes.Length;
        double mean = Simd.Sum(sizes) / count;
        double[] centred = sizes.Map(size => size - mean);
        double[] fitted = new double[count];
        List<double[]> basis = [];
        foreach (double[] column in columns)
        {
            Simd.Shift(column, -Simd.Sum(column) / count);
            double before = Simd.Dot(column, column);
            foreach (double[] earlier in basis)
                Simd.AddScaled(column, -Simd.Dot(column, earlier), earlier);
            double square = Simd.Dot(column, column);
            if (!(square > 1e-10 * before))
                continue;
            Simd.Scale(column, 1 / Math.Sqrt(square));
            Simd.AddScaled(fitted, Simd.Dot(column, centred), column);
            basis.Add(column);
        }
        double statistic = count * Simd.Dot(fitted, fitted) / Simd.Dot(centred, centred);
        if (basis.Count == 0 || !double.IsFinite(statistic))
            return (double.NaN, double.NaN);

        // A straight line may pass below zero, where the sizes cannot.
        Array.Sort(fitted);
        double largest = mean + fitted[count - 1 - (count / 20)];
        return (largest / Math.Max(mean + fitted[count / 20], largest / 10), Tails.ChiSquared(statistic, basis.Count));
    }
}
