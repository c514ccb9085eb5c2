using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Answers;

/// <summary>
/// Finds the fixed factors that are nested in others, as emmeans does: by the data, where each level has rows in just
/// one level of the other, or by the formula, where a factor stands only beside the other, as in <c>a / b</c>.
/// </summary>
internal static class FactorNesting
{
    /// <summary>The column or let that a variable of a formula is, whatever the order and coding of its labels.</summary>
    public static string? NameOf(VariableIr variable) => NameWithin(variable.Value);

    /// <param name="placesOf">The place of each row's value among a variable's labels.</param>
    /// <returns>Parents before their children; null if there is no nesting.</returns>
    public static Nest[]? Find(FormulaIr formula, GridVariable[] grid, Func<GridVariable, int[]> placesOf)
    {
        string?[][] terms = formula.Terms.Map(term => term.Variables.Map(NameOf));
        GridVariable[] variables = grid.Filter(variable =>
            variable.Labels.Length > 1 && Array.Exists(terms, term => term.Contains(variable.Name))
        );
        if (variables.Length < 2 || !Array.Exists(variables, variable => variable.IsFactor))
            return null;

        int[] all = Indices(variables.Length);
        int[][] places = variables.Map(placesOf);
        var isWithin = new bool[all.Length, all.Length];
        void NestWhere(Func<int, int, bool> holds)
        {
            foreach (int child in all.Filter(v => variables[v].IsFactor))
            {
                foreach (int parent in all)
                {
                    if (parent == child || isWithin[parent, child] || !holds(child, parent))
                        continue;
                    foreach (int lower in all.Filter(v => v == child || isWithin[v, child]))
                    {
                        foreach (int upper in all.Filter(v => v == parent || isWithin[parent, v]))
                            isWithin[lower, upper] = true;
                    }
                }
            }
        }

        // Two factors that group the rows alike are confounded, and neither has an effect of its own.
        NestWhere(
            (child, parent) =>
                variables[child].Labels.Length > variables[parent].Labels.Length
                && Determines(places[child], variables[child].Labels.Length, places[parent])
        );
        NestWhere(
            (child, parent) =>
                variables[parent].IsFactor && StandsOnlyBeside(terms, variables[child].Name, variables[parent].Name)
        );

        Nest[] nests =
        [
            .. all.Select(child => (Child: child, Parents: all.Filter(parent => isWithin[child, parent])))
                .Where(nest => nest.Parents.Length > 0)
                .OrderBy(nest => nest.Parents.Length)
                .Select(nest => new Nest(
                    variables[nest.Child].Name,
                    nest.Parents.Map(parent => variables[parent].Name),
                    Occupied([.. nest.Parents, nest.Child], variables, places)
                )),
        ];
        return nests.Length > 0 ? nests : null;
    }

    private static bool Determines(int[] child, int levels, int[] parent)
    {
        var parentOfLevel = new int[levels];
        Array.Fill(parentOfLevel, -1);
        for (int row = 0; row < child.Length; row++)
        {
            ref int known = ref parentOfLevel[child[row]];
            if (known >= 0 && known != parent[row])
                return false;
            known = parent[row];
        }
        return true;
    }

    private static bool StandsOnlyBeside(string?[][] terms, string child, string parent) =>
        Array.TrueForAll(terms, term => !term.Contains(child) || term.Contains(parent))
        && Array.Exists(terms, term => !term.Contains(child) && term.Contains(parent));

    /// <summary>The combinations of some variables' labels that have rows.</summary>
    private static string[][] Occupied(int[] chosen, GridVariable[] variables, int[][] places) =>
        Crossing
            .Of(chosen.Map(v => places[v]), places[0].Length)
            .FirstRows.Map(row => chosen.Map(v => variables[v].Labels[places[v][row]]));

    private static string? NameWithin(DataExpression value) =>
        value switch
        {
            NameExpression name => name.Name,
            CallExpression
            {
                Function: DataFunction.Factor or DataFunction.Levels or DataFunction.Relevel or DataFunction.Contrasts
            } call => NameWithin(call.Arguments[0]),
            _ => null,
        };
}
