using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The independent parts of the data: each level of the outermost cluster, with the rows and levels that lie in it. The
/// nesting is that of the rows, whether or not the model declares it.
/// </summary>
internal sealed class OuterUnits
{
    private readonly int[][] orders;
    private readonly int[][] firstRows;

    private OuterUnits(Problem problem, ClusterModel cluster, int[][] parents, int[][] unitOfRow)
    {
        Cluster = cluster;
        Parents = parents;
        firstRows = unitOfRow.Map(_ => new int[Count + 1]);
        orders = unitOfRow.Map((units, r) => Sort(units, firstRows[r]));

        // Inner levels come first, so that their elimination causes no fill.
        var clusters = problem.Components.Clusters;
        Sizes = new int[Count];
        Starts = clusters.Map(own => new int[own.Levels]);
        foreach (int c in Descending(clusters.Map(own => own.Levels)))
        {
            for (int level = 0; level < parents[c].Length; level++)
            {
                Starts[c][level] = Sizes[parents[c][level]];
                Sizes[parents[c][level]] += clusters[c].Unknowns;
            }
        }
    }

    public ClusterModel Cluster { get; }

    public int Count => Cluster.Levels;

    /// <summary>The unit of each level of each cluster.</summary>
    public int[][] Parents { get; }

    /// <summary>Where the u of each level of each cluster starts among those of its unit.</summary>
    public int[][] Starts { get; }

    /// <summary>The number of unknowns in each unit.</summary>
    public int[] Sizes { get; }

    /// <exception cref="DiagnosticException">No cluster holds all rows and all other clusters.</exception>
    public static OuterUnits Of(Problem problem, MethodIr method)
    {
        var clusters = problem.Components.Clusters;
        if (clusters.IsEmpty)
            throw new DiagnosticException(StandardErrorProblems.NoCluster(method));
        var outer = clusters[Descending(clusters.Map(cluster => -cluster.Levels))[0]];

        // A response without a term on the outer cluster may share its rows of the table with one that has.
        int[] ofTableRow = Unknown(problem.Design.TableRows);
        foreach (var response in problem.Design.Responses)
        {
            if (response.Random.FirstOrDefault(random => random.Cluster == outer.Index) is not { } own)
                continue;
            for (int i = 0; i < own.Levels.Length; i++)
                ofTableRow[response.SourceRows[i]] = own.Levels[i];
        }
        int[][] parents = clusters.Map(cluster =>
            ParentsOf(problem, cluster, ofTableRow)
            ?? throw new DiagnosticException(
                StandardErrorProblems.Crossed(method, outer.Ir.Name, cluster.Ir.Name, FittedPoint.IsGaussian(problem))
            )
        );
        int[][] unitOfRow = problem.Responses.Map(rows =>
            UnitsOf(rows, parents, ofTableRow)
            ?? throw new DiagnosticException(StandardErrorProblems.Outside(method, outer.Ir.Name, rows.Ir.Name))
        );
        return new OuterUnits(problem, outer, parents, unitOfRow);
    }

    /// <summary>A unit's rows of one response, in the order of its <see cref="ResponseRows"/>.</summary>
    public ReadOnlySpan<int> Rows(int response, int unit) =>
        orders[response].AsSpan(firstRows[response][unit]..firstRows[response][unit + 1]);

    private static int[] Unknown(int count)
    {
        var units = new int[count];
        Array.Fill(units, -1);
        return units;
    }

    /// <summary>Null if a level lies in several units. One that no row places gets -1.</summary>
    private static int[]? ParentsOf(Problem problem, ClusterModel cluster, int[] ofTableRow)
    {
        int[] parents = Unknown(cluster.Levels);
        foreach (var response in problem.Design.Responses)
        {
            int[] levels = response.Random.FirstOrDefault(random => random.Cluster == cluster.Index)?.Levels ?? [];
            for (int i = 0; i < levels.Length; i++)
            {
                int unit = ofTableRow[response.SourceRows[i]];
                if (unit >= 0 && parents[levels[i]] >= 0 && parents[levels[i]] != unit)
                    return null;
                parents[levels[i]] = Math.Max(unit, parents[levels[i]]);
            }
        }
        return parents;
    }

    /// <summary>Null unless all the levels of each row lie in one known unit.</summary>
    private static int[]? UnitsOf(ResponseRows rows, int[][] parents, int[] ofTableRow)
    {
        // Without clusters the rows keep the order of the data.
        int[][] candidates = rows.Clusters.IsEmpty
            ? [rows.Design.SourceRows.Map(row => ofTableRow[row])]
            : rows.Clusters.Map(group => group.LevelOfRow!.Map(level => parents[group.Cluster][level]));
        int[] units = candidates[0];
        return !units.Contains(-1) && Array.TrueForAll(candidates, other => other.AsSpan().SequenceEqual(units))
            ? units
            : null;
    }

    /// <summary>A counting sort, which also sets where each unit starts.</summary>
    private static int[] Sort(int[] units, int[] firsts)
    {
        foreach (int unit in units)
            firsts[unit + 1]++;
        for (int unit = 1; unit < firsts.Length; unit++)
            firsts[unit] += firsts[unit - 1];
        int[] next = [.. firsts];
        var order = new int[units.Length];
        for (int row = 0; row < units.Length; row++)
            order[next[units[row]]++] = row;
        return order;
    }
}
