using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// One level's rows [U W] of the Cholesky factor of a unit's Hessian. W ties an inner level to the outer one.
/// </summary>
/// <param name="Start">The level's first unknown.</param>
internal sealed record LevelFactor(int Start, Matrix Upper, Matrix Inverse, Matrix Coupling)
{
    public int Width => Upper.Rows;

    /// <summary>
    /// From the derivative in U to the one in the symmetric U'U: U⁻¹ Φ(Ū U') U⁻ᵀ, where Φ keeps the upper triangle and
    /// half the diagonal.
    /// </summary>
    public Matrix ByHessian(Matrix byUpper)
    {
        var product = byUpper * Upper.Transposed();
        for (int i = 0; i < Width; i++)
        {
            // The rule's volume, -log |U|, adds minus one.
            product[i, i] = (product[i, i] - 1) / 2;
            product.Row(i)[..i].Clear();
        }
        return Inverse.Sandwich(product).Symmetrised();
    }
}

/// <summary>
/// The factor of one unit's Hessian, which places its nodes, and the way back from the nodes to the Hessian.
/// </summary>
internal sealed class UnitFactor
{
    public UnitFactor(UnknownLayout layout, Units units, int unit, BlockMatrix hessian)
    {
        int top = layout.Starts[units.Top.Index][unit];
        int width = units.Top.Unknowns;
        var remainder = hessian.Block(top, width, top, width);
        Children = new LevelFactor?[units.Cells[unit].Count];
        for (int c = 0; c < Children.Length; c++)
        {
            if (units.Cells[unit][c].Child is not (>= 0 and var level))
                continue;
            int start = layout.Starts[units.Child!.Index][level];
            int own = units.Child.Unknowns;
            Matrix upper = hessian.Block(start, own, start, own).Cholesky();
            Matrix inverse = upper.TriangularInverse();
            var coupling = inverse.Transposed() * hessian.Block(start, own, top, width);
            remainder.Add(-1, coupling.Transposed().Gram());
            Children[c] = new LevelFactor(start, upper, inverse, coupling);
        }
        var factor = remainder.Cholesky();
        Top = new LevelFactor(top, factor, factor.TriangularInverse(), new Matrix(width, 0));
    }

    public LevelFactor Top { get; }

    /// <summary>For each cell.</summary>
    public LevelFactor?[] Children { get; }

    /// <summary>
    /// Writes the derivative of the log integral in the Hessian. With δ = U⁻¹z and g the slope of the log integrand,
    /// the one in U is -E[U⁻ᵀg δ'], and it is carried back through the steps of the factorisation.
    /// </summary>
    /// <param name="topByTop">E[g δ'] of the outer level.</param>
    /// <param name="children">E[g δ'] of each inner level's g, with its own δ and with the outer one's.</param>
    public void Differentiate(
        Matrix topByTop,
        (Matrix Own, Matrix Top)[] children,
        double weight,
        BlockMatrix byHessian
    )
    {
        for (int c = 0; c < Children.Length; c++)
        {
            if (Children[c] is { } child)
                topByTop -= (child.Inverse * child.Coupling).Transposed() * children[c].Top;
        }
        var top = Top.ByHessian(-1 * Top.Inverse.Transposed() * topByTop);
        byHessian.AddBlock(Top.Start, Top.Start, weight, top);
        for (int c = 0; c < Children.Length; c++)
        {
            if (Children[c] is not { } child)
                continue;
            var back = -1 * child.Inverse.Transposed();
            var between = child.Inverse * ((back * children[c].Top) - (2 * child.Coupling * top));
            byHessian.AddBlock(child.Start, Top.Start, weight / 2, between);
            byHessian.AddBlock(
                child.Start,
                child.Start,
                weight,
                child.ByHessian((back * children[c].Own) - (child.Coupling * between.Transposed()))
            );
        }
    }
}
