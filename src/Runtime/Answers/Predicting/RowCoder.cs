using System.Globalization;
using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Answers;

/// <summary>Codes the rows of any table as the fit coded its own. A missing value gives NaN.</summary>
internal sealed class RowCoder
{
    private readonly SavedState state;
    private readonly Findings findings;
    private readonly Evaluator evaluator;
    private readonly bool isFromFile;

    /// <param name="model">Cut down to the parts that will be asked for.</param>
    /// <param name="isFromFile">False for a grid, whose rows have no place to name.</param>
    /// <exception cref="DiagnosticException">The table lacks a column that these parts need.</exception>
    public RowCoder(ModelIr model, SavedState state, Table table, Findings findings, bool isFromFile = true)
    {
        this.state = state;
        this.findings = findings;
        this.isFromFile = isFromFile;
        var needs = NeedsOf(model);
        needs.CheckAgainst(table, findings);
        if (isFromFile)
            FittedKinds.Check(needs.Request, state, table, findings);
        findings.ThrowIfErrors();
        evaluator = new Evaluator(
            model,
            needs.Lets.ConvertAll(let => let with { Value = Frozen(let.Value) }),
            table,
            RowSet.All(table.RowCount),
            new FittedConstants { AreGiven = true, Statistics = state.Statistics ?? [] },
            findings
        );
        Clusters = new ClusterLevels(model, evaluator);
    }

    public ClusterLevels Clusters { get; }

    /// <summary>New rows need no outcome, and pass no <c>where</c>.</summary>
    public static Needs NeedsOf(ModelIr model) =>
        Needs.Of(
            model with
            {
                Filters = [],
                Factors = [],
                Responses =
                [
                    .. model.Responses.Select(response =>
                        response with
                        {
                            Outcome = new ValueOutcome(new NumberExpression(0, response.Span), null),
                            Weights = null,
                            Correlation = null,
                            LeftCensored = null,
                            RightCensored = null,
                        }
                    ),
                ],
            }
        );

    /// <summary>
    /// All the columns of X, aliased ones too, and then the penalised ones of its curves. A survival response gets an
    /// intercept, which <see cref="Row"/> turns into its baseline.
    /// </summary>
    public static List<DesignColumn> FixedColumns(ResponseIr response, Dictionary<string, Covariate> covariates) =>
        [
            .. new ModelMatrix(ResponseParts.Fixed(response), covariates).Columns(),
            .. response
                .Fixed.Terms.Where(term => term.IsSmooth)
                .SelectMany(term => ModelMatrix.PenalisedColumns(term, covariates)),
        ];

    /// <param name="period">Of a survival response; negative for the mean over the periods.</param>
    public static double[] Row(List<DesignColumn> columns, int row, ResponseCoding coding, int period)
    {
        int periods = coding.Periods?.Length ?? 1;
        var values = new double[columns.Count + periods - 1];
        for (int k = 0; k < columns.Count; k++)
            values[k + periods - 1] = columns[k].Values?[row] ?? 1;
        double constant = coding.Periods is null ? 0 : values[periods - 1];
        for (int k = 0; k < periods && coding.Periods is not null; k++)
            values[k] =
                period < 0 ? constant / periods
                : k == period ? constant
                : 0;
        return values;
    }

    public Dictionary<string, Covariate> Covariates(ResponseIr response, ResponseCoding coding)
    {
        var covariates = ResponseParts
            .Variables(response)
            .ToDictionary(
                variable => variable.Label,
                variable =>
                    coding.Levels.TryGetValue(variable.Label, out string[]? levels)
                        ? Factor(variable, levels, response) with
                        {
                            Coding = coding.ContrastsOf(variable.Label),
                        }
                        : Numeric(variable, coding)
            );
        findings.ThrowIfErrors();
        return covariates;
    }

    public double[] Sum(IEnumerable<DataExpression> parts)
    {
        double[] sum = parts.Aggregate(evaluator.Filled(0), (total, part) => Simd.Add(total, Numbers(part)));
        findings.ThrowIfErrors();
        return sum;
    }

