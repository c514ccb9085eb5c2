using CondInf.Runtime.Numerics;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Numerics;

public class EigenTests
{
    /// <summary>The second differences on a line have the eigenvalues 2 - 2 cos(kπ / (n + 1)).</summary>
    [Theory]
    [InlineData(7)]
    [InlineData(90)]
    public void Small_and_large_matrices_have_their_known_spectrum(int order)
    {
        var matrix = Matrix.Of(order, order, (i, j) => i == j ? 2
            : Math.Abs(i - j) == 1 ? -1
            : 0);
        var (values, vectors) = matrix.Eigen();
        Expect.Close(
            Enumerable.Range(1, order).Select(k => 2 - (2 * Math.Cos(k * Math.PI / (order + 1)))),
            values.Order(),
            1e-10
        );
        var diagonal = Matrix.Of(order, order, (i, j) => i == j ? values[i] : 0);
        Assert.All((vectors.Sandwich(matrix) - diagonal).Values, entry => Expect.Near(0, entry, 1e-12));
    }
}
