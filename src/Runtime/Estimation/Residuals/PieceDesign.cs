using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>The unknowns of one level, among a piece's columns.</summary>
internal readonly record struct LevelCell(int Cluster, int Level, int Column, int Width);

/// <summary>
/// One piece's rows of M = [X y ZΛ], each over its residual's standard deviation, with columns only for the levels
/// that it meets. It is scratch space, and serves one thread.
/// </summary>
internal sealed class PieceDesign
{
    private readonly NormalResiduals residuals;
    private readonly int[] widths;
    private readonly LevelCell[] cells;
    private readonly double[] values,
        weighted,
        inverseDeviations;
    private Piece piece;
    private int cellCount;

    public PieceDesign(Problem problem)
    {
        residuals = problem.Residuals!;
        widths = problem.Components.Unknowns;
        FixedCount = residuals.FixedCount;
        MaxRows = residuals.Pieces.Patterns.Max(pattern => pattern.Size);
        cells = new LevelCell[MaxRows * widths.Length];
        MaxColumns =
            FixedCount
            + 1
            + problem.Components.Clusters.Sum(cluster => Math.Min(MaxRows, cluster.Levels) * cluster.Unknowns);
        values = new double[MaxRows * MaxColumns];
        weighted = new double[values.Length];
        inverseDeviations = new double[MaxRows];
    }

    /// <summary>It is also the column of y.</summary>
    public int FixedCount { get; }

    public int MaxRows { get; }

    public int MaxColumns { get; }

    public int Rows { get; private set; }

    public int Columns { get; private set; }

    /// <summary>Σ log of the variances of the residuals that are not given.</summary>
    public double LogVariances { get; private set; }

    public ReadOnlySpan<LevelCell> Cells => cells.AsSpan(0, cellCount);

    public ReadOnlySpan<Member> Members => residuals.Pieces.MembersOf(piece);

    public Span<double> Row(int row) => values.AsSpan(row * Columns, Columns);

    /// <summary>A row of PM, after <see cref="Weigh"/>.</summary>
    public Span<double> Weighted(int row) => weighted.AsSpan(row * Columns, Columns);

    public void Load(in Summand summand, double[] x, Matrix[] lambdas)
    {
        piece = summand.Piece;
        var members = Members;
        FindCells(members);
        Rows = members.Length;
        values.AsSpan(0, Rows * Columns).Clear();
        LogVariances = 0;
        for (int i = 0, given = residuals.Pieces.Patterns[piece.Pattern].Given; i < Rows; i++)
        {
            var response = residuals.Responses[members[i].Response];
            var row = Row(i);
            if (summand.Lines is { } lines)
                lines.AsSpan(i * Columns, Columns).CopyTo(row);
            else
                response.Write(members[i].Row, row[..(FixedCount + 1)]);
            int place = response.Places[members[i].Row];
            foreach (var (group, firstTerm) in response.Random)
            {
                var target = Part(row, group, place);
                for (int t = 0; t < group.Width; t++)
                    Simd.AddScaled(
                        target,
                        group.Basis.Columns[t]?[place] ?? 1,
                        lambdas[group.Cluster].Row(firstTerm + t)
                    );
            }
            double logVariance = residuals.Scales[members[i].Response].LogVariance(x, members[i].Row);
            LogVariances += i < given ? 0 : logVariance;
            inverseDeviations[i] = Math.Exp(-logVariance / 2);
            Simd.Scale(row, inverseDeviations[i]);
        }
    }

    public void Weigh(Matrix precision)
    {
        weighted.AsSpan(0, Rows * Columns).Clear();
        for (int i = 0; i < Rows; i++)
        {
            for (int j = 0; j < Rows; j++)
                Simd.AddScaled(Weighted(i), precision[i, j], Row(j));
        }
    }

    /// <summary>Adds the part of M'PM that X has with X and y.</summary>
    public void AddFixedProducts(Matrix sums)
    {
        for (int i = 0; i < Rows; i++)
        {
            var row = Row(i);
            for (int a = 0; a < FixedCount; a++)
            {
                if (row[a] != 0)
                    Simd.AddScaled(sums.Row(a), row[a], Weighted(i));
            }
        }
    }

    /// <summary>The part of M'PM that a level has with some columns, by rows.</summary>
    public Span<double> Products(LevelCell cell, int first, int count, double[] scratch)
    {
        var block = scratch.AsSpan(0, cell.Width * count);
        block.Clear();
        for (int i = 0; i < Rows; i++)
        {
            var own = Row(i).Slice(cell.Column, cell.Width);
            for (int a = 0; a < own.Length; a++)
            {
                if (own[a] != 0)
                    Simd.AddScaled(block.Slice(a * count, count), own[a], Weighted(i)[first..]);
            }
        }
        return block;
    }

    /// <summary>The chain rule, from a derivative in one row of M to those in each Λ.</summary>
    public void AddGradient(int row, Span<double> slope, Matrix[] byLambda)
    {
        var member = Members[row];
        var response = residuals.Responses[member.Response];
        int place = response.Places[member.Row];
        foreach (var (group, firstTerm) in response.Random)
        {
            var own = Part(slope, group, place);
            for (int t = 0; t < group.Width; t++)
                Simd.AddScaled(
                    byLambda[group.Cluster].Row(firstTerm + t),
                    inverseDeviations[row] * (group.Basis.Columns[t]?[place] ?? 1),
                    own
                );
        }
    }

    private Span<double> Part(Span<double> row, TermGroup group, int place)
    {
        var cell = cells[IndexOf(group.Cluster, group.LevelOfRow![place])];
        return row.Slice(cell.Column, cell.Width);
    }

    private void FindCells(ReadOnlySpan<Member> members)
    {
        cellCount = 0;
        Columns = FixedCount + 1;
        foreach (var member in members)
        {
            var response = residuals.Responses[member.Response];
            foreach (var (group, _) in response.Random)
            {
                int level = group.LevelOfRow![response.Places[member.Row]];
                if (IndexOf(group.Cluster, level) >= 0)
                    continue;
                cells[cellCount++] = new LevelCell(group.Cluster, level, Columns, widths[group.Cluster]);
                Columns += widths[group.Cluster];
            }
        }
    }

    private int IndexOf(int cluster, int level)
    {
        int index = cellCount - 1;
        while (index >= 0 && (cells[index].Level != level || cells[index].Cluster != cluster))
            index--;
        return index;
    }
}