    private static double ValueOf(string label) =>
        label switch
        {
            "TRUE" => 1,
            "FALSE" => 0,
            _ => double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && Math.Abs(value) < 1e15
                ? value
                : double.NaN,
        };

    /// <summary>With each <c>scale</c> replaced by its arithmetic on the fitted constants.</summary>
    private DataExpression Frozen(DataExpression expression)
    {
        if (expression is not CallExpression call)
            return expression;
        call = call with { Arguments = [.. call.Arguments.Select(Frozen)] };
        CallExpression With(DataFunction function, DataExpression left, double right) =>
            new(function, [left, new NumberExpression(right, call.Span)], call.Span);
        return call.Function == DataFunction.Scale && state.Scalings[call.Span.Start] is var (centre, sd)
            ? With(DataFunction.Divide, With(DataFunction.Subtract, call.Arguments[0], centre), sd)
            : call;
    }

    private bool IsSound(Series? series) =>
        series is not null && (!isFromFile || evaluator.IsFinite(series, evaluator.Rows));

    private double[] Numbers(DataExpression expression) =>
        evaluator.Numeric(Frozen(expression)) is var series && IsSound(series)
            ? series!.Numbers!
            : evaluator.Filled(double.NaN);

    private Covariate Numeric(VariableIr variable, ResponseCoding coding)
    {
        if (coding.Splines?.GetValueOrDefault(variable.Label) is { } spline && variable.Value is CallExpression curve)
        {
            double[] numbers = Numbers(curve.Arguments[0]);
            Splines.WarnOutside(curve, spline, numbers, findings);
            return Covariate.OfSpline(variable, spline, numbers);
        }
        double[][] columns = variable.Value switch
        {
            CallExpression { Function: DataFunction.Poly } call => coding
                .Polynomials[variable.Label]
                .Apply(Numbers(call.Arguments[0])),
            CallExpression { Function: DataFunction.RawPoly, Arguments: [var argument, NumberExpression degree] }
                when Numbers(argument) is var values =>
            [
                .. Enumerable
                    .Range(1, (int)degree.Value)
                    .Select(power => Array.ConvertAll(values, value => Math.Pow(value, power))),
            ],
            var plain => [Numbers(plain)],
        };
        return new Covariate(false, columns.Length, _ => variable.Label, k => columns[k]);
    }

    /// <summary>
    /// A label stands for the fitted level of that text, or else for the only one of that value, as 1.0 does for 1.
    /// </summary>
    private Covariate Factor(VariableIr variable, string[] levels, ResponseIr response)
    {
        var series = evaluator.Categories(Frozen(variable.Value));
        var labels = IsSound(series) ? series!.Labels! : new Labels([], [], []);
        double[] values = Array.ConvertAll(levels, ValueOf);
        var places = levels.Index().ToDictionary(level => level.Item, level => level.Index);
        double[] map =
        [
            .. labels.Levels.Select(
                (label, k) =>
                    places.TryGetValue(label, out int exact) ? exact
                    : double.IsFinite(labels.Values[k]) && values.AsSpan().Count(labels.Values[k]) == 1
                        ? Array.IndexOf(values, labels.Values[k])
                    : -1.0
            ),
        ];
        double[] codes = Series.Lookup(labels.Codes, map);
        if (Array.IndexOf(codes, -1.0) is >= 0 and var row)
            findings.Add(
                AnswerProblems.UnseenLevel(
                    isFromFile ? evaluator.Places.Of(row) : "in the grid",
                    variable.Label,
                    Phrases.Printable(series!.TextAt(row)),
                    response.Name,
                    levels
                )
            );
        return new Covariate(
            true,
            levels.Length,
            level => variable.Label + levels[level],
            level => Array.ConvertAll(codes, code => double.IsNaN(code) ? code
                    : code == level ? 1
                    : 0)
        );
    }
}
