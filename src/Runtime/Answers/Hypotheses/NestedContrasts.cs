using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Answers;

/// <summary>
/// What the nested factors of a response, and those that hold them, contribute to the hypothesis of a term. Their cells
/// form no full table, so the weights come from the cells that exist: a child is averaged, or compared, within its
/// parents.
/// </summary>
internal sealed class NestedContrasts
{
    private readonly ResponseIr response;
    private readonly GridVariable[] variables;
    private readonly GridNesting nesting;
    private readonly int[] members;
    private readonly List<int[]> cells;

    /// <summary>For each cell, the factor that it gives each column of X.</summary>
    private readonly double[][] factors;

    public NestedContrasts(ModelIr model, SavedState state, int index, Func<VariableIr, int> widthOf)
    {
        var coding = state.Responses[index].Coding;
        response = model.Responses[index] with { Random = [] };
        variables = coding.Grid;
        var grid = new ReferenceGrid(model, state, index, variables);
        nesting = grid.Nesting;
        members = nesting.WithParents(Indices(variables.Length).Filter(v => nesting.ParentsOf(v).Length > 0));
        cells = grid.Cells(members);

        double[] Column(VariableIr variable, int level) =>
            [
                .. cells.Select(cell =>
                    MemberOf(variable) is not { } v ? 1
                    : !coding.Levels.TryGetValue(variable.Label, out string[]? levels) ? variables[v].Values[cell[v]]
                    : levels[level] == variables[v].Labels[cell[v]] ? 1
                    : 0
                ),
            ];
        var columns = RowCoder.FixedColumns(
            response,
            ResponseParts
                .Variables(response)
                .ToDictionary(
                    variable => variable.Label,
                    variable => new Covariate(
                        coding.Levels.ContainsKey(variable.Label),
                        widthOf(variable),
                        _ => "",
                        level => Column(variable, level)
                    )
                    {
                        Coding = Covers(variable) ? coding.ContrastsOf(variable.Label) : ContrastKind.Treatment,
                    }
                )
        );

        // The other factor of the hypothesis spreads the constant over the periods of a survival response.
        int periods = coding.Periods?.Length ?? 1;
        factors = Indices(cells.Count)
            .Map(cell => Indices(columns.Count + periods - 1).Map(k => columns[Math.Max(0, k - periods + 1)][cell]));
    }

    public bool Covers(VariableIr variable) => MemberOf(variable) is not null;

    /// <summary>
    /// The cells' means fall into strata, one for each set of variables that holds its own parents: the mean of all,
    /// a, and b within a. A term tests the strata that it spans and that no lower or earlier term does.
    /// </summary>
    public List<double[]> Of(TermIr term)
    {
        int[] own = Spanned(term);
        int place = response.Fixed.Terms.IndexOf(term);
        List<int[]> lower =
        [
            .. response
                .Fixed.Terms.Where(
                    (other, t) =>
                        Others(other).SetEquals(Others(term))
                        && !Spanned(other).Except(own).Any()
                        && (Spanned(other).Length < own.Length || t < place)
                )
                .Select(Spanned),
        ];
        if (Others(term).Count == 0 && ResponseParts.Fixed(response).HasIntercept)
            lower.Add([]);

        List<int[]> strata =
        [
            [],
        ];
        foreach (int v in own.OrderBy(v => nesting.ParentsOf(v).Length))
            strata.AddRange([
                .. strata
                    .Where(stratum => !nesting.ParentsOf(v).Except(stratum).Any())
                    .Select(stratum => (int[])[.. stratum, v]),
            ]);
        return [.. strata.Where(stratum => !lower.Exists(other => !stratum.Except(other).Any())).SelectMany(Rows)];
    }

    private int? MemberOf(VariableIr variable) =>
        members.Filter(v => variables[v].Name == FactorNesting.NameOf(variable)) is [var member] ? member : null;

    private int[] Spanned(TermIr term) => nesting.WithParents([.. term.Variables.Select(MemberOf).OfType<int>()]);

    private HashSet<string> Others(TermIr term) =>
        [.. term.Variables.Where(variable => !Covers(variable)).Select(variable => variable.Label)];

    /// <summary>
    /// The innermost variables of a stratum are compared with their first values, in each cell of the rest.
    /// </summary>
    private IEnumerable<double[]> Rows(int[] stratum)
    {
        int[] held = [.. stratum.SelectMany(nesting.ParentsOf).Distinct()];
        int[] compared = [.. stratum.Except(held)];
        int[] averaged = [.. members.Except(stratum)];
        int[][] firsts = [.. cells.Select(cell => compared.Map(v => nesting.ValuesIn(cell, v)[0]))];
        double[] shares =
        [
            .. cells.Select(cell => averaged.Aggregate(1.0, (share, v) => share / nesting.ValuesIn(cell, v).Length)),
        ];
        foreach (
            int[] target in cells
                .Where((cell, c) => !compared.Where((v, k) => cell[v] == firsts[c][k]).Any())
                .DistinctBy(cell => string.Join(' ', stratum.Select(v => cell[v])))
        )
        {
            var row = new double[factors[0].Length];
            for (int c = 0; c < cells.Count; c++)
            {
                int[] cell = cells[c];
                double weight = Array.TrueForAll(held, v => cell[v] == target[v]) ? shares[c] : 0;
                for (int k = 0; k < compared.Length; k++)
                    weight *=
                        cell[compared[k]] == target[compared[k]] ? 1
                        : cell[compared[k]] == firsts[c][k] ? -1
                        : 0;
                if (weight != 0)
                    Simd.AddScaled(row, weight, factors[c]);
            }
            yield return row;
        }
    }
}
