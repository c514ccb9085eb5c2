using CondInf.Data;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>Takes from a solved problem what must outlive its rows.</summary>
internal static class StateBuilder
{
    public static SavedState Of(ModelIr model, Table table, FittedState solution, Fit fit)
    {
        var problem = solution.Problem;
        var estimates = solution.Estimates;
        var constants = problem.Design.Constants;
        var grids = new GridVariables(model, table);
        var optimum = estimates.Optimum;
        var responses = problem.Responses.Select(
            (rows, r) =>
                new ResponseState(
                    CodingOf(rows.Design, constants, grids),
                    estimates.Responses[r].Fixed,
                    solution.FirstFixed(r),
                    rows.Fixed.Basis.ToUser,
                    rows.Fixed.Basis.Kept,
                    AliasesOf(rows),
                    [
                        .. rows
                            .Design.Random.Where(random => random.Cluster < model.Clusters.Length)
                            .Select(random => new RandomPart(
                                random.Cluster,
                                solution.FirstTerm(r, random.Cluster),
                                rows.On(random.Cluster)!.Basis.Kept
                            )),
                    ],
                    solution.WholeFamily(r),
                    optimum.DeltaMethod(x => [solution.WholeDispersionAt(x, r)]).Values
                )
                {
                    RowComponent =
                        rows.Design.Declared is null && solution.RowComponents(r)?.Cluster is { } ofRows
                            ? new RandomPart(ofRows, solution.FirstTerm(r, ofRows), [0])
                            : null,
                    Parts = rows.Ir.HasParts ? PartsBuilder.Of(solution, r) : null,
                }
        );
        int coefficients = solution.FirstFixed(problem.Responses.Length);
        bool hasSmooths = problem.Components.Smooths.Length > 0;
        var state = new SavedState(
            fit.Converged,
            [.. fit.Warnings.Select(warning => new SavedWarning(warning.Code, warning.Message, warning.Cure))],
            constants
                .Scalings.OrderBy(pair => pair.Key.Span.Start)
                .DistinctBy(pair => pair.Key.Span.Start)
                .ToDictionary(pair => pair.Key.Span.Start, pair => pair.Value),
            [.. responses],
            [.. problem.Components.Groupings.Select(cluster => ClusterOf(cluster, solution))],
            CoefficientCovariance.Of(problem, estimates),
            optimum.DeltaMethod(x =>
                estimates.Responses[0].FixedParameter is { } first ? x[first..] : new double[coefficients]
            ),
            solution.Equations,
            [.. Intraclass.Of(solution, fit)]
        )
        {
            ColumnKinds = table.Columns.ToDictionary(column => column.Key, column => column.Value.CellKind),
            Statistics = constants.Statistics.Count > 0 ? constants.Statistics : null,
            SmoothTests = hasSmooths
                ? [.. fit.Responses.SelectMany(response => response.Smooths).Select(curve => curve.Test)]
                : null,
        };
        return hasSmooths ? solution.Smooths.AddTo(state) : state;
    }

    private static ResponseCoding CodingOf(ResponseDesign design, FittedConstants constants, GridVariables grids)
    {
        var (grid, nests) = grids.Of(design, constants.Levels[design.Ir]);
        return new ResponseCoding(
            constants.Levels[design.Ir],
            PolynomialsOf(design.Ir, constants),
            constants.Periods.GetValueOrDefault(design.Ir),
            grid
        )
        {
            Nests = nests,
            Splines = SplinesOf(design.Ir, constants),
            Contrasts = design.Contrasts.IsEmpty
                ? null
                : design.Contrasts.ToDictionary(coded => coded.Factor, coded => coded.Contrasts),
        };
    }

    private static Dictionary<string, Polynomials> PolynomialsOf(ResponseIr response, FittedConstants constants) =>
        ResponseParts
            .Variables(response)
            .Where(variable => variable.Value is CallExpression { Function: DataFunction.Poly })
            .ToDictionary(
                variable => variable.Label,
                variable => constants.Polynomials[(CallExpression)variable.Value]
            );

    private static Dictionary<string, Spline>? SplinesOf(ResponseIr response, FittedConstants constants) =>
        ResponseParts.Variables(response).FindAll(variable => Splines.IsSpline(variable.Value)) is [_, ..] found
            ? found.ToDictionary(
                variable => variable.Label,
                variable => constants.Splines[(CallExpression)variable.Value]
            )
            : null;

    private static ClusterState ClusterOf(ClusterModel cluster, FittedState solution)
    {
        var optimum = solution.Estimates.Optimum;
        var moves = optimum.DeltaMethod(x => cluster.UserLambda(x).Values).Transposed();
        var rule = cluster.Rule(optimum.X);
        return new ClusterState(
            [.. cluster.Design.Levels],
            cluster.UserLambda(optimum.X),
            [
                .. Enumerable
                    .Range(0, moves.Rows)
                    .Select(axis => new Matrix(cluster.Terms.Length, cluster.Unknowns, [.. moves.Row(axis)])),
            ],
            solution.Reported.Unknowns[cluster.Index],
            rule.Scales,
            rule.LogWeights
        );
    }

    /// <summary>Regresses each dropped column on the kept ones.</summary>
    private static Alias[] AliasesOf(ResponseRows rows)
    {
        if (rows.AliasedColumns.Length == 0)
            return [];
        var regression = new Regression(rows);
        return rows
            .Fixed.Basis.Dropped(rows.Design.Fixed.Length)
            .Map(
                (column, k) =>
                {
                    double[]? values = rows.AliasedColumns[k].Values;
                    double size = values is null ? 1 : Math.Sqrt(Simd.Dot(values, values) / rows.Count);
                    return new Alias(
                        column,
                        rows.Fixed.Basis.ToUser * regression.Of(values).Coefficients,
                        size > 0 ? size : 1
                    );
                }
            );
    }
}
