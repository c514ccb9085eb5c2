using CondInf.Data;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Simulation;

/// <summary>Makes up the table that a <c>design</c> describes.</summary>
internal sealed class DesignTable
{
    private readonly DesignIr design;
    private readonly int rows;

    /// <summary>
    /// For each grouping, each row's level. The levels of a nested one are numbered through all its parents.
    /// </summary>
    private readonly int[][] levels;
    private readonly TableColumn[] groupings;

    public DesignTable(DesignIr design)
    {
        this.design = design;
        int cells = design.Groupings.Aggregate(1, (product, grouping) => product * grouping.Levels);
        int stride = cells;
        int[] cellOfRow =
        [
            .. Enumerable
                .Range(0, cells)
                .SelectMany(cell => Enumerable.Repeat(cell, design.Rows[cell % design.Rows.Length])),
        ];
        rows = cellOfRow.Length;
        levels = new int[design.Groupings.Length][];
        foreach (var (g, grouping) in design.Groupings.Index())
        {
            stride /= grouping.Levels;
            levels[g] =
            [
                .. cellOfRow.Select(
                    (cell, row) =>
                        (cell / stride % grouping.Levels)
                        + (grouping.Parent is { } parent ? levels[parent][row] * grouping.Levels : 0)
                ),
            ];
        }
        groupings =
        [
            .. design.Groupings.Select(
                (grouping, g) => Numbers(grouping.Name, Array.ConvertAll(levels[g], level => level + 1.0))
            ),
        ];
    }

    public static TableColumn Numbers(string name, double[] values) =>
        new(name, ColumnKind.Number, values, null, values.AsSpan().Contains(double.NaN));

    public Table Draw(RandomSource random) => Of(design.Covariates.Select(covariate => Values(covariate, random)));

    /// <summary>A table that leaves no category to chance, and so names every coefficient.</summary>
    public Table Typical()
    {
        var random = new RandomSource(0);
        static CovariateIr Cycled(CovariateIr covariate) =>
            covariate.Kind switch
            {
                CovariateKind.Sample => covariate with { Kind = CovariateKind.Cycle },
                CovariateKind.Bernoulli when covariate.Numbers[0] is > 0 and < 1 => covariate with
                {
                    Kind = CovariateKind.Cycle,
                    Numbers = [0, 1],
                },
                _ => covariate,
            };
        return Of(
            design.Covariates.Select(covariate =>
                Values(Cycled(covariate), random, isShuffled: covariate.Kind != CovariateKind.Cycle)
            )
        );
    }

    private Table Of(IEnumerable<TableColumn> covariates)
    {
        TableColumn[] columns = [.. groupings, .. covariates];
        return new Table(
            new RowPlaces("the design", "line"),
            rows,
            [.. columns.Select(column => column.Name)],
            columns.ToDictionary(column => column.Name),
            []
        );
    }

    private TableColumn Values(CovariateIr covariate, RandomSource random, bool isShuffled = false)
    {
        var numbers = covariate.Numbers;
        var isText = !covariate.Labels.IsEmpty;
        int choices = isText ? covariate.Labels.Length : numbers.Length;
        var values = new double[covariate.Per is { } per ? levels[per][^1] + 1 : rows];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = covariate.Kind switch
            {
                CovariateKind.Normal => numbers[0] + (numbers[1] * random.NextNormal()),
                CovariateKind.Uniform => numbers[0] + ((numbers[1] - numbers[0]) * random.NextDouble()),
                CovariateKind.Bernoulli => random.NextDouble() < numbers[0] ? 1 : 0,
                CovariateKind.Sample => Choice(random.Next(choices)),
                _ => Choice(i % choices),
            };
        }
        if (isShuffled)
            Array.Sort(Array.ConvertAll(values, _ => random.NextDouble()), values);
        if (covariate.Per is { } grouping)
            values = Array.ConvertAll(levels[grouping], level => values[level]);
        if (!isText)
            return Numbers(covariate.Name, values);
        var labels = Labels.Sorted(
            Array.ConvertAll(values, value => (int)value),
            [.. covariate.Labels],
            [.. covariate.Labels.Select(_ => double.NaN)]
        );
        return new TableColumn(covariate.Name, ColumnKind.Text, null, labels, HasMissing: false);

        double Choice(int index) => isText ? index : numbers[index];
    }
}
