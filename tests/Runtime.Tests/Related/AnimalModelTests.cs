using System.Globalization;
using CondInf.Model.Diagnostics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Answers;
using CondInf.Runtime.Tests.Support;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using DenseVector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace CondInf.Runtime.Tests.Related;

public sealed class AnimalModelTests : IDisposable
{
    private const string One = "response y ~ x + (1 | animal); ";

    private readonly Herd herd = new(70, seed: 1);

    public void Dispose() => herd.Dispose();

    [Fact]
    public void Two_traits_beside_pens_are_at_the_dense_maximum_with_its_breeding_values_and_accuracies()
    {
        var sample = Gaussian(50, 2);
        double[] pens = sample.Effects("pen", 1);
        sample.With("y", i => sample["y"][i] + pens[i]);
        sample.With("w", i =>
            i % 9 == 0 ? double.NaN : sample["a"][i] + (2 * sample["b"][i]) + sample.Random.NextNormal()
        );
        var fit = sample.Fit(
            "response y ~ x + (1 | animal) + (1 | pen); response w ~ 1 + (1 | animal); method laplace(reml = true); "
                + herd.Pedigree
        );

        int n = sample.Rows;
        double[] both = [.. sample["y"], .. sample["w"]];
        int[] kept = [.. Enumerable.Range(0, 2 * n).Where(i => !double.IsNaN(both[i]))];
        Dense Kept(Dense rows) => Dense.Build.DenseOfRowVectors(kept.Select(rows.Row));
        var y = DenseVector.Build.DenseOfEnumerable(kept.Select(i => both[i]));
        var x = Kept(Columns(sample).DiagonalStack(Dense.Build.Dense(n, 1, 1)));
        var z = Kept(herd.Incidence(sample).DiagonalStack(herd.Incidence(sample)));
        Dense Genetic(double[] at) => Dense.Build.Dense(2, 2, [at[0], at[1], at[1], at[2]]).KroneckerProduct(herd.A);
        double Other(int i, int j, double[] at) =>
            (i < n && j < n && sample["pen"][i] == sample["pen"][j] ? at[3] : 0) + (i == j ? at[4 + (i / n)] : 0);
        DenseReml At(double[] at) =>
            new(
                y,
                x,
                (z * Genetic(at) * z.Transpose())
                    + Dense.Build.Dense(y.Count, y.Count, (i, j) => Other(kept[i], kept[j], at))
            );

        var sigma = fit.Clusters[0].Covariance;
        double[] estimates =
        [
            sigma[0][0],
            sigma[0][1],
            sigma[1][1],
            fit.Clusters[1].Covariance[0][0],
            .. fit.Responses.Select(response => response.Dispersion.Estimate.Value),
        ];
        var dense = At(estimates);
        Expect.Near(dense.LogLikelihood, fit.Likelihood!.LogLikelihood, 1e-7);
        for (int p = 0; p < estimates.Length; p++)
        {
            double Moved(double shift) =>
                At([.. estimates.Select((own, k) => k == p ? own + shift : own)]).LogLikelihood;
            Expect.Near(0, DenseResponse.OffsetOfMaximum(Moved, step: 1e-4), 1e-5);
        }

        var g = Genetic(estimates);
        var values = g * z.Transpose() * dense.Projection * y;
        var explained = (g * z.Transpose() * dense.Projection * z * g).Diagonal();
        Assert.Equal((70, 50), (fit.Clusters[0].Predictions.Value.Length, fit.Clusters[0].ObservedLevels));
        foreach (var level in fit.Clusters[0].Predictions.Value)
        {
            for (int trait = 0; trait < 2; trait++)
            {
                int i = (70 * trait) + int.Parse(level.Label, CultureInfo.InvariantCulture) - 1;
                Expect.Near(values[i], level.Shrunken[trait], 1e-7);
                Expect.Near(g[i, i] - explained[i], level.ShrunkenVariance[trait], 1e-7);
                Expect.Near(Math.Sqrt(explained[i] / g[i, i]), level.Accuracy[trait], 1e-6);
            }
        }
    }

