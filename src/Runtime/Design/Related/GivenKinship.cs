using CondInf.Data.Related;
using CondInf.Model.Diagnostics;
using CondInf.Runtime.Numerics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Design;

/// <summary>Any covariance matrix, as the regression of each level on those before it.</summary>
internal static class GivenKinship
{
    /// <summary>A smaller weight is rounding. Without such, the matrix of a pedigree or of families stays sparse.</summary>
    private const double Negligible = 1e-13;

    /// <summary>Of a level given those before it, as a share of the mean variance.</summary>
    private const double MinVariance = 5e-7;

    /// <summary>Shares of the mean variance. The larger make up for a singular matrix that was saved with few digits.</summary>
    private static readonly double[] Ridges = [0, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2];

    /// <exception cref="DiagnosticException">The matrix has a negative eigenvalue.</exception>
    public static Relationship Of(Kinship kinship)
    {
        int count = kinship.Labels.Length;
        var given = new Matrix(count, count, kinship.Values);
        double scale = Simd.Sum(given.Diagonal()) / count;
        Simd.Scale(given.Values, 1 / scale);
        var factor = new Matrix(count, count);
        int failed = 0;
        foreach (double ridge in Ridges)
        {
            failed = Factor(given, ridge, factor);
            if (failed < count)
                continue;
            return new Relationship(kinship.Labels, Invert(factor), given.Diagonal().Map(own => own + ridge))
            {
                Scale = scale,
                Warnings = ridge > 0 ? kinship.Warnings.Add(Singular(kinship, ridge * scale)) : kinship.Warnings,
            };
        }
        throw new DiagnosticException(
            RelationProblems.BadKinship.At(
                null,
                $"{kinship.Places.Of(failed)}: the matrix is not positive definite, as {Quote(kinship.Labels[failed])} would have a negative variance given the levels above it",
                "check that level's entries; save a computed matrix with all its digits, or bend it, as R's `Matrix::nearPD` does"
            )
        );
    }

    private static Diagnostic Singular(Kinship kinship, double ridge) =>
        RelationProblems.SingularKinship.At(
            null,
            $"the matrix in {kinship.Places.File} is singular, so {Rough(ridge)} was added to its diagonal",
            "to choose the amount yourself, add it before you save the matrix"
        );

    /// <summary>Writes L with LL' = K + ridge · I, and returns how many of its rows exist.</summary>
    private static int Factor(Matrix given, double ridge, Matrix factor)
    {
        for (int i = 0; i < given.Rows; i++)
        {
            var row = factor.Row(i);
            for (int j = 0; j < i; j++)
                row[j] = (given[i, j] - Simd.Dot(row[..j], factor.Row(j))) / factor[j, j];
            double left = given[i, i] + ridge - Simd.Dot(row[..i], row);
            if (!(left > Math.Max(MinVariance, ridge / 2)))
                return i;
            row[i] = Math.Sqrt(left);
        }
        return given.Rows;
    }

    /// <summary>B = L⁻¹, by rows in the memory of L.</summary>
    private static SparseRows Invert(Matrix factor)
    {
        var root = new RootBuilder();
        var weights = new double[factor.Rows];
        for (int i = 0; i < factor.Rows; i++)
        {
            Array.Clear(weights);
            for (int j = 0; j < i; j++)
            {
                if (factor[i, j] != 0)
                    Simd.AddScaled(weights.AsSpan(0, j + 1), factor[i, j], factor.Row(j));
            }
            double deviation = factor[i, i];
            for (int j = 0; j < i; j++)
            {
                if (Math.Abs(weights[j]) > Negligible)
                    root.Inherit(j, weights[j]);
                factor[i, j] = -weights[j] / deviation;
            }
            factor[i, i] = 1 / deviation;
            root.End(deviation * deviation);
        }
        return root.Root;
    }
}
