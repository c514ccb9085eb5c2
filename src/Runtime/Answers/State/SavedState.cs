using System.Text.Json.Serialization;
using CondInf.Data;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>
/// All that predictions, tests and means need of a fit, beside its model, and none of its rows. It is saved property by
/// property, so a change to any record that it holds is a new <see cref="SavedFit.Version"/>, unless it adds a
/// property that is left out when null.
/// </summary>
/// <param name="Scalings">By where each call of <c>scale</c> starts in the model's text.</param>
/// <param name="FixedMoves">
/// A row for each coefficient in our basis: how far it moves along each axis of the optimum.
/// </param>
internal sealed record SavedState(
    bool Converged,
    SavedWarning[] Warnings,
    Dictionary<int, Scaling> Scalings,
    ResponseState[] Responses,
    ClusterState[] Clusters,
    [property: JsonPropertyName("spread")] CoefficientCovariance FixedCovariance,
    Matrix FixedMoves,
    LevelEquations Equations,
    IntraclassCorrelation[] Intraclass
)
{
    /// <summary>Of the columns that the model read. Fits saved by 0.1.0 lack it, and so do their checksums.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Dictionary<string, CellKind>? ColumnKinds { get; init; }

    /// <summary>As <see cref="FittedConstants.Statistics"/>; null if there are none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Dictionary<string, FittedStatistic>? Statistics { get; init; }

    /// <summary>
    /// Null if there are no curves. Else their terms are among the coefficients, as <see cref="SmoothCoefficients"/>
    /// has it.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public SmoothTest[]? SmoothTests { get; init; }
}

internal sealed record SavedWarning(string Code, string Message, string Cure);

/// <param name="Fixed">β for the kept columns, in the user's basis.</param>
/// <param name="First">Where the response's coefficients start among all.</param>
/// <param name="ToUser">Takes our coefficients to the user's.</param>
/// <param name="Kept">The columns of X that have a coefficient.</param>
/// <param name="DispersionMoves">How far λ moves along each axis of the optimum.</param>
internal sealed record ResponseState(
    ResponseCoding Coding,
    double[] Fixed,
    int First,
    Matrix ToUser,
    int[] Kept,
    Alias[] Aliases,
    RandomPart[] Random,
    FamilyParameters Family,
    double[] DispersionMoves
)
{
    /// <summary>Where a correlation gives each row a component, which is new in every new row.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public RandomPart? RowComponent { get; init; }

    /// <summary>Null unless the response has <see cref="ResponseIr.HasParts"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public PartsState? Parts { get; init; }

    /// <summary>A combination of all the columns of X as one of the stacked coefficients in our basis.</summary>
    public double[] Contrast(double[] columns, int coefficients)
    {
        var contrast = new double[coefficients];
        for (int k = 0; k < Kept.Length; k++)
        {
            if (columns[Kept[k]] != 0)
                Simd.AddScaled(contrast.AsSpan(First, Kept.Length), columns[Kept[k]], ToUser.Row(k));
        }
        return contrast;
    }

    public double[] KeptOf(double[] columns) => Array.ConvertAll(Kept, column => columns[column]);

    public double ValueOf(double[] columns) => Simd.Dot(Fixed, KeptOf(columns));

    public bool IsEstimable(double[] columns) => Array.TrueForAll(Aliases, alias => alias.Gap(columns, Kept) == 0);
}

/// <summary>A dropped column of X as a combination of the kept ones.</summary>
/// <param name="Size">Its root mean square in the data, or one if it is all zeros.</param>
internal sealed record Alias(int Column, double[] Combination, double Size)
{
    /// <summary>
    /// How far some values of the columns break the relation, in units of its size. It is zero if they do so only by
    /// rounding.
    /// </summary>
    public double Gap(double[] columns, int[] kept)
    {
        double gap = columns[Column];
        double scale = Size;
        for (int k = 0; k < kept.Length; k++)
            (gap, scale) = (
                gap - (Combination[k] * columns[kept[k]]),
                scale + Math.Abs(Combination[k] * columns[kept[k]])
            );
        return Math.Abs(gap) <= 1e-9 * scale ? 0 : gap / Size;
    }
}

/// <summary>One response's terms on one cluster.</summary>
/// <param name="FirstTerm">Where they start among the cluster's.</param>
/// <param name="Kept">The columns of Z that have a component.</param>
internal sealed record RandomPart(int Cluster, int FirstTerm, int[] Kept);

/// <param name="Loading">Λ in the user's basis, with b = Λu.</param>
/// <param name="LoadingMoves">How far Λ moves along each axis of the optimum.</param>
/// <param name="Means">A row for each level: E[u | data], at the reported β.</param>
/// <param name="Scales">With <paramref name="LogWeights"/>, the <see cref="ScaleRule"/> of a mixture.</param>
internal sealed record ClusterState(
    string[] Levels,
    Matrix Loading,
    Matrix[] LoadingMoves,
    Matrix Means,
    double[] Scales,
    double[] LogWeights
);

/// <summary>What one response's columns took from the data.</summary>
/// <param name="Levels">Of each factor by its label, the reference first.</param>
/// <param name="Periods">The times that have a baseline hazard. Null unless the response is a survival time.</param>
/// <param name="Grid">The columns and lets that the fixed part and the offsets name.</param>
internal sealed record ResponseCoding(
    Dictionary<string, string[]> Levels,
    Dictionary<string, Polynomials> Polynomials,
    double[]? Periods,
    GridVariable[] Grid
)
{
    /// <summary>
    /// Parents before their children. Null if there are none, and then no part of the text or its checksum.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Nest[]? Nests { get; init; }

    /// <summary>Of the factors that have others than treatment contrasts, by label; null if there are none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Dictionary<string, ContrastKind>? Contrasts { get; init; }

    /// <summary>By label; null if there are none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Dictionary<string, Spline>? Splines { get; init; }

    /// <summary>How many penalised columns follow those of X.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int Penalised { get; init; }

    public ContrastKind ContrastsOf(string label) => Contrasts?.GetValueOrDefault(label) ?? ContrastKind.Treatment;
}

/// <summary>A fixed factor whose levels count within those of other variables of the grid.</summary>
/// <param name="Parents">All that it is nested in, directly or not.</param>
/// <param name="Cells">The combinations that have rows: the labels of the parents, and last its own.</param>
internal sealed record Nest(string Factor, string[] Parents, string[][] Cells);

/// <summary>The values that a column or let takes in the grid of marginal means: its levels, or its mean.</summary>
/// <param name="Values">The number that each label spells, or NaN.</param>
/// <param name="IsFactor">The formula uses it as categories, so it can take no other values.</param>
internal sealed record GridVariable(string Name, ColumnKind Kind, string[] Labels, double[] Values, bool IsFactor);
