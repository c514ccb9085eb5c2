using CondInf.Runtime.Estimation;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Support;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace CondInf.Runtime.Tests.Uncertainty;

/// <summary>What no peer fits, against the definitions with matrices over all rows.</summary>
public class DenseErrorTests
{
    private const string Pair = """
        response a ~ x + trt + (1 | g) + (1 | h) { family gaussian; weights m }
        response b ~ x + (1 | g) { family gaussian }

        """;

    /// <summary>Unequal levels, prior weights, gaps in each response, and units a thousand times apart.</summary>
    private static readonly Sample Rows = Draw();

    [Fact]
    public void The_sandwich_of_two_responses_is_its_definition()
    {
        var fit = Rows.Fit(Pair + "method laplace(reml = true, se = robust)");
        var model = new Stacked(fit);
        var weighted = model.X.Transpose() * model.V.Inverse();
        AssertSandwich(fit, model, (weighted * model.X).Inverse() * weighted);
    }

    [Fact]
    public void The_conditional_method_has_the_sandwich_of_its_own_map()
    {
        var fit = Rows.Fit("response b ~ x + (1 | g) { family gaussian }; method conditional(se = robust)");
        var model = new Stacked(fit);

        // The slope within levels, and the plain mean of the levels' intercepts.
        var same = model.Same("g");
        var means = same.NormalizeRows(1);
        var within = model.X.Column(1) - (means * model.X.Column(1));
        var slope = within / within.DotProduct(within);
        var average = same.RowSums().Map(size => 1 / (size * fit.Clusters[0].Levels));
        var intercept = average - (average.DotProduct(model.X.Column(1)) * slope);
        AssertSandwich(fit, model, DenseMatrix.OfRowVectors(intercept, slope));
    }

    [Fact]
    public void The_adjustment_of_two_responses_is_its_definition()
    {
        var fit = Rows.Fit(Pair + "method laplace(reml = true, se = kenward_roger)");
        var model = new Stacked(fit);
        Dense Between(string cluster, int a, int b) =>
            model.Same(cluster).MapIndexed((i, j, same) => (model.Response[i], model.Response[j]) == (a, b) ? same : 0);
        Dense Residual(int r) =>
            DenseMatrix.OfDiagonalVector(model.Noise.MapIndexed((i, own) => model.Response[i] == r ? own : 0));
        Dense[] slopes =
        [
            Between("g", 0, 0),
            1e3 * (Between("g", 0, 1) + Between("g", 1, 0)),
            1e6 * Between("g", 1, 1),
            Between("h", 0, 0),
            Residual(0),
            Residual(1),
        ];
        var inverse = model.V.Inverse();
        var weighted = inverse * model.X;
        var phi = (model.X.Transpose() * weighted).Inverse();
        var projection = inverse - (weighted * phi * weighted.Transpose());
        Dense[] turned = Array.ConvertAll(slopes, slope => projection * slope);
        var w = DenseMatrix
            .Create(6, 6, (i, j) => turned[i].PointwiseMultiply(turned[j].Transpose()).RowSums().Sum() / 2)
            .Inverse();
        var adjusted = phi.Clone();
        var carried = weighted * phi;
        foreach (var (i, j, weight) in w.EnumerateIndexed())
            adjusted += 2 * weight * (carried.Transpose() * slopes[i] * turned[j] * carried);
        double Freedom(int k)
        {
            var moves = DenseVector.Create(6, i => carried.Column(k) * slopes[i] * carried.Column(k));
            return 2 * phi[k, k] * phi[k, k] / (moves * w * moves);
        }
        AssertTable(fit, adjusted.Diagonal(), Freedom);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(0.9, 30)]
    [InlineData(1e-3, 1e12)]
    public void The_rule_for_the_inverse_root_keeps_its_tolerance(double low, double high)
    {
        var rule = InverseRootRule.For(low, high, 1e-9);
        for (double share = 0; share <= 1; share += 1.0 / 64)
        {
            double x = low * Math.Pow(high / low, share);
            Expect.Close(1 / x, rule.Sum(point => point.Weight / ((x * x) + (point.Node * point.Node))), 1e-9);
        }
    }

