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
                (response, r) =>
                {
                    var coding = state.Responses[r].Coding;
                    var nested = coding.Nests is null
                        ? null
                        : new NestedContrasts(model, state, r, variable => WidthOf(variable, coding));
                    return response
                        .Fixed.Terms.Where(term => !term.IsSmooth)
                        .Select(term => Hypothesis(response, state, r, term, nested));
                }
            )
            .ToArray();
        var shared = all.GroupBy(test =>
                string.Join(':', test.Term.Variables.Select(variable => variable.Label).Order(StringComparer.Ordinal))
            )
            .Where(same => same.Count() > 1);
        return all.Select(test =>
                Test(Label(model, test.Response, 0, test.Term), [test.Response], test.Rows, state.FixedCovariance) with
                {
                    IsPartial = test.IsPartial,
                }
            )
            .Concat(model.Responses.SelectMany((_, r) => OfOtherPredictors(model, state, r)))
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

    /// <summary>The joint test that some independent combinations of the columns of a response's X are zero.</summary>
    public static TermTest OfRows(string response, SavedState state, int index, IEnumerable<double[]> rows)
    {
        var own = state.Responses[index];
        int coefficients = state.FixedCovariance.Covariance.Rows;
        return Test(
            "",
            [response],
            [.. rows.Select(row => new Contrast(own.Contrast(row, coefficients), own.ValueOf(row)))],
            state.FixedCovariance
        );
    }

    private static IEnumerable<TermTest> OfOtherPredictors(ModelIr model, SavedState state, int response)
    {
        var ir = model.Responses[response];
        foreach (var (k, predictor) in ir.Predictors.Index().Where(own => !own.Item.Fixed.Terms.IsEmpty))
        {
            var view = PartsState.View(model, state, response, 1 + k);
            var coding = view.State.Responses[response].Coding;
            var nested = coding.Nests is null
                ? null
                : new NestedContrasts(view.Model, view.State, response, variable => WidthOf(variable, coding));
            foreach (var term in predictor.Fixed.Terms)
            {
                var test = Hypothesis(view.Model.Responses[response], view.State, response, term, nested);
                yield return Test(
                    Label(model, ir.Name, 1 + k, term),
                    [ir.Name],
                    test.Rows,
                    view.State.FixedCovariance
                ) with
                {
                    IsPartial = test.IsPartial,
                };
            }
        }
    }

    private static string Label(ModelIr model, string response, int predictor, TermIr term) =>
        model.Responses.First(own => own.Name == response).PredictorName(predictor) is { } name
            ? $"{name} {term.Label}"
            : term.Label;

    /// <summary>
    /// Turns the rows into independent t statistics, as lmerTest does, and pools their degrees of freedom unless the
    /// covariance brings its own law.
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
        var upper = independent.Sandwich(fixedCovariance.Covariance).Symmetrised().Cholesky();
        double[] whitened = upper.TriangularInverse().Transposed() * values;
        double f = Simd.Dot(whitened, whitened) / rows.Length;
        if (fixedCovariance.OwnLaw(independent) is { } law)
        {
            // A sandwich has no higher rank than it has units.
            if (upper.Diagonal().Contains(0) || rows.Length >= fixedCovariance.Sandwich?.Units.Length)
                law = ScaledF.None;
            double scaled = law.Scale * f;
            double freedom = rows.Length == 1 ? Math.Max(1, law.Denominator) : law.Denominator;
            return new TermTest(term, responses, scaled, rows.Length, freedom, Tails.F(scaled, rows.Length, freedom));
        }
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

    private static (string Response, TermIr Term, Contrast[] Rows, bool IsPartial) Hypothesis(
        ResponseIr response,
        SavedState state,
        int index,
        TermIr term,
        NestedContrasts? nested
    )
    {
        var own = state.Responses[index];
        var whole = CrossedRows(response, own.Coding, term, variable => nested?.Covers(variable) is true);
        if (nested is not null)
            whole = Independent([
                .. nested.Of(term).SelectMany(part => whole.Select(row => part.Map((weight, k) => weight * row[k]))),
            ]);
        whole = whole.ConvertAll(double[] (row) => [.. row, .. new double[own.Coding.Penalised]]);
        var rows = Estimable(whole, own);
        return (
            response.Name,
            term,
            [
                .. rows.Select(row => new Contrast(
                    own.Contrast(row, state.FixedCovariance.Covariance.Rows),
                    own.ValueOf(row)
                )),
            ],
            rows.Count < Math.Max(1, whole.Count)
        );
    }

    /// <summary>
    /// A row for each of the term's columns. A column of X is a product over variables, and so is its weight in a row:
    /// so the model matrix of made-up covariates gives it. Each of the term's factors holds a contrast with its
    /// reference, and each other factor an average. The variables of a nesting are left out of the product.
    /// </summary>
    private static List<double[]> CrossedRows(
        ResponseIr response,
        ResponseCoding coding,
        TermIr term,
        Func<VariableIr, bool> isInNesting
    )
    {
        List<DesignColumn> Columns(Func<VariableIr, int, double[]> column, bool isCoded = false) =>
            RowCoder.FixedColumns(
                response,
                ResponseParts
                    .Variables(response)
                    .ToDictionary(
                        variable => variable.Label,
                        variable => new Covariate(
                            coding.Levels.ContainsKey(variable.Label),
                            WidthOf(variable, coding),
                            _ => "",
                            k => column(variable, k)
                        )
                        {
                            Coding =
                                isCoded && !isInNesting(variable)
                                    ? coding.ContrastsOf(variable.Label)
                                    : ContrastKind.Treatment,
                        }
                    )
            );
        var levelsOf = term
            .Variables.Where(variable => !isInNesting(variable))
            .ToDictionary(
                variable => variable.Label,
                variable =>
                    Columns((other, k) => [other.Label == variable.Label ? k : 1])
                        .Where(column => column.Term == term.Label)
                        .Select(column => (int)column.Values![0])
                        .ToArray()
            );
        bool IsContrast(string label) => coding.Levels.ContainsKey(label) && !levelsOf[label].Contains(0);
        int[] targets = Crossing.Of([.. levelsOf.Values], levelsOf.Values.FirstOrDefault()?.Length ?? 1).FirstRows;

        double Weight(VariableIr variable, int k, int target) =>
            isInNesting(variable) ? 1
            : !levelsOf.TryGetValue(variable.Label, out int[]? levels)
                ? (coding.Levels.TryGetValue(variable.Label, out string[]? all) ? 1.0 / all.Length : 0)
            : levels[target] == k ? 1
            : k == 0 && IsContrast(variable.Label) ? -1
            : 0;
        var columns = Columns((variable, k) => targets.Map(target => Weight(variable, k, target)), isCoded: true);

        // A column without one of the term's variables does not change with it, so it drops out of a contrast or a
        // slope.
        string[] needed = [.. levelsOf.Keys.Where(label => IsContrast(label) || !coding.Levels.ContainsKey(label))];
        HashSet<string> involved =
        [
            .. response
                .Fixed.Terms.Where(other => !needed.Except(other.Variables.Select(variable => variable.Label)).Any())
                .Select(other => other.Label),
        ];
        columns = columns.ConvertAll(column =>
            needed.Length == 0 || involved.Contains(column.Term)
                ? column
                : column with
                {
                    Dense = new double[targets.Length],
                }
        );
        return [.. Enumerable.Range(0, targets.Length).Select(row => RowCoder.Row(columns, row, coding, period: -1))];
    }

    /// <summary>
    /// A number that holds a nested factor has fewer columns than cells, so that some rows repeat others.
    /// </summary>
    private static List<double[]> Independent(List<double[]> rows)
    {
        var gram = Matrix.Of(rows.Count, rows.Count, (i, j) => Simd.Dot(rows[i], rows[j]));
        var factor = gram.Cholesky(1e-12 * gram.Diagonal().DefaultIfEmpty().Max());
        return [.. rows.Where((_, i) => factor[i, i] > 0)];
    }

    private static int WidthOf(VariableIr variable, ResponseCoding coding) =>
        coding.Levels.TryGetValue(variable.Label, out string[]? levels) ? levels.Length
        : coding.Splines?.GetValueOrDefault(variable.Label) is { } spline ? spline.Unpenalised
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
