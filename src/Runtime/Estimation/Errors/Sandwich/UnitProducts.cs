using System.Runtime.InteropServices;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Sums one unit's rows to the cross products of F = W^½ZΛ, some columns B and the residual. B is X, followed by VL'
/// where the working model has it.
/// </summary>
internal sealed class UnitProducts(Problem problem, OuterUnits units, WorkingModel model, Matrix[] lambdas)
{
    private readonly int coefficients = FittedPoint.FirstFixed(problem, problem.Responses.Length);

    /// <summary>Each response's rows of each of its clusters' Λ, transposed.</summary>
    private readonly Matrix[][] loadings = problem.Responses.Map(
        (rows, r) =>
            rows.Clusters.Map(group =>
            {
                int first = problem.Components.Clusters[group.Cluster].Terms.Count(term => term.Response < r);
                var lambda = lambdas[group.Cluster];
                return lambda.Slice(first, 0, group.Width, lambda.Columns).Transposed();
            })
    );

    /// <summary>The number of columns in B.</summary>
    public int Width => coefficients + model.Covariances.Length;

    public UnitCovariance Of(int unit)
    {
        var links = new Dictionary<int, double>[units.Sizes[unit]];
        for (int i = 0; i < links.Length; i++)
            links[i] = new() { [i] = 0 };
        var border = new Matrix(links.Length, Width + 1);
        var corner = new Matrix(Width, Width + 1);
        var columns = new double[Width];
        var weighted = new double[Width + 1];
        List<(int Unknown, double Value)> entries = [];
        for (int r = 0; r < model.Responses.Length; r++)
        {
            int firstFixed = FittedPoint.FirstFixed(problem, r);
            foreach (int row in units.Rows(r, unit))
            {
                double weight = model.Responses[r].Weights[row];
                SetColumns(r, row, firstFixed, columns);
                SetEntries(r, row, entries);
                for (int a = 0; a < columns.Length; a++)
                    weighted[a] = weight * columns[a];
                weighted[^1] = model.Responses[r].Scores[row];

                for (int a = 0; a < columns.Length; a++)
                {
                    if (columns[a] != 0)
                        Simd.AddScaled(corner.Row(a), columns[a], weighted);
                }
                foreach (var (unknown, value) in entries)
                {
                    Simd.AddScaled(border.Row(unknown), value, weighted);
                    foreach (var other in entries)
                    {
                        if (other.Unknown >= unknown)
                            CollectionsMarshal.GetValueRefOrAddDefault(links[unknown], other.Unknown, out _) +=
                                weight * value * other.Value;
                    }
                }
            }
        }
        return UnitCovariance.Of(links, border, corner);
    }

    private void SetColumns(int response, int row, int firstFixed, double[] columns)
    {
        var rows = problem.Responses[response];
        var basis = rows.Fixed.Basis;
        Array.Clear(columns);
        for (int c = 0; c < rows.Fixed.Width; c += basis.TermWidth(c))
            columns[firstFixed + c + basis.Place(c, row)] = basis.Values(c)?[row] ?? 1;
        for (int c = 0; c < model.Covariances.Length; c++)
            columns[coefficients + c] = WorkingRows.Predictor(rows, row, model.Covariances[c][response]);
    }

    /// <summary>The entries of a row of ZΛ that are not zero.</summary>
    private void SetEntries(int response, int row, List<(int Unknown, double Value)> entries)
    {
        entries.Clear();
        for (int g = 0; g < loadings[response].Length; g++)
        {
            var group = problem.Responses[response].Groups[g];
            var loading = loadings[response][g];
            int start = units.Starts[group.Cluster][group.LevelOfRow![row]];
            for (int k = 0; k < loading.Rows; k++)
            {
                double value = 0;
                for (int t = 0; t < loading.Columns; t++)
                    value += loading[k, t] * (group.Basis.Values(t)?[row] ?? 1);
                if (value != 0)
                    entries.Add((start + k, value));
            }
        }
    }
}
