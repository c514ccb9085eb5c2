using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;

namespace CondInf.Runtime.Answers;

/// <summary>
/// Type III tests: a term's effect is averaged over the levels of the factors that it interacts with, at zero of the
/// covariates that it does.
/// </summary>
internal static class TermTests
{
    public static IEnumerable<TermTest> Of(ModelIr model, SavedState state)
    {
        var all = model
            .Responses.SelectMany(
                (response, r) => response.Fixed.Terms.Select(term => Hypothesis(response, state, r, term))
            )
            .ToArray();
        var shared = all.GroupBy(test =>
                string.Join(':', test.Term.Variables.Select(variable => variable.Label).Order(StringComparer.Ordinal))
            )
            .Where(same => same.Count() > 1);
        return all.Select(test =>
                Test(test.Term.Label, [test.Response], test.Rows, state.FixedCovariance) with
                {
                    IsPartial = test.IsPartial,
                }
            )
            .Concat(
                shared.Select(same =>
                    Test(
                        same.First().Term.Label,
                        [.. same.Select(test => test.Response)],
                        [.. same.SelectMany(test => WithoutUnits(test.Rows, state.FixedCovariance))],
                        state.FixedCovariance
                    ) with
                    {
                        IsPartial = same.Any(test => test.IsPartial),
                    }
                )
            );
    }

    /// <summary>
    /// Turns the rows into independent t statistics, as lmerTest does, and pools their degrees of freedom.
    /// </summary>
    private static TermTest Test(
        string term,
        ImmutableArray<string> responses,
        Contrast[] rows,
        CoefficientCovariance fixedCovariance
    )
    {
        if (rows.Length == 0)
            return new TermTest(term, responses, double.NaN, 0, double.NaN, double.NaN);
        var weights = new Matrix(
            rows.Length,
            fixedCovariance.Covariance.Rows,
            [.. rows.SelectMany(row => row.Weights)]
        );
        var rotation = weights.Sandwich(fixedCovariance.Covariance).Symmetrised().Eigen().Vectors;
        var independent = rotation * weights;
        double[] values = rotation * Array.ConvertAll(rows, row => row.Value);

        // Rounding can leave the turned rows correlated, where the columns differ hugely in size.
        double[] whitened =
            independent.Sandwich(fixedCovariance.Covariance).Symmetrised().Cholesky().TriangularInverse().Transposed()
            * values;
        double f = Simd.Dot(whitened, whitened) / rows.Length;
        double denominator = Satterthwaite.Denominator([
            .. Enumerable.Range(0, rows.Length).Select(i => fixedCovariance.DegreesOfFreedom([.. independent.Row(i)])),
        ]);
        return new TermTest(term, responses, f, rows.Length, denominator, Tails.F(f, rows.Length, denominator));
    }

    /// <summary>The degrees of freedom of a test across responses must not depend on their units.</summary>
    private static IEnumerable<Contrast> WithoutUnits(Contrast[] rows, CoefficientCovariance fixedCovariance)
    {
        double unit = Math.Sqrt(rows.Sum(row => fixedCovariance.Variance(row.Weights)));
        return rows.Select(row => new Contrast(Simd.Scaled(1 / unit, row.Weights), row.Value / unit));
    }

    /// <summary>
    /// A row for each of the term's columns. A column of X is a product over variables, and so is its weight in a row:
    /// so the model matrix of made-up covariates gives it. Each of the term's factors holds a contrast with its
    /// reference, and each other factor an average.
    /// </summary>
    private static (string Response, TermIr Term, Contrast[] Rows, bool IsPartial) Hypothesis(
        ResponseIr response,
        SavedState state,
        int index,
        TermIr term
    )
    {
        var own = state.Responses[index];
        List<DesignColumn> Columns(Func<string, int, double[]> column) =>
            RowCoder.FixedColumns(
                response,
                ResponseParts
                    .Variables(response)
                    .ToDictionary(
                        variable => variable.Label,
                        variable => new Covariate(
                            own.Coding.Levels.ContainsKey(variable.Label),
                            WidthOf(variable, own.Coding),
                            _ => "",
                            k => column(variable.Label, k)
                        )
                    )
            );
        var places = term.Variables.ToDictionary(
            variable => variable.Label,
            variable =>
                Columns((label, k) => [label == variable.Label ? k : 1])
                    .Where(column => column.Term == term.Label)
                    .Select(column => (int)column.Values![0])
                    .ToArray()
        );
        bool IsContrast(string label) => own.Coding.Levels.ContainsKey(label) && !places[label].Contains(0);
        int count = places.Values.First().Length;

        var columns = Columns(
            (label, k) => places.TryGetValue(label, out int[]? place) ? Array.ConvertAll(place, level => level == k
                            ? 1.0
                        : k == 0 && IsContrast(label) ? -1
                        : 0) : [.. Enumerable.Repeat(own.Coding.Levels.TryGetValue(label, out string[]? levels) ? 1.0 / levels.Length : 0, count)]
        );

        // A column without one of the term's variables does not change with it, so it drops out of a contrast or a
        // slope.
        string[] needed = [.. places.Keys.Where(label => IsContrast(label) || !own.Coding.Levels.ContainsKey(label))];
        HashSet<string> involved =
        [
            .. response
                .Fixed.Terms.Where(other => !needed.Except(other.Variables.Select(variable => variable.Label)).Any())
                .Select(other => other.Label),
        ];
        columns = columns.ConvertAll(column =>
            needed.Length == 0 || involved.Contains(column.Term) ? column : column with { Dense = new double[count] }
        );
        var rows = Estimable(
            [.. Enumerable.Range(0, count).Select(row => RowCoder.Row(columns, row, own.Coding, period: -1))],
            own
        );
        return (
            response.Name,
            term,
            [
                .. rows.Select(row => new Contrast(
                    own.Contrast(row, state.FixedCovariance.Covariance.Rows),
                    own.ValueOf(row)
                )),
            ],
            rows.Count < count
        );
    }

    private static int WidthOf(VariableIr variable, ResponseCoding coding) =>
        coding.Levels.TryGetValue(variable.Label, out string[]? levels) ? levels.Length
        : variable.Value
            is CallExpression
            {
                Function: DataFunction.Poly or DataFunction.RawPoly,
                Arguments: [_, NumberExpression degree]
            }
            ? (int)degree.Value
        : 1;

    /// <summary>The combinations of the rows that keep every alias, by Gaussian elimination.</summary>
    private static List<double[]> Estimable(List<double[]> rows, ResponseState own)
    {
        foreach (var alias in own.Aliases)
        {
            double Gap(double[] row) => alias.Gap(row, own.Kept);
            if (rows.MaxBy(row => Math.Abs(Gap(row))) is { } pivot && Gap(pivot) != 0)
                rows =
                [
                    .. rows.Where(row => row != pivot).Select(row => Simd.Axpy(-Gap(row) / Gap(pivot), pivot, row)),
                ];
        }
        return rows;
    }

    private sealed record Contrast(double[] Weights, double Value);
}
