using System.Buffers;
using System.Runtime.CompilerServices;
using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// One thread's view of the rows during a pass: the current tile, and its scratch space.
/// </summary>
/// <remarks>
/// Where several predictors have random terms, the scores have a column for each slot, and the curvatures and leverages
/// one for each pair of slots, as <see cref="Kernel"/> lays them out. The names in the singular are the first column.
/// </remarks>
internal sealed partial class Tile : IDisposable
{
    /// <summary>The gap keeps the buffers from falling on the same lines of the cache.</summary>
    private const int Stride = Tiling.TileRows + 24;

    /// <summary>The buffers of one column, which come first.</summary>
    private const int Narrow = 8;

    private static readonly double[] Ones = CreateOnes();

    private readonly ResponseRows rows;
    private readonly FamilyParameters family;
    private readonly RowSums whole,
        part;
    private readonly double[] scratch;
    private readonly int slots,
        pairs,
        inputs;

    /// <summary>The first column of each wide buffer.</summary>
    private readonly int curvaturesAt,
        leveragesAt,
        inputsAt,
        shiftsAt;

    private bool hasInputs;

    public Tile(ResponseRows rows, FamilyParameters family, RowSums whole, RowSums part)
    {
        this.rows = rows;
        this.family = family;
        this.whole = whole;
        this.part = part;
        slots = rows.Slots.Length;
        pairs = PairOf(slots, 0);
        inputs = rows.Predictors.Length + rows.Covariates.Length;
        curvaturesAt = Narrow + 1 + rows.Predictors.Length;
        leveragesAt = curvaturesAt + pairs;
        inputsAt = leveragesAt + pairs;
        shiftsAt = inputsAt + inputs;
        scratch = ArrayPool<double>.Shared.Rent((shiftsAt + slots) * Stride);
    }

    public int Index { get; private set; }

    public int Start { get; private set; }

    public int Length { get; private set; }

    public double[] Totals => part.Totals;

    /// <summary>The other predictors hold their random terms only after <see cref="SetLinearPredictor"/>.</summary>
    public KernelRows Rows
    {
        get
        {
            if (inputs > 0 && !hasInputs)
                SetInputs();
            return new(Column(rows.Y), Eta, Column(rows.Weights), family.Dispersion, family.Shape)
            {
                Inputs = Buffers(inputsAt, inputs),
                Stride = Stride,
            };
        }
    }

    public Span<double> Eta => Buffer(0);

    public Span<double> Value => Buffer(1);

    public Span<double> Information => Buffer(2);

    public Span<double> CurvatureSlope => Buffer(3);

    public Span<double> InformationSlope => Buffer(4);

    public Span<double> Score => Buffer(Narrow);

    public Span<double> Curvature => Buffer(curvaturesAt);

    public Span<double> Leverage => Buffer(leveragesAt);

    /// <summary>It has room for a column for every predictor.</summary>
    public Span<double> Scores => Buffers(Narrow, 1 + rows.Predictors.Length);

    public Span<double> Curvatures => Buffers(curvaturesAt, pairs);

    private Span<double> Inner => Buffer(7);

    public void MoveTo(int index)
    {
        Index = index;
        Start = rows.Tiling.Starts[index];
        Length = rows.Tiling.Starts[index + 1] - Start;
        hasInputs = false;
    }

    /// <summary>Two buffers that no method here touches.</summary>
    public Span<double> Spare(int which) => Buffer(5 + which);

    public Span<double> ScoreOf(int column) => Buffer(Narrow + column);

    /// <summary>This tile's part of a column; null stands for ones.</summary>
    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<double> Column(double[]? values) =>
        values is null ? Ones.AsSpan(0, Length) : values.AsSpan(Start, Length);

    /// <summary>η = offset + M θ</summary>
    public void SetLinearPredictor(double[] coefficients)
    {
        var eta = Eta;
        if (rows.Offset is null)
            eta.Clear();
        else
            Column(rows.Offset).CopyTo(eta);
        AddProduct(coefficients, 0, eta);
        if (slots > 1)
            SetInputs();
        for (int slot = 1; slot < slots; slot++)
            AddProduct(coefficients, slot, Buffer(inputsAt + rows.Slots[slot] - 1));
    }

    public void SetDerivatives() => rows.Kernel.Newton(Rows, Value, Scores, Curvatures, Information);

    public void SetThirdDerivatives() => rows.Kernel.Slopes(Rows, CurvatureSlope, InformationSlope);

    /// <summary>
    /// Replaces the curvatures by a positive diagonal: the information on η, and the squared score of any other
    /// predictor, whose sum over a level is near its information.
    /// </summary>
    /// <param name="isFloor">Keeps a curvature that is larger.</param>
    public void UseInformation(bool isFloor)
    {
        for (int slot = 0; slot < slots; slot++)
        {
            Span<double> own = Buffer(curvaturesAt + PairOf(slot, slot));
            if (slot > 0)
                Simd.Multiply(Inner, ScoreOf(slot), ScoreOf(slot));
            if (isFloor)
                Simd.RaiseTo(own, slot == 0 ? Information : Inner);
            else
                (slot == 0 ? Information : Inner).CopyTo(own);
            Buffers(curvaturesAt + PairOf(slot, 0), slot).Clear();
        }
    }

    /// <summary>Writes tr(KC) for each row, where the leverages hold K and the curvatures C.</summary>
    public void Contract(Span<double> target)
    {
        Simd.Multiply(target, Leverage, Curvature);
        for (int pair = 1; pair < pairs; pair++)
            Simd.AddProduct(target, Buffer(leveragesAt + pair), Buffer(curvaturesAt + pair));
    }

    public double SumOfContractions()
    {
        double sum = Simd.Dot(Leverage, Curvature);
        for (int pair = 1; pair < pairs; pair++)
            sum += Simd.Dot(Buffer(leveragesAt + pair), Buffer(curvaturesAt + pair));
        return sum;
    }

    /// <summary>Keeps Mθ of each slot for <see cref="AddShiftedScores"/>.</summary>
    public void SetShifts(double[] coefficients)
    {
        Buffers(shiftsAt, slots).Clear();
        for (int slot = 0; slot < slots; slot++)
            AddProduct(coefficients, slot, Buffer(shiftsAt + slot));
    }

    /// <summary>Adds each row's sum over the slots of shift times score.</summary>
    public void AddShiftedScores(Span<double> target)
    {
        for (int slot = 0; slot < slots; slot++)
            Simd.AddProduct(target, Buffer(shiftsAt + slot), ScoreOf(slot));
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(scratch);

    private static double[] CreateOnes()
    {
        var ones = new double[Tiling.TileRows];
        Array.Fill(ones, 1);
        return ones;
    }

    private static int PairOf(int first, int second) =>
        first < second ? PairOf(second, first) : (first * (first + 1) / 2) + second;

    private void SetInputs()
    {
        int column = inputsAt;
        foreach (var predictor in rows.Predictors)
        {
            // A pass without parameters calls no kernel.
            if (family.Coefficients is { } coefficients)
                predictor.Evaluate(coefficients, Start, Buffer(column));
            column++;
        }
        foreach (double[] values in rows.Covariates)
            Column(values).CopyTo(Buffer(column++));
        hasInputs = true;
    }

    private Span<double> Buffer(int which) => scratch.AsSpan(which * Stride, Length);

    private Span<double> Buffers(int first, int count) =>
        count == 0 ? [] : scratch.AsSpan(first * Stride, ((count - 1) * Stride) + Length);
}
