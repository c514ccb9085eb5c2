using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace CondInf.Runtime.Numerics;

/// <summary>Factorisations of small symmetric matrices.</summary>
internal static class Decompositions
{
    private const int MaxForJacobi = 60;
    private const double SemidefiniteShare = 1e-5;

    /// <summary>U with A = U'U. A pivot that does not exceed <paramref name="least"/> leaves a row of zeros.</summary>
    public static Matrix Cholesky(this Matrix a, double least = 0)
    {
        var u = new Matrix(a.Rows, a.Rows);
        for (int i = 0; i < a.Rows; i++)
        {
            var row = u.Row(i)[i..];
            a.Row(i)[i..].CopyTo(row);
            for (int k = 0; k < i; k++)
                Simd.AddScaled(row, -u[k, i], u.Row(k)[i..]);
            if (row[0] > least)
                Simd.Scale(row, 1 / Math.Sqrt(row[0]));
            else
                row.Clear();
        }
        return u;
    }

    /// <summary>
    /// The rows that elimination takes if it always takes the largest pivot, until none exceeds
    /// <paramref name="least"/>. Their number is the rank.
    /// </summary>
    public static int[] LargestPivots(this Matrix symmetric, double least)
    {
        var left = symmetric.Copy();
        List<int> taken = [];
        while (taken.Count < left.Rows)
        {
            int largest = 0;
            for (int i = 1; i < left.Rows; i++)
                largest = left[i, i] > left[largest, largest] ? i : largest;
            double[] row = [.. left.Row(largest)];
            if (!(row[largest] > least))
                break;
            for (int i = 0; i < left.Rows; i++)
                Simd.AddScaled(left.Row(i), -row[i] / row[largest], row);
            taken.Add(largest);
        }
        return [.. taken];
    }

    /// <summary>The inverse of an upper triangle, with zeros for the rows and columns of its zero pivots.</summary>
    public static Matrix TriangularInverse(this Matrix u)
    {
        var inverse = new Matrix(u.Rows, u.Rows);
        for (int i = u.Rows - 1; i >= 0; i--)
        {
            if (u[i, i] == 0)
                continue;
            inverse[i, i] = 1;
            for (int k = i + 1; k < u.Rows; k++)
                Simd.AddScaled(inverse.Row(i), -u[i, k], inverse.Row(k));
            Simd.Scale(inverse.Row(i), 1 / u[i, i]);
        }
        return inverse;
    }

    /// <summary>U with A = U'U, or null unless A is positive definite.</summary>
    public static Matrix? StrictCholesky(this Matrix a)
    {
        var u = a.Cholesky();
        for (int i = 0; i < u.Rows; i++)
        {
            if (!(u[i, i] > 0))
                return null;
        }
        return u;
    }

    /// <summary>
    /// The inverse of a positive definite matrix, or a generalised one of a semidefinite matrix. It is NaN for an
    /// indefinite one.
    /// </summary>
    public static Matrix Inverse(this Matrix a)
    {
        var u = a.Cholesky();
        return IsFactorOf(u, a) ? u.TriangularInverse().Gram() : double.NaN * a;
    }

    /// <summary>
    /// Whether each row that the factor dropped is, to rounding, one that the earlier rows determine.
    /// </summary>
    private static bool IsFactorOf(Matrix u, Matrix a)
    {
        for (int i = 0; i < a.Rows; i++)
        {
            for (int j = i; j < a.Rows && u[i, i] == 0; j++)
            {
                double left = a[i, j];
                for (int k = 0; k < i; k++)
                    left -= u[k, i] * u[k, j];
                if (!(Math.Abs(left) <= SemidefiniteShare * Math.Sqrt(a[i, i]) * Math.Sqrt(a[j, j])))
                    return false;
            }
        }
        return true;
    }

    /// <summary>The log of the product of a triangle's nonzero pivots.</summary>
    public static double LogPivots(this Matrix u)
    {
        double sum = 0;
        for (int i = 0; i < u.Rows; i++)
            sum += u[i, i] > 0 ? Math.Log(u[i, i]) : 0;
        return sum;
    }

    /// <summary>
    /// Eigenvalues, in no order, and eigenvectors as rows, by Jacobi's rotations if the matrix is small.
    /// </summary>
    public static (double[] Values, Matrix Vectors) Eigen(this Matrix symmetric)
    {
        int n = symmetric.Rows;
        if (n > MaxForJacobi && double.IsFinite(Simd.Sum(symmetric.Values)))
            return Tridiagonal(symmetric);
        var a = new Matrix(n, n, [.. symmetric.Values]);
        var vectors = Matrix.Identity(n);
        bool rotated = true;
        for (int sweep = 0; sweep < 60 && rotated; sweep++)
        {
            rotated = false;
            for (int p = 0; p < n; p++)
            {
                for (int q = p + 1; q < n; q++)
                {
                    if (!(Math.Abs(a[p, q]) > 1e-16 * Math.Sqrt(Math.Abs(a[p, p] * a[q, q]))))
                        continue;
                    Rotate(a, vectors, p, q);
                    rotated = true;
                }
            }
        }
        return (a.Diagonal(), vectors);
    }

    /// <summary>The matrix with the same eigenvectors and mapped eigenvalues.</summary>
    public static Matrix MapEigenvalues(this Matrix symmetric, Func<double, double> map)
    {
        var (values, vectors) = symmetric.Eigen();
        return vectors.Transposed() * Matrix.Of(values.Length, values.Length, (i, j) => map(values[i]) * vectors[i, j]);
    }

    /// <summary>MathNet keeps its eigenvectors as columns, and stores by columns.</summary>
    private static (double[] Values, Matrix Vectors) Tridiagonal(Matrix symmetric)
    {
        var found = new DenseMatrix(symmetric.Rows, symmetric.Rows, symmetric.Symmetrised().Values).Evd(
            Symmetricity.Symmetric
        );
        return (
            found.D.Diagonal().ToArray(),
            new Matrix(symmetric.Rows, symmetric.Rows, found.EigenVectors.ToColumnMajorArray())
        );
    }

    private static void Rotate(Matrix a, Matrix vectors, int p, int q)
    {
        double cotangent = (a[q, q] - a[p, p]) / (2 * a[p, q]);
        double tangent = Math.CopySign(1, cotangent) / (Math.Abs(cotangent) + double.Hypot(cotangent, 1));
        double cosine = 1 / Math.Sqrt((tangent * tangent) + 1);
        double sine = tangent * cosine;
        double first = a[p, p] - (tangent * a[p, q]);
        double second = a[q, q] + (tangent * a[p, q]);
        for (int k = 0; k < a.Rows; k++)
        {
            (a[p, k], a[q, k]) = ((cosine * a[p, k]) - (sine * a[q, k]), (sine * a[p, k]) + (cosine * a[q, k]));
            (vectors[p, k], vectors[q, k]) = (
                (cosine * vectors[p, k]) - (sine * vectors[q, k]),
                (sine * vectors[p, k]) + (cosine * vectors[q, k])
            );
        }
        for (int k = 0; k < a.Rows; k++)
            (a[k, p], a[k, q]) = (a[p, k], a[q, k]);
        a[p, p] = first;
        a[q, q] = second;
        a[p, q] = 0;
        a[q, p] = 0;
    }
}
