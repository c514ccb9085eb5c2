using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Design;

/// <summary>Makes a cluster of one level for the penalised part of each curve of a model.</summary>
internal sealed class SmoothBuilder(ModelIr model, FittedConstants constants, Findings findings)
{
    private const int MaxSmooths = 30,
        FewestValues = 3;

    private readonly List<(ClusterDesign Cluster, DesignColumn[] Columns)> curves = [];

    public IReadOnlyList<(ClusterDesign Cluster, DesignColumn[] Columns)> Smooths => curves;

    /// <param name="design">Of the response, with the straight parts among its columns.</param>
    public void Add(ResponseDesign design, Frame frame, RowSet rows, Dictionary<string, Covariate> covariates)
    {
        foreach (var term in design.Ir.Fixed.Terms.Filter(term => term.IsSmooth))
        {
            var call = (CallExpression)term.Variables[0].Value;
            var spline = constants.Splines[call];
            int[] straight = Indices(design.Fixed.Length).Filter(c => design.Fixed[c].Term == term.Label);
            int count = straight.Length / spline.Unpenalised;
            if (!HasRoom(design, call, count, spline.Weights.Rows))
                return;
            var by = term.Variables.Length > 1 ? covariates[term.Variables[1].Label] : null;
            if (by is { IsFactor: true })
                WarnWithoutMeans(design.Ir, term);

            double[] values = rows.Take(frame.Variables[term.Label].Series.Numbers!);
            DesignColumn[] columns = [.. ModelMatrix.PenalisedColumns(term, covariates)];
            int width = columns.Length / count;
            for (int curve = 0; curve < count; curve++)
            {
                double[]? factor = by?.Column(by.Width - count + curve);
                double[] distinct = Splines.Distinct(
                    factor is null ? values : values.Map((x, row) => factor[row] == 0 ? double.NaN : x)
                );
                int[] own = straight[(curve * spline.Unpenalised)..((curve + 1) * spline.Unpenalised)];
                Add(design.Ir, term, columns[(curve * width)..((curve + 1) * width)], own, distinct);
            }
        }
    }

    /// <summary>
    /// Turns the columns until they are orthogonal, from the largest down. That leaves the penalty as it is, and makes
    /// Λ diagonal. The second turn resolves the small columns, whose products the first rounds away.
    /// </summary>
    private static (Matrix Rotation, double[][] Columns) Orthogonal(double[][] columns)
    {
        var rotation = Matrix.Identity(columns.Length);
        for (int round = 0; round < 2; round++)
        {
            double[][] before = columns;
            var (sizes, vectors) = Matrix
                .Of(before.Length, before.Length, (i, j) => Simd.Dot(before[i], before[j]))
                .Eigen();
            var turn = vectors.Select(Descending(sizes), Indices(sizes.Length));
            rotation = turn * rotation;
            columns = before.Map(column => new double[column.Length]);
            for (int i = 0; i < columns.Length; i++)
            {
                for (int j = 0; j < columns.Length; j++)
                    Simd.AddScaled(columns[i], turn[i, j], before[j]);
            }
        }
        return (rotation, columns);
    }

    private void Add(ResponseIr response, TermIr term, DesignColumn[] columns, int[] straight, double[] distinct)
    {
        var call = (CallExpression)term.Variables[0].Value;
        string name = columns[0].Name;
        string variable = call.Arguments[0].Span.Text;
        if (distinct.Length < FewestValues)
        {
            findings.Add(
                SmoothProblems.TooFewValues,
                call.Span,
                $"the smooth {Quote(name)} of {Quote(response.Name)} has {Count(distinct.Length, "distinct value")} of {Quote(variable)}, and needs {FewestValues}",
                "merge that level with another, or leave it out with `where`"
            );
            return;
        }
        var (rotation, turned) = Orthogonal(columns.Map(column => column.Dense!));
        var curve = new SmoothDesign(
            name,
            model.Responses.IndexOf(response),
            term.Label,
            variable,
            constants.Splines[call],
            straight,
            rotation,
            distinct[0],
            distinct[^1]
        )
        {
            CouldGrow = distinct.Length > columns.Length + 2,
        };
        var ir = new ClusterIr(
            name,
            [],
            new CovarianceIr(CovarianceKind.Diagonal) { SharesVariance = true },
            null,
            call.Span
        );
        curves.Add(
            (
                new ClusterDesign(ir, [name]) { Smooth = curve },
                turned.Map(
                    (column, k) => new DesignColumn($"{name}.{k + 1}", term.Label, column) { IsPenalised = true }
                )
            )
        );
    }

    private bool HasRoom(ResponseDesign design, CallExpression call, int count, int width)
    {
        int response = model.Responses.IndexOf(design.Ir);
        var earlier = curves.FindAll(curve => curve.Cluster.Smooth!.Response == response);
        double columns = (count * width) + earlier.ToArray().Sum(curve => curve.Columns.Length);
        var refusal =
            earlier.Count + count > MaxSmooths
                ? SmoothProblems.TooManySmooths.At(
                    call.Span,
                    $"response {Quote(design.Ir.Name)} has {Count(earlier.Count + count, "smooth")}, and the limit is {MaxSmooths}",
                    "for many levels, use random coefficients, as in `(ns(x, 2) | id)`"
                )
                : DesignLimits.Check(design.Ir, design.Y.Length, columns, 2 * columns, () =>
                    "lower `k`, or use fewer curves"
                );
        if (refusal is not null)
            findings.Add(refusal);
        return refusal is null;
    }

    private void WarnWithoutMeans(ResponseIr response, TermIr smooth)
    {
        var by = smooth.Variables[1];
        string[] names = Names(by.Value);
        bool Covers(IEnumerable<DataExpression> parts) => parts.SelectMany(Names).Intersect(names).Any();
        if (
            !response.Fixed.Terms.Any(term =>
                !term.IsSmooth && Covers(term.Variables.Select(variable => variable.Value))
            ) && !response.Random.Any(term => Covers(model.Clusters[term.Cluster].Keys))
        )
            findings.Add(
                SmoothProblems.NoLevelMeans,
                smooth.Variables[0].Value.Span,
                $"the curves of {Quote(smooth.Label)} are centred, so all levels of {Quote(by.Label)} have one mean in {Quote(response.Name)}",
                $"add `+ {by.Label}` to the formula"
            );
    }

    private static string[] Names(DataExpression expression) =>
        expression is NameExpression name ? [name.Name]
        : expression is CallExpression call ? call.Arguments.Map(Names).Flatten()
        : [];
}
