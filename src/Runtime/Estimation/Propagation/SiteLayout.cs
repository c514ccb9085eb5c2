using System.Runtime.InteropServices;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Cuts one response's rows into sites: the rows that share a level of every cluster. In a site the random part of η is
/// A t, where A has orthogonal columns with a mean square of one, and t = B'b for the levels' stacked coefficients b.
/// </summary>
internal sealed class SiteLayout
{
    /// <summary>A cell of more dimensions becomes a site for each distinct row of Z.</summary>
    public const int MaxDimension = 4;

    /// <summary>The columns of Z, over all clusters. Null stands for ones.</summary>
    private readonly double[]?[] columns;

    private readonly List<int> starts = [];
    private readonly List<byte> dimensions = [];
    private readonly List<double> loadings = [];
    private readonly double[] onesLoading;

    /// <param name="groups">The response's clusters that have a variance. There is at least one.</param>
    public SiteLayout(ResponseRows rows, TermGroup[] groups)
    {
        Groups = groups;
        columns = groups.Map(group => group.Basis.Columns).Flatten();
        onesLoading = columns.Map(_ => 1.0);
        bool interceptsOnly = Array.TrueForAll(columns, column => column is null);
        Dimension = interceptsOnly ? 1 : Math.Min(MaxDimension, columns.Length);
        Coordinates = interceptsOnly ? null : Indices(Dimension).Map(_ => new double[rows.Count]);
        Order = Indices(rows.Count);

        int first = 0;
        bool leads = ReferenceEquals(groups[0], rows.Groups[0]);
        foreach (int count in leads ? groups[0].RowsOfLevel : [rows.Count])
        {
            AddCells(first, first + count, isOneCell: leads && groups.Length == 1);
            first += count;
        }
        starts.Add(rows.Count);
        Y = Array.ConvertAll(Order, row => rows.Y[row]);
        Weights = Array.ConvertAll(Order, row => rows.Weights?[row] ?? 1);
    }

    public TermGroup[] Groups { get; }

    public int Count => dimensions.Count;

    /// <summary>No site has more.</summary>
    public int Dimension { get; }

    /// <summary>The response's row at each place, site by site.</summary>
    public int[] Order { get; }

    /// <summary>By place.</summary>
    public double[] Y { get; }

    /// <summary>By place.</summary>
    public double[] Weights { get; }

    /// <summary>The columns of A, by place. Null if they are ones.</summary>
    public double[][]? Coordinates { get; }

    /// <summary>The first place of a site.</summary>
    public int Start(int site) => starts[site];

    public int Size(int site) => starts[site + 1] - starts[site];

    public int DimensionOf(int site) => dimensions[site];

    /// <summary>One column of B.</summary>
    public ReadOnlySpan<double> Loading(int site, int d) =>
        Coordinates is null
            ? onesLoading
            : CollectionsMarshal.AsSpan(loadings).Slice(((site * Dimension) + d) * columns.Length, columns.Length);

    /// <summary>One entry of A'v, for values by place.</summary>
    public double Project(int site, int d, double[] values)
    {
        var own = values.AsSpan(Start(site), Size(site));
        return Coordinates is null ? Simd.Sum(own) : Simd.Dot(own, Coordinates[d].AsSpan(Start(site)));
    }

    /// <summary>Adds a multiple of one column of A to values by place.</summary>
    public void AddColumn(int site, int d, double factor, double[] values)
    {
        for (int place = Start(site); place < Start(site + 1); place++)
            values[place] += factor * (Coordinates?[d][place] ?? 1);
    }

    /// <summary>
    /// The rows are sorted by the leading cluster already. Within its level they are sorted by the others.
    /// </summary>
    private void AddCells(int first, int end, bool isOneCell)
    {
        if (!isOneCell)
            Sort(first, end, CompareLevels);
        foreach (var (start, stop) in EqualRuns(first, end, isOneCell ? null : CompareLevels))
        {
            if (TryAddSite(start, stop))
                continue;
            Sort(start, stop, CompareColumns);
            foreach (var (from, to) in EqualRuns(start, stop, CompareColumns))
                TryAddSite(from, to);
        }
    }

    private bool TryAddSite(int start, int end)
    {
        int count = end - start;
        double[]?[] basis = Coordinates is null ? [] : BasisOf(start, end);
        if (basis.Length > MaxDimension)
            return false;
        starts.Add(start);
        dimensions.Add((byte)Math.Max(1, basis.Length));
        for (int d = 0; d < Coordinates?.Length; d++)
        {
            for (int i = 0; i < count && d < basis.Length; i++)
                Coordinates[d][start + i] = basis[d]?[i] ?? 1;
            foreach (double[]? column in columns)
            {
                double sum = 0;
                for (int place = start; place < end; place++)
                    sum += Coordinates[d][place] * (column?[Order[place]] ?? 1);
                loadings.Add(sum / count);
            }
        }
        return true;
    }

    private double[]?[] BasisOf(int start, int end)
    {
        int[] own = Order[start..end];
        if (Array.TrueForAll(own, row => CompareColumns(row, own[0]) == 0))
            return [null];
        return Basis
            .Orthonormal(columns.Map(column => column is null ? null : own.Map(row => column[row])), own.Length)
            .Columns;
    }

    /// <param name="compare">Null if all rows are equal.</param>
    private List<(int Start, int End)> EqualRuns(int first, int end, Comparison<int>? compare)
    {
        List<(int, int)> runs = [];
        while (first < end)
        {
            int next = compare is null ? end : first + 1;
            while (next < end && compare!(Order[first], Order[next]) == 0)
                next++;
            runs.Add((first, next));
            first = next;
        }
        return runs;
    }

    private void Sort(int first, int end, Comparison<int> compare) =>
        Order
            .AsSpan(first..end)
            .Sort(
                (a, b) =>
                {
                    int order = compare(a, b);
                    return order != 0 ? order : a.CompareTo(b);
                }
            );

    private int CompareLevels(int a, int b)
    {
        foreach (var group in Groups)
        {
            int[] levels = group.LevelOfRow!;
            if (levels[a] != levels[b])
                return levels[a].CompareTo(levels[b]);
        }
        return 0;
    }

    private int CompareColumns(int a, int b)
    {
        foreach (double[]? column in columns)
        {
            if (column is not null && column[a] != column[b])
                return column[a].CompareTo(column[b]);
        }
        return 0;
    }
}