    [Fact]
    public void One_record_for_each_animal_gives_a_heritability_and_predictions_for_ancestors()
    {
        var sample = Gaussian(55, 1);
        var analysed = Analysed.Of(sample, "y,x,animal", One + herd.Pedigree);
        double genetic = analysed.Fit.Clusters[0].Covariance[0][0];
        double residual = analysed.Fit.Responses[0].Dispersion.Estimate.Value;
        var z = herd.Incidence(sample);
        var y = DenseVector.Build.Dense(sample["y"]);
        var v = (genetic * z * herd.A * z.Transpose()) + (residual * Dense.Build.DenseIdentity(sample.Rows));
        var dense = new DenseReml(y, Columns(sample), v);
        Expect.Near(dense.LogLikelihood, analysed.Fit.Likelihood!.LogLikelihood, 1e-7);
        Expect.Close(genetic / (genetic + residual), analysed.Fitted.IntraclassCorrelations[0].Share.Value, 1e-9);
        Assert.DoesNotContain(analysed.Fit.Warnings, warning =>
            warning.Kind == IdentificationProblems.UnidentifiedKind
        );

        // Animal 3 has no record.
        var covariances = genetic * z * herd.A.Column(2);
        var weights = (DenseVector.Build.Dense([1, 0.5]) * dense.Estimator) + (dense.Projection * covariances);
        var link = analysed.Predict("x,animal\n0.5,3\n", PredictionTarget.Known)[0].Link;
        Expect.Near(weights * y, link.Value, 1e-7);
        Expect.Near(
            (weights * (v * weights)) - (2 * weights * covariances) + (genetic * herd.A[2, 2]),
            link.StandardError * link.StandardError,
            1e-7
        );
    }

    [Fact]
    public void A_multiple_of_the_pedigree_s_matrix_changes_only_the_units_of_the_variance()
    {
        var sample = Gaussian(55, 1);
        var expected = Analysed.Of(sample, "y,x,animal", One + herd.Pedigree).Fit;
        var fit = Analysed.Of(sample, "y,x,animal", One + herd.Kinship(250 * herd.A)).Fit;
        Expect.Near(expected.Likelihood!.LogLikelihood, fit.Likelihood!.LogLikelihood, 1e-7);
        Expect.Close(expected.Figures(), [.. fit.Figures()[..^1], 250 * fit.Figures()[^1]], 1e-4);
        static IEnumerable<double> Levels(Fit own) =>
            own.Clusters[0]
                .Predictions.Value.Where(level => level.Accuracy[0] > 0.01)
                .OrderBy(level => level.Label, StringComparer.Ordinal)
                .SelectMany(level => new[] { level.Shrunken[0], level.Accuracy[0] });
        Expect.Close(Levels(expected), Levels(fit), 1e-3);
    }