    private static void AssertSandwich(Fit fit, Stacked model, Dense map)
    {
        // On rows of unit residual variance, so that no response's units matter.
        var scale = DenseMatrix.OfDiagonalVector(model.Noise.PointwisePower(-0.5));
        var theta = scale * model.V * scale;
        var scaledMap = map * scale.Inverse();
        var residualMaker = DenseMatrix.CreateIdentity(theta.RowCount) - (scale * model.X * scaledMap);
        List<Dense> influences = [];
        foreach (double level in model.Level("g").Distinct())
        {
            var pick = DenseMatrix.OfRowVectors(
                DenseMatrix.CreateIdentity(theta.RowCount).EnumerateRows().Where((_, i) => model.Level("g")[i] == level)
            );
            var own = pick * residualMaker;
            var root = Power(pick * theta * pick.Transpose(), 0.5);
            var correction = root * Power(root * own * theta * own.Transpose() * root, -0.5) * root;
            influences.Add(scaledMap * pick.Transpose() * correction * own);
        }
        var variances = influences
            .Select(influence => (influence * (scale * model.Y)).PointwisePower(2))
            .Aggregate((a, b) => a + b);
        double Freedom(int k)
        {
            var rows = DenseMatrix.OfRowVectors(influences.Select(influence => influence.Row(k)));
            var covariance = rows * theta * rows.Transpose();
            return Math.Pow(covariance.Trace() / covariance.FrobeniusNorm(), 2);
        }
        AssertTable(fit, variances, Freedom);
    }

    private static void AssertTable(Fit fit, Vector<double> variances, Func<int, double> freedom)
    {
        Coefficient[] terms = [.. fit.Responses.SelectMany(response => response.Fixed)];
        Expect.Close(variances.PointwiseSqrt(), terms.Select(term => term.Estimate.StandardError), 1e-7);
        Expect.Close(terms.Select((_, k) => freedom(k)), terms.Select(term => term.DegreesOfFreedom), 1e-7);
    }

    private static Dense Power(Dense matrix, double power)
    {
        var eigen = ((matrix + matrix.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        return eigen.EigenVectors
            * DenseMatrix.OfDiagonalVector(eigen.D.Diagonal().PointwisePower(power))
            * eigen.EigenVectors.Transpose();
    }

    private static Sample Draw()
    {
        var sample = new Sample(64, seed: 3);
        var random = sample.Random;
        sample
            .With("g", row => (int)Math.Sqrt(row))
            .With("h", row => (10 * sample["g"][row]) + (row % 3))
            .With("trt", row => sample["g"][row] % 2)
            .With("x", _ => random.NextNormal())
            .With("m", _ => 0.2 + (3 * random.NextDouble()));
        double[] shared = sample.Effects("g", 1);
        double[] own = sample.Effects("g", 1);
        double[] inner = sample.Effects("h", 1);
        return sample
            .With("a", row => row % 5 == 0 ? double.NaN : shared[row] + inner[row] + random.NextNormal())
            .With("b", row => row % 7 == 3 ? double.NaN : 1e3 * (shared[row] + own[row] + random.NextNormal()));
    }

    /// <summary>The observations of all responses, with their fitted covariance.</summary>
    private sealed class Stacked
    {
        private readonly int[] rows;

        public Stacked(Fit fit)
        {
            var cells = fit
                .Responses.SelectMany(
                    (response, r) =>
                        Enumerable
                            .Range(0, Rows.Rows)
                            .Select(row => (Response: r, Row: row, Y: Rows[response.Ir.Name][row]))
                )
                .Where(cell => !double.IsNaN(cell.Y))
                .ToArray();
            var columns = fit
                .Responses.SelectMany((response, r) => response.Fixed.Select(term => (Response: r, term.Term)))
                .ToArray();
            rows = Array.ConvertAll(cells, cell => cell.Row);
            Response = Array.ConvertAll(cells, cell => cell.Response);
            Y = DenseVector.Create(rows.Length, i => cells[i].Y);
            X = DenseMatrix.Create(rows.Length, columns.Length, (i, c) => columns[c].Response != Response[i] ? 0
                : columns[c].Term == "(Intercept)" ? 1
                : Rows[columns[c].Term][rows[i]]);
            Noise = DenseVector.Create(rows.Length, i =>
                fit.Responses[Response[i]].Dispersion.Estimate.Value
                / (fit.Responses[Response[i]].Ir.Name == "a" ? Rows["m"][rows[i]] : 1)
            );
            V = DenseMatrix.OfDiagonalVector(Noise);
            foreach (var cluster in fit.Clusters)
            {
                V += Same(cluster.Ir.Name)
                    .MapIndexed(
                        (i, j, same) =>
                            Math.Max(Response[i], Response[j]) < cluster.Terms.Length
                                ? same * cluster.Covariance[Response[i]][Response[j]]
                                : 0
                    );
            }
        }

        public int[] Response { get; }

        public Vector<double> Y { get; }

        public Vector<double> Noise { get; }

        public Dense X { get; }

        public Dense V { get; }

        public double[] Level(string cluster) => Array.ConvertAll(rows, row => Rows[cluster][row]);

        public DenseMatrix Same(string cluster) =>
            DenseMatrix.Create(rows.Length, rows.Length, (i, j) =>
                Rows[cluster][rows[i]] == Rows[cluster][rows[j]] ? 1 : 0
            );
    }
}
