using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Answers;

/// <summary>The values that a variable of a grid can take, given those of the variables that it is nested in.</summary>
internal sealed class GridNesting
{
    private readonly GridVariable[] variables;
    private readonly int[][] parents;

    /// <summary>For each variable, the places of its values by the labels of its parents.</summary>
    private readonly Dictionary<string, int[]>[] within;

    public GridNesting(GridVariable[] variables, Nest[]? nests)
    {
        this.variables = variables;
        parents = variables.Map(_ => Array.Empty<int>());
        within = variables.Map(_ => new Dictionary<string, int[]>());
        foreach (var nest in nests ?? [])
        {
            int child = PlaceOf(variables, nest.Factor);
            parents[child] = nest.Parents.Map(name => PlaceOf(variables, name));
            within[child] = nest
                .Cells.Select(cell => (Key: Key(cell[..^1]), Place: Array.IndexOf(variables[child].Labels, cell[^1])))
                .Where(cell => cell.Place >= 0)
                .GroupBy(cell => cell.Key, cell => cell.Place)
                .ToDictionary(siblings => siblings.Key, siblings => siblings.Order().ToArray());
        }
    }

    /// <summary>Leaves out the labels of a parent that hold none of the values chosen for its child.</summary>
    public static GridVariable[] WithoutEmptyParents(GridVariable[] variables, Nest[]? nests)
    {
        GridVariable[] narrowed = [.. variables];
        foreach (var nest in Enumerable.Reverse(nests ?? []))
        {
            HashSet<string> chosen = [.. narrowed[PlaceOf(variables, nest.Factor)].Labels];
            foreach (var (k, name) in nest.Parents.Index())
            {
                ref var parent = ref narrowed[PlaceOf(variables, name)];
                string[] labels = parent.Labels;
                double[] values = parent.Values;
                var holdsChosen = nest.Cells.ToLookup(cell => cell[k], cell => chosen.Contains(cell[^1]));
                int[] kept = Indices(labels.Length)
                    .Filter(place => !holdsChosen.Contains(labels[place]) || holdsChosen[labels[place]].Contains(true));
                if (kept.Length > 0)
                    parent = parent with
                    {
                        Labels = kept.Map(place => labels[place]),
                        Values = kept.Map(place => values[place]),
                    };
            }
        }
        return narrowed;
    }

    /// <summary>All the variables that one is nested in, directly or not.</summary>
    public int[] ParentsOf(int variable) => parents[variable];

    /// <summary>Some variables, and after them those that they are nested in.</summary>
    public int[] WithParents(int[] some) => [.. some.Union(some.SelectMany(ParentsOf))];

    /// <summary>
    /// The places of a variable's values in a cell of its parents. A cell without rows has them all, so that what is
    /// asked of it comes out as not estimable.
    /// </summary>
    public int[] ValuesIn(int[] cell, int variable) =>
        within[variable].GetValueOrDefault(Key(parents[variable].Map(v => variables[v].Labels[cell[v]])))
        ?? Indices(variables[variable].Labels.Length);

    private static int PlaceOf(GridVariable[] variables, string name) =>
        Array.FindIndex(variables, variable => variable.Name == name);

    private static string Key(string[] labels) => string.Join('\0', labels);
}
