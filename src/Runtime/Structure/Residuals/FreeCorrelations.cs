using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// Any correlation matrix, as LL'. Row i of L is a point of the unit sphere with i angles, whose sines are partial
/// correlations. A singular matrix is then an ordinary point.
/// </summary>
internal sealed class FreeCorrelations(CorrelationDesign design) : CorrelationLaw
{
    private readonly int size = design.Labels.Length;

    public override int Parameters => size * (size - 1) / 2;

    public override string[] Names =>
        Pairs.Map(pair => $"cor {design.Labels[pair.First]}, {design.Labels[pair.Second]}");

    /// <summary>By rows of the upper triangle, as the values are.</summary>
    public (int First, int Second)[] Pairs =>
        field ??= Indices(size).Map(i => Indices(size - i - 1).Map(k => (i, i + 1 + k))).Flatten();

    public override double[] Values(ReadOnlySpan<double> theta)
    {
        var whole = Root(theta).Gram();
        return Pairs.Map(pair => Math.Clamp(whole[pair.First, pair.Second], -1, 1));
    }

    public override double[]? ParametersOf(double[] values)
    {
        var whole = Matrix.Identity(size);
        for (int k = 0; k < values.Length; k++)
            whole[Pairs[k].First, Pairs[k].Second] = whole[Pairs[k].Second, Pairs[k].First] = values[k];
        return whole.Eigen().Values.Min() > -1e-9 ? Angles(whole.Cholesky(least: 1e-12)) : null;
    }

    public override Matrix[] Matrices(ReadOnlySpan<double> theta, double[][] positions)
    {
        var whole = Root(theta).Gram();
        return positions.Map(slots =>
            Matrix.Of(slots.Length, slots.Length, (i, j) => whole[(int)slots[i], (int)slots[j]])
        );
    }

    public override double[] Gradient(ReadOnlySpan<double> theta, double[][] positions, Matrix[] slopes)
    {
        var whole = new Matrix(size, size);
        for (int k = 0; k < positions.Length; k++)
        {
            double[] slots = positions[k];
            for (int i = 0; i < slots.Length; i++)
            {
                for (int j = 0; j < slots.Length; j++)
                    whole[(int)slots[i], (int)slots[j]] += slopes[k][i, j];
            }
        }
        var byRoot = whole * Root(theta);
        var gradient = new double[Parameters];
        for (int i = 1, p = 0; i < size; i++)
        {
            for (int angle = 0; angle < i; angle++)
                gradient[p++] = 2 * Simd.Dot(Row(theta, i, angle), byRoot.Row(i));
        }
        return gradient;
    }

    /// <summary>Correlations taken pair by pair need not be positive definite, and are shrunk until they are.</summary>
    public override double[] Start(Matrix correlations, double[] positions)
    {
        for (double share = 0.95; ; share *= 0.8)
        {
            var shrunk = Matrix.Of(size, size, (i, j) => i == j ? 1
                : double.IsFinite(correlations[i, j]) ? share * correlations[i, j]
                : 0);
            var factor = shrunk.Cholesky(least: 0.02);
            if (!factor.Diagonal().Contains(0))
                return Angles(factor);
        }
    }

    /// <summary>
    /// That of complete blocks: tr(C⁻¹ Cₐ C⁻¹ C_b) / 2. An angle moves one row of L, so with v = L⁻¹ e and t its
    /// tangent, L⁻¹ Cₐ L⁻ᵀ = vt' + tv'.
    /// </summary>
    public override Matrix Information(ReadOnlySpan<double> theta)
    {
        var columns = Root(theta).Transposed().TriangularInverse();
        List<(double[] Column, double[] Tangent)> moves = [];
        for (int i = 1; i < size; i++)
        {
            for (int angle = 0; angle < i; angle++)
                moves.Add(([.. columns.Row(i)], Row(theta, i, angle)));
        }
        double blocks = (double)design.Members.Length / size;
        return Matrix.Of(Parameters, Parameters, (a, b) =>
            blocks
            * (
                (Simd.Dot(moves[a].Column, moves[b].Column) * Simd.Dot(moves[a].Tangent, moves[b].Tangent))
                + (Simd.Dot(moves[a].Column, moves[b].Tangent) * Simd.Dot(moves[a].Tangent, moves[b].Column))
            )
        );
    }

    public override Matrix Root(ReadOnlySpan<double> theta, double[] positions) => Root(theta);

    private Matrix Root(ReadOnlySpan<double> theta)
    {
        var root = new Matrix(size, size);
        for (int i = 0; i < size; i++)
            Row(theta, i, moved: -1).CopyTo(root.Row(i));
        return root;
    }

    /// <summary>A row of L, or its derivative in one of its angles, which is that angle turned by a right one.</summary>
    private double[] Row(ReadOnlySpan<double> theta, int row, int moved)
    {
        var values = new double[size];
        double rest = 1;
        for (int j = 0; j < row; j++)
        {
            var (sine, cosine) = Math.SinCos(theta[(row * (row - 1) / 2) + j]);
            if (j == moved)
                (sine, cosine) = (cosine, -sine);
            values[j] = j < moved ? 0 : rest * sine;
            rest *= cosine;
        }
        values[row] = rest;
        return values;
    }

    /// <param name="upper">L'</param>
    private double[] Angles(Matrix upper)
    {
        var theta = new double[Parameters];
        for (int i = 1; i < size; i++)
        {
            double rest = upper[i, i];
            for (int j = i - 1; j >= 0; j--)
            {
                theta[(i * (i - 1) / 2) + j] = Math.Atan2(upper[j, i], rest);
                rest = double.Hypot(rest, upper[j, i]);
            }
        }
        return theta;
    }
}
