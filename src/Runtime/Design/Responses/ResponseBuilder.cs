using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Design;

/// <summary>Builds the design of one response. A null result means that an error has been reported.</summary>
internal sealed class ResponseBuilder(
    ResponseIr response,
    Evaluator evaluator,
    ClusterLevels clusters,
    SmoothBuilder curves,
    Findings findings
)
{
    private readonly List<RandomTermIr> bars = ResponseParts.Bars(response);

    /// <summary>Its cluster levels still count those that no response uses.</summary>
    public ResponseDesign? Build()
    {
        if (Frame.Evaluate(response, evaluator, clusters) is not { } frame)
            return null;
        RowSet rows = frame.CompleteRows(response);
        if (rows.Count == 0)
            findings.Add(frame.NoRows(response));
        if (rows.Count == 0 || !frame.IsFinite(rows))
            return null;

        Observed? observed = new Outcomes(response, frame, rows, evaluator, findings).Read();
        int dropped = evaluator.Rows.Count - rows.Count;
        PeriodsAtRisk? risk = null;
        if (response.Outcome is SurvivalOutcome && observed is not null)
        {
            risk = PeriodsAtRisk.Expand(response, rows.Take(frame.Outcome[0].Series.Numbers!), observed.Y, findings);
            if (risk is null)
                return null;
            evaluator.Constants.Periods[response] = risk.Times;
            observed = observed with
            {
                Y = risk.Y,
                Weights = observed.Weights is { } weights ? risk.Subjects.Take(weights) : null,
            };
            rows = rows.Then(risk.Subjects);
            dropped = evaluator.Rows.Count - risk.SubjectCount;
        }

        if (
            Covariates(frame, rows) is not { } covariates
            || observed is null
            || Matrices(covariates, rows, risk) is not { } matrices
        )
            return null;
        List<DesignColumn> fixedColumns = risk is null
            ? matrices[0].Columns()
            : [.. risk.Baseline(), .. matrices[0].Columns().Skip(1)];
        var design = new ResponseDesign(
            response,
            evaluator.Rows.Then(rows).ToArray(),
            observed.Y,
            UnlessOnes(observed.Weights),
            Offset(frame.Offsets, rows),
            [.. fixedColumns],
            Random(matrices, rows),
            dropped,
            observed.Success
        );
        if (!response.IsPlain)
            design = WithInputs(design, observed, frame, matrices[(1 + bars.Count)..], rows);
        Dictionary<string, string[]> treated = [];
        List<CodedFactor> coded = [];
        foreach ((string label, string[] levels) in evaluator.Constants.Levels[response])
        {
            if (covariates[label].Coding == ContrastKind.Treatment)
                treated[label] = levels;
            else
                coded.Add(new CodedFactor(label, covariates[label].Coding, levels));
        }
        design = design with
        {
            References = ReferenceLevel.Of(treated, design),
            Contrasts = [.. coded],
            Variables = DesignVariables.Of(response, frame, evaluator, rows),
        };
        if (!IsFinite(design, covariates))
            return null;
        curves.Add(design, frame, rows, covariates);
        return design;
    }

    private static double[]? UnlessOnes(double[]? weights) =>
        weights is not null && Scans.FirstOutside(weights, new Interval(1, 1, true, true)) >= 0 ? weights : null;

    private static double[]? Offset(List<Input> offsets, RowSet rows)
    {
        double[]? sum = null;
        foreach (Input offset in offsets)
            sum = sum is null
                ? rows.Take(offset.Series.Numbers!)
                : Arithmetic.Apply(DataFunction.Add, sum, rows.Take(offset.Series.Numbers!), double.NaN);
        return sum;
    }

    /// <param name="matrices">Of the predictors beside η.</param>
    private ResponseDesign WithInputs(
        ResponseDesign design,
        Observed observed,
        Frame frame,
        List<ModelMatrix> matrices,
        RowSet rows
    )
    {
        var thresholds = observed.Categories is { } categories
            ? new Thresholds(categories, response.HasEquidistantThresholds)
            : null;
        var predictors = response.Predictors.Map(
            (predictor, k) =>
                predictor.IsThreshold
                    ? thresholds!.Design(predictor, observed.Y)
                    : new PredictorDesign(
                        predictor,
                        [.. matrices[k].Columns()],
                        Offset(frame.PredictorOffsets[k], rows)
                    )
        );
        var covariates = frame.CurveColumns.ConvertAll(column => rows.Take(column.Series.Numbers!));
        if (observed.Sides is { } sides)
            covariates.Insert(0, sides);
        return design with { Predictors = [.. predictors], Covariates = [.. covariates], Thresholds = thresholds };
    }

    private Dictionary<string, Covariate>? Covariates(Frame frame, RowSet rows)
    {
        evaluator.Constants.Levels[response] = [];
        Dictionary<string, Covariate> covariates = [];
        foreach (VariableIr variable in ResponseParts.Variables(response))
        {
            if (
                Covariate.Of(variable, frame.Variables[variable.Label], rows, response, evaluator, findings) is
                { } covariate
            )
                covariates[variable.Label] = covariate;
        }
        return covariates.Count == frame.Variables.Count ? covariates : null;
    }

    /// <summary>
    /// The fixed part, each random term, and the fixed part of each other predictor, if together they are within the
    /// limits.
    /// </summary>
    private List<ModelMatrix>? Matrices(Dictionary<string, Covariate> covariates, RowSet rows, PeriodsAtRisk? risk)
    {
        List<FormulaIr> formulas = [ResponseParts.Fixed(response)];
        foreach (RandomTermIr term in bars)
            formulas.Add(term.Formula);
        foreach (PredictorIr predictor in response.Predictors)
            formulas.Add(predictor.Fixed);
        List<ModelMatrix> matrices =
        [
            .. Indices(formulas.Count).Map(f => new ModelMatrix(formulas[f], covariates, sparsely: f == 0)),
        ];
        double width = risk is null ? 0 : risk.Times.Length - 1;
        double storage = width < SparseColumns.Fewest ? width : 0.5;
        matrices.ForEach(matrix => (width, storage) = (width + matrix.Width, storage + matrix.Storage));
        if (DesignLimits.Check(response, rows.Count, width, storage, WidestTerm) is not { } refusal)
            return matrices;
        findings.Add(refusal);
        return null;

        string WidestTerm() =>
            formulas
                .SelectMany(
                    (formula, f) => formula.Terms.Select((term, t) => (term.Label, Width: matrices[f].WidthOf(t)))
                )
                .OrderByDescending(term => term.Width)
                .Select(term =>
                    $"the widest term is {Quote(term.Label)}, with {Count(term.Width, "column")}: simplify it, or if it is a grouping, write it as a cluster, as in `(1 | g)`"
                )
                .FirstOrDefault("use fewer rows");
    }

    private ImmutableArray<RandomDesign> Random(List<ModelMatrix> matrices, RowSet rows)
    {
        List<RandomDesign> designs = [];
        for (int cluster = 0; cluster < clusters.Count; cluster++)
        {
            List<DesignColumn> columns = [];
            int group = 0;
            int predictor = 0;
            for (int t = 0; t < bars.Count; t++)
            {
                if (bars[t].Cluster != cluster)
                    continue;
                if (bars[t].Predictor != predictor)
                    (predictor, group) = (bars[t].Predictor, 0);
                string prefix = response.PredictorName(predictor) is { } name ? $"{name} " : "";
                foreach (DesignColumn column in matrices[t + 1].Columns())
                    columns.Add(
                        column with
                        {
                            Name = prefix + column.Name,
                            Group = bars[t].IsUncorrelated ? group++ : group,
                            Predictor = predictor,
                        }
                    );
                group += bars[t].IsUncorrelated ? 0 : 1;
            }
            if (columns.Count > 0)
                designs.Add(new RandomDesign(cluster, rows.Take(clusters[cluster]!.Labels!.Codes), [.. columns]));
        }
        return [.. designs];
    }

    /// <summary>
    /// Products, powers and sums of finite values can still overflow. A column that is just a variable was checked
    /// before.
    /// </summary>
    private bool IsFinite(ResponseDesign design, Dictionary<string, Covariate> covariates)
    {
        List<DesignColumn> columns =
        [
            .. design.Fixed,
            new("offset", "", response.Offsets.Length > 1 ? design.Offset : null),
            new("weights", "", design.Weights),
        ];
        foreach (RandomDesign random in design.Random)
            columns.AddRange(random.Columns);
        foreach (PredictorDesign predictor in design.Predictors)
            columns.AddRange(predictor.Fixed);
        foreach (DesignColumn column in columns)
        {
            double[]? values = column.Place == 0 ? column.Sparse?.Values ?? column.Dense : null;
            if (
                values is null
                || covariates.ContainsKey(column.Name)
                || Scans.FirstOutside(values, Scans.Finite) is not (>= 0 and var row)
            )
                continue;
            findings.Add(
                DesignProblems.NotFinite,
                response.Span,
                $"{evaluator.Places.Of(design.SourceRows[row])}: {Quote(column.Sparse is null ? column.Name : column.Term)} is too large for a number",
                "rescale the values"
            );
            return false;
        }
        return true;
    }
}
