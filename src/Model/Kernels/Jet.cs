using System.Runtime.CompilerServices;

namespace CondInf.Model.Kernels;

/// <summary>A power series in two variables, cut after the third degree.</summary>
[InlineArray(Size)]
internal struct Jet
{
    public const int Degree = 3,
        Size = 10;

    private double coefficient;

    /// <summary>Where the coefficient of xⁱyʲ is.</summary>
    public static int Place(int i, int j) => ((i + j) * (i + j + 1) / 2) + j;

    public static Jet operator *(in Jet a, in Jet b)
    {
        Jet c = default;
        for (int k = 0; k < Size; k++)
            c[k] = (a[0] * b[k]) + (k > 0 ? a[k] * b[0] : 0);
        for (int i = 1; i <= 2; i++)
        {
            for (int j = 1; j <= 2; j++)
                c[i + j + 1] += a[i] * b[j];
            for (int j = 3; j <= 5; j++)
                c[i + j + 2] += (a[i] * b[j]) + (a[j] * b[i]);
        }
        return c;
    }

    /// <summary>This series with another, which has no constant term, in the place of x.</summary>
    public readonly Jet At(in Jet x)
    {
        Jet sum = default;
        for (int i = Degree; i >= 0; i--)
        {
            sum *= x;
            for (int j = 0; i + j <= Degree; j++)
                sum[Place(0, j)] += this[Place(i, j)];
        }
        return sum;
    }
}
