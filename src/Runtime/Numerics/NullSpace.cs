namespace CondInf.Runtime.Numerics;

/// <summary>The vectors of a subspace that solve some homogeneous equations, which arrive one at a time.</summary>
internal sealed class NullSpace
{
    private readonly List<double[]> basis;

    /// <param name="orthonormal">A basis of the subspace, which is overwritten.</param>
    public NullSpace(double[][] orthonormal, int length, RandomSource random)
    {
        basis = [.. orthonormal];
        Generic = new double[length];
        foreach (double[] vector in orthonormal)
            Simd.AddScaled(Generic, random.NextNormal(), vector);
    }

    public int Dimension => basis.Count;

    /// <summary>
    /// A standard normal vector of the space. An equation that it solves is solved by all, almost surely.
    /// </summary>
    public double[] Generic { get; }

    /// <summary>
    /// Takes one dimension away. Givens rotations gather the equation's part of the space in one vector of the basis.
    /// </summary>
    /// <param name="equation">One that <see cref="Generic"/> does not solve.</param>
    public void Impose(SparseVector equation)
    {
        double[]? gathered = null;
        double size = 0;
        foreach (double[] vector in basis)
        {
            double part = equation.Dot(vector);
            if (part == 0)
                continue;
            if (gathered is null)
            {
                (gathered, size) = (vector, part);
                continue;
            }
            double joint = double.Hypot(size, part);
            Rotate(gathered, vector, size / joint, part / joint);
            size = joint;
        }
        basis.Remove(gathered!);
        Simd.AddScaled(Generic, -Simd.Dot(Generic, gathered), gathered);
    }

    private static void Rotate(double[] first, double[] second, double cosine, double sine)
    {
        for (int i = 0; i < first.Length; i++)
            (first[i], second[i]) = (
                (cosine * first[i]) + (sine * second[i]),
                (cosine * second[i]) - (sine * first[i])
            );
    }
}
