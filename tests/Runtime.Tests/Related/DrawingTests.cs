using CondInf.Runtime.Numerics;
using CondInf.Runtime.Tests.Answers;
using CondInf.Runtime.Tests.Studies;
using CondInf.Runtime.Tests.Support;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace CondInf.Runtime.Tests.Related;

public sealed class DrawingTests : IDisposable
{
    private readonly Herd herd = new(12, seed: 3);

    public void Dispose() => herd.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Simulated_relatives_have_their_covariances(bool byMatrix)
    {
        const int Draws = 1500;
        var expected = byMatrix ? 3 * herd.A : herd.A;
        var sets = Studying
            .PilotOf(
                $$"""
                response y ~ 1 + (1 | animal)
                {{(byMatrix ? herd.Kinship(expected) : herd.Pedigree)}}
                design { levels animal = 12; rows 1 }
                truth y { coefficients (0); dispersion 1e-6 }
                truth animal { covariance (4) }
                """
            )
            .Sets();
        var values = Dense.Build.DenseOfRowArrays(Enumerable.Range(1, Draws).Select(k => sets.Drawn(k)["y"].Numbers!));
        var found = values.TransposeThisAndMultiply(values) / (4 * Draws);
        foreach (var (i, j, entry) in expected.EnumerateIndexed())
            Expect.Near(
                entry,
                found[i, j],
                4 * Math.Sqrt(((expected[i, i] * expected[j, j]) + (entry * entry)) / Draws)
            );
    }

    [Fact]
    public void The_residuals_of_related_counts_are_standard_normal()
    {
        using var large = new Herd(400, seed: 7);
        var sample = large.Records(360, 1, seed: 8);
        var source = new Random(1);
        sample.With("y", i =>
            MathNet.Numerics.Distributions.Poisson.Sample(source, Math.Exp(1 + (0.8 * sample["a"][i])))
        );
        var analysis = Analysed.Of(
            sample,
            "response y ~ (1 | animal) { family poisson }; method laplace; " + large.Pedigree
        );
        double[] residuals = analysis.Residuals().Single().Quantile;
        Expect.Near(1, Simd.Dot(residuals, residuals) / residuals.Length, 3 * Math.Sqrt(2.0 / residuals.Length));
    }
}