    [Fact]
    public void A_singular_matrix_is_fitted_with_a_warning_and_an_indefinite_one_is_refused()
    {
        var sample = Gaussian(55, 1);
        var centring = Dense.Build.DenseIdentity(70) - (1.0 / 70);
        var fit = sample.Fit(One + herd.Kinship(centring * herd.A * centring));
        Expect.Warns(fit, RelationProblems.SingularKinship);

        // Beside an intercept, centring leaves the restricted likelihood as it is.
        Expect.Near(sample.Fit(One + herd.Pedigree).Likelihood!.LogLikelihood, fit.Likelihood!.LogLikelihood, 1e-4);

        var bent = herd.A.Clone();
        bent[4, 5] = bent[5, 4] = 1.2;
        var refusal = Expect.Refuses(() => sample.Fit(One + herd.Kinship(bent)), RelationProblems.BadKinship);
        Assert.Contains(
            "row 6 (line 7): the matrix is not positive definite, as `6`",
            refusal.Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_tree_has_the_covariances_of_its_shared_branches()
    {
        string path = herd.Save("tree.nwk", ["(((1:1,2:2):0,3:1.5)90:1,((4:0,5:1):0.5):1,6:2):7;"]);
        var shared = Dense.Build.DenseOfRowArrays(
            [2, 1, 1, 0, 0, 0],
            [1, 3, 1, 0, 0, 0],
            [1, 1, 2.5, 0, 0, 0],
            [0, 0, 0, 1.5, 1.5, 0],
            [0, 0, 0, 1.5, 2.5, 0],
            [0, 0, 0, 0, 0, 2]
        );
        var sample = new Sample(20, seed: 2).With("animal", row => 1 + (row % 5)).With("x", row => Math.Sin(row));
        double[] effects = sample.Effects("animal", 2);
        sample.With("y", i => effects[i] + sample.Random.NextNormal());
        const string Model = One + "method laplace(reml = true); ";
        var expected = sample.Fit(Model + herd.Kinship(shared / shared.Diagonal().Average()));
        var fit = sample.Fit(Model + $"random animal ~ normal(tree = '{path}')");
        Expect.Close(expected.Figures(), fit.Figures(), 1e-4);
        Assert.Equal(["1", "2", "3", "4", "5", "6"], fit.Clusters[0].Predictions.Value.Select(level => level.Label));
    }

    [Fact]
    public void Without_any_residual_the_fit_is_generalised_least_squares()
    {
        var sample = herd.Records(40, 1, seed: 9);
        var z = herd.Incidence(sample);
        var shared = z * herd.A * z.Transpose();

        // Relatives are more alike than A says, which only a negative λ could match.
        var values = shared * DenseVector.Build.Dense(sample["a"]);
        var analysed = Analysed.Of(sample.With("y", i => values[i]), "y,x,animal", One + herd.Pedigree);
        Expect.Warns(analysed.Fit, RelationProblems.NoResidualKind);
        var dense = new DenseReml(values, Columns(sample), shared);
        double variance = values * (dense.Projection * values) / 38;
        foreach (var (k, term) in analysed.Fit.Responses[0].Fixed.Index())
        {
            Expect.Close(Math.Sqrt(variance * dense.Covariance[k, k]), term.Estimate.StandardError, 1e-4);
            Expect.Close(38, term.DegreesOfFreedom, 1e-2);
        }
        Assert.Equal(double.NaN, analysed.Fitted.IntraclassCorrelations[0].Share.Lower);
    }

    [Fact]
    public void Counts_have_the_dense_Laplace_approximation()
    {
        var sample = herd.Records(55, 1, seed: 3);
        sample.With("y", i => Math.Round(Math.Exp(1 + (0.3 * sample["x"][i]) + (0.8 * sample["a"][i]))));
        var fit = sample.Fit("response y ~ x + (1 | animal) { family poisson }; method laplace; " + herd.Pedigree);

        var z = herd.Incidence(sample);
        var y = DenseVector.Build.Dense(sample["y"]);
        var offset =
            Columns(sample)
            * DenseVector.Build.DenseOfEnumerable(fit.Responses[0].Fixed.Select(term => term.Estimate.Value));
        double Laplace(double variance)
        {
            var precision = (variance * z * herd.A * z.Transpose()).Inverse();
            var b = (y + 0.5).PointwiseLog() - offset;
            Dense Hessian() => precision + Dense.Build.DenseOfDiagonalVector((offset + b).PointwiseExp());
            for (int step = 0; step < 12; step++)
                b += Hessian().Solve(y - (offset + b).PointwiseExp() - (precision * b));
            double rows =
                (y * (offset + b))
                - (offset + b).PointwiseExp().Sum()
                - y.Sum(count => MathNet.Numerics.SpecialFunctions.GammaLn(count + 1));
            return rows
                - (
                    ((b * (precision * b)) + Hessian().Cholesky().DeterminantLn - Math.Log(precision.Determinant())) / 2
                );
        }
        double estimate = fit.Clusters[0].Covariance[0][0];
        Expect.Near(Laplace(estimate), fit.Likelihood!.LogLikelihood, 1e-6);
        Expect.Near(0, DenseResponse.OffsetOfMaximum(shift => Laplace(estimate * Math.Exp(shift))), 1e-4);
    }

    [Fact]
    public void Binary_records_of_full_sibs_give_by_default_what_quadrature_gives_for_their_families()
    {
        // Under the probit link the Mendelian half of the variance only rescales the latent error.
        var sample = new Sample(480, seed: 4).With("animal", row => row + 1).With("family", row => row / 8);
        double[] families = sample.Effects("family", 0.5);
        sample.With("y", i => families[i] + sample.Random.NextNormal() > 0.3 ? 1 : 0);
        string path = herd.Save(
            "sibs.csv",
            ["id,sire,dam", .. Enumerable.Range(0, 480).Select(i => $"{i + 1},s{i / 8},d{i / 8}")]
        );
        const string Family = " { family binomial; link probit }; ";
        var fit = sample.Fit($"response y ~ (1 | animal){Family}random animal ~ normal(pedigree = '{path}')");
        var exact = sample.Fit($"response y ~ (1 | family){Family}method quadrature");
        double half = fit.Clusters[0].Covariance[0][0] / 2;
        Expect.Close(exact.Clusters[0].Covariance[0][0], half / (1 + half), 0.03);
        Expect.Near(exact.Likelihood!.LogLikelihood, fit.Likelihood!.LogLikelihood, 0.1);
    }

    [Fact]
    public void The_conditional_method_carries_the_relationships_into_its_standard_errors()
    {
        var sample = Gaussian(30, 4);
        var fit = sample.Fit("response y ~ 1 + (1 | animal); method conditional; " + herd.Pedigree);
        var z = herd.Incidence(sample);
        var v =
            (fit.Clusters[0].Covariance[0][0] * z * herd.A * z.Transpose())
            + (fit.Responses[0].Dispersion.Estimate.Value * Dense.Build.DenseIdentity(sample.Rows));

        // In a balanced design its intercept is the plain mean, and its variances are REML's given λ.
        Expect.Close(
            Math.Sqrt(v.RowSums().Sum()) / sample.Rows,
            fit.Responses[0].Fixed[0].Estimate.StandardError,
            1e-8
        );
        var noise = fit.Responses[0].Dispersion.Estimate.Value * Dense.Build.DenseIdentity(sample.Rows);
        double Restricted(double shift) =>
            new DenseReml(
                DenseVector.Build.Dense(sample["y"]),
                Dense.Build.Dense(sample.Rows, 1, 1),
                noise + (Math.Exp(shift) * (v - noise))
            ).LogLikelihood;
        Expect.Near(0, DenseResponse.OffsetOfMaximum(Restricted), 1e-4);
    }

    [Theory]
    [InlineData("conditional", "CIM4500")]
    [InlineData("quadrature", "CIM4009")]
    public void A_method_that_cannot_take_relatives_says_so(string method, string code)
    {
        var failure = Assert.Throws<DiagnosticException>(() =>
            Gaussian(55, 1).Fit($"{One}method {method}; {herd.Pedigree}")
        );
        Assert.Equal(code, failure.Diagnostics[0].Code);
        Assert.Contains("the related levels of `animal`", failure.Diagnostics[0].Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Single_records_of_strangers_identify_nothing()
    {
        var fit = Gaussian(55, 1).Fit(One + herd.Kinship(Dense.Build.DenseIdentity(70)));
        Expect.Warns(fit, IdentificationProblems.UnidentifiedKind);
    }

    [Fact]
    public void A_level_that_the_pedigree_lacks_is_named_with_its_row()
    {
        var sample = Gaussian(55, 1);
        sample["animal"][7] = 700;
        var refusal = Expect.Refuses(() => sample.Fit(One + herd.Pedigree), RelationProblems.UnknownLevel);
        Assert.Contains("row 8 (line 9): the level `700` of `animal`", refusal.Message, StringComparison.Ordinal);
    }

    private static Dense Columns(Sample sample) =>
        Dense.Build.Dense(sample.Rows, 2, (row, column) => column == 0 ? 1 : sample["x"][row]);

    private Sample Gaussian(int animals, int each)
    {
        var sample = herd.Records(animals, each, seed: 2);
        return sample.With("y", i => sample["x"][i] + sample["a"][i] + sample.Random.NextNormal());
    }
}
