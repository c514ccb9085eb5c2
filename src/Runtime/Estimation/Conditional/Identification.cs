using CondInf.Model.Diagnostics;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The null space N of [Z X], and the choice among the roots that differ by it: θ - N K'θ has the smallest level
/// effects. For an intercept that is the mean-zero constraint. For covariates that are constant within levels, it is
/// the regression of the effects on them.
/// </summary>
internal sealed class Identification
{
    private const long MaxNullEntries = 50_000_000;

    /// <summary>
    /// A pivot with a smaller share magnifies the rounding of later ones, until a zero passes for a pivot too.
    /// </summary>
    private const double SmallPivot = 1e-5;

    private readonly (double[][] NullVectors, double[][] Constraints) centring;

    public Identification(ResponseRows rows)
    {
        double[] unitProducts = rows.UnitProducts;
        Effects = new LevelEffects(rows, unitProducts);
        System = new ResponseSystem(rows, withClusters: true);
        int[] unknowns = System.Unknowns();
        bool[] dropped = System.Dropped;
        for (int i = 0; i < unknowns.Length; i++)
            dropped[unknowns[i]] = Effects.Masked[i];
        if (System.HasClusters)
            FindRank(unknowns[rows.Fixed.Offset..], unitProducts);

        List<int> free = [];
        for (int i = 0; i < unknowns.Length; i++)
        {
            if (dropped[unknowns[i]] && !Effects.Masked[i])
                free.Add(i);
        }
        RequireRoom(rows, free.Count);
        WithinLevels = Indices(rows.Fixed.Width).Filter(column => !dropped[unknowns[rows.Fixed.Offset + column]]);
        double[][] vectors = [.. free.ConvertAll(coefficient => NullVector(coefficient, unitProducts))];
        AbsorbedDirections = Indices(vectors.Length)
            .Filter(v => free[v] >= rows.Fixed.Offset)
            .Map(v => rows.Fixed.Of(vectors[v]).ToArray());
        (NullVectors, Constraints) = Orthonormalise(vectors, Effects.Apply, Effects.ApplyTransposed);
        centring = Orthonormalise(vectors, WithoutFixed, WithoutFixed);
    }

    /// <summary>With the redundant coefficients dropped.</summary>
    public ResponseSystem System { get; }

    public LevelEffects Effects { get; }

    /// <summary>Some of our columns of X, whose variation within levels spans that of all.</summary>
    public int[] WithinLevels { get; }

    /// <summary>Changes of β that the levels' effects can undo: one for each column that is not among those.</summary>
    public double[][] AbsorbedDirections { get; }

    public double[][] NullVectors { get; }

    /// <summary>K, with K'N = I.</summary>
    public double[][] Constraints { get; }

    /// <summary>Refuses, without a factor, a response that is sure to have too many null vectors.</summary>
    public static void RequireRoom(ResponseRows rows)
    {
        if ((long)rows.CoefficientCount * rows.CoefficientCount > MaxNullEntries)
            RequireRoom(rows, Overlaps.AtLeast(rows));
    }

    public double[] Constrain(double[] coefficients) => Remove(coefficients, NullVectors, Constraints);

    /// <summary>
    /// The root with the smallest effects in our basis. Arithmetic is done there: the chosen root's intercepts at year
    /// zero can be huge.
    /// </summary>
    public double[] Centre(double[] coefficients) => Remove(coefficients, centring.NullVectors, centring.Constraints);

    /// <summary>The functional that gives, from any root, what this one gives from the chosen root.</summary>
    public double[] Estimable(double[] functional) => Remove(functional, Constraints, NullVectors);

    /// <summary>The root whose dropped coefficients are zero.</summary>
    public double[] WithoutAbsorbed(double[] coefficients)
    {
        double[] unitProducts = System.Rows.UnitProducts;
        System.Factor(unitProducts);
        return System.Solve(System.Rows.Multiply(unitProducts, coefficients));
    }

    private static void RequireRoom(ResponseRows rows, int nullVectors)
    {
        if ((long)nullVectors * rows.CoefficientCount > MaxNullEntries)
            throw new DiagnosticException(FitErrors.TooManyConstraints(rows.Ir, nullVectors, rows.CoefficientCount));
    }

    private static double[] Remove(double[] vector, double[][] directions, double[][] measures)
    {
        double[] result = [.. vector];
        for (int c = 0; c < directions.Length; c++)
            Simd.AddScaled(result, -Simd.Dot(measures[c], result), directions[c]);
        return result;
    }

    /// <summary>
    /// Drops the redundant coefficients: in their own order, or where that is unsafe, keeping the columns of X that
    /// vary most within levels.
    /// </summary>
    private void FindRank(int[] fixedUnknowns, double[] unitProducts)
    {
        var rows = System.Rows;

        System.Factor(unitProducts, LevelEffects.UnidentifiedShare);
        double[] sizes = rows.FixedBlock(unitProducts).Diagonal().Map(Math.Sqrt);
        double[] pivots = fixedUnknowns.Map((unknown, c) => System.Cholesky!.Pivot(unknown) / sizes[c]);
        if (!Array.Exists(pivots, pivot => pivot > 0 && pivot * pivot < SmallPivot))
            return;

        // With all of β dropped, the levels alone are eliminated, which leaves X'X within levels.
        Array.ForEach(fixedUnknowns, unknown => System.Dropped[unknown] = true);
        System.Factor(unitProducts);
        double[][] within = sizes.Map(
            (_, c) =>
                rows.Fixed.Of(rows.Multiply(unitProducts, NullVector(rows.Fixed.Offset + c, unitProducts))).ToArray()
        );
        foreach (
            int c in Matrix
                .Of(sizes.Length, sizes.Length, (i, j) => within[i][j] / sizes[i] / sizes[j])
                .Symmetrised()
                .LargestPivots(LevelEffects.UnidentifiedShare)
        )
            System.Dropped[fixedUnknowns[c]] = false;
        System.Factor(unitProducts, LevelEffects.UnidentifiedShare);
    }

    private double[] WithoutFixed(double[] coefficients) =>
        [.. coefficients.AsSpan(0, System.Rows.Fixed.Offset), .. new double[System.Rows.Fixed.Width]];

    /// <summary>e - C⁻Ce for the unit vector e of a dropped coefficient.</summary>
    private double[] NullVector(int coefficient, double[] unitProducts)
    {
        var vector = new double[System.Rows.CoefficientCount];
        vector[coefficient] = 1;
        return Simd.Subtract(vector, System.Solve(System.Rows.Multiply(unitProducts, vector)));
    }

    /// <summary>
    /// Recombines N so that GN is orthonormal. The least squares fit of Gθ on GN is then K'θ with K = G'GN.
    /// </summary>
    private (double[][] NullVectors, double[][] Constraints) Orthonormalise(
        double[][] vectors,
        Converter<double[], double[]> apply,
        Converter<double[], double[]> applyTransposed
    )
    {
        int length = System.Rows.CoefficientCount;
        var basis = Basis.Orthonormal(Array.ConvertAll(vectors, apply), length, aliasing: false);
        var combined = new double[basis.Kept.Length][];
        for (int c = 0; c < combined.Length; c++)
        {
            combined[c] = new double[length];
            for (int earlier = 0; earlier <= c; earlier++)
                Simd.AddScaled(combined[c], basis.ToUser[earlier, c], vectors[basis.Kept[earlier]]);
        }
        return (
            combined,
            Array.ConvertAll(basis.Columns, effects => Simd.Scaled(1.0 / length, applyTransposed(effects!)))
        );
    }
}
