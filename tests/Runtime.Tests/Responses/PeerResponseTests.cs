using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Answers;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Responses;

/// <summary>Estimates, predictions and marginal means against glmmTMB, ordinal and emmeans.</summary>
public class PeerResponseTests
{
    private const string NewOwls =
        "FoodTreatment,SexParent,BroodSize,Nest\nDeprived,Male,4,Oleyes\nSatiated,Male,2,Bochet";

    private static readonly Lazy<Analysed> Owls = new(() =>
        Analysed.Example(
            "owls",
            """
            response SiblingNegotiation ~ FoodTreatment + offset(log(BroodSize)) + (1 | Nest) {
              family negative_binomial
              theta ~ SexParent
              zero_inflation ~ FoodTreatment
            }
            method laplace
            """
        )
    );

    [Theory]
    [InlineData("theta", "owls disp")]
    [InlineData("zero_inflation", "owls zi")]
    public void The_other_predictors_have_the_coefficients_of_glmmTMB(string name, string key) =>
        PeerValues.Match(
            PeerValues.Of(key),
            Owls.Value.Fit.Responses[0].Predictors.Single(own => own.Name == name).Fixed.Select(own => own.Estimate)
        );

    // For known levels glmmTMB also carries the error of σ into the modes, which adds a few percent.
    [Theory]
    [InlineData("typical", 0.003)]
    [InlineData("known", 0.02)]
    public void The_mean_and_its_parts_are_those_of_glmmTMB(string target, double errorShare)
    {
        var rows = Owls.Value.Predict(NewOwls, Enum.Parse<PredictionTarget>(target, ignoreCase: true));
        PeerValues.Match(PeerValues.Of($"owls {target} response"), rows.Select(row => row.Mean), errorShare);
        PeerValues.Match(PeerValues.Of($"owls {target} conditional"), rows.Select(row => row.Parts[0]), errorShare);
        PeerValues.Match(PeerValues.Of($"owls {target} zprob"), rows.Select(row => row.Parts[2]));
    }

    [Theory]
    [InlineData("zero_inflation", "owls zi odds ratio")]
    [InlineData("mu", "owls mu ratio")]
    public void The_contrast_of_a_part_is_that_of_emmeans(string part, string key)
    {
        var means = Owls.Value.Fitted.Means(new MeansRequest(["FoodTreatment"], [], []) { Part = part }).Items[0];
        PeerValues.Match(PeerValues.Of(key), means.Contrasts.Select(pair => pair.Ratio));
    }

    [Fact]
    public void A_term_of_another_predictor_is_tested_by_its_own_coefficient()
    {
        double[] zeros = PeerValues.Of("owls zi");
        var test = Owls.Value.Fitted.TestTerms().Single(own => own.Term == "zero_inflation FoodTreatment");
        Expect.Close(Math.Pow(zeros[2] / zeros[3], 2), test.F, 0.005);
    }

    [Theory]
    [InlineData("logit")]
    [InlineData("probit")]
    [InlineData("cloglog")]
    public void Thresholds_and_coefficients_are_those_of_clmm(string link)
    {
        var fit = Wine($"link {link}").Fit;
        double[] expected = PeerValues.Of($"wine {link}");
        Expect.Near(expected[0], fit.Likelihood!.LogLikelihood, 1e-4);
        Assert.Equal(7, fit.Likelihood.Parameters);
        PeerValues.Match(
            expected[1..],
            fit.Responses[0].Thresholds.Concat(fit.Responses[0].Fixed).Select(own => own.Estimate)
        );
    }

    [Fact]
    public void Equidistant_thresholds_are_those_of_clmm()
    {
        var fit = Wine("thresholds equidistant").Fit;
        Expect.Close(
            PeerValues.Of("wine equidistant"),
            [fit.Likelihood!.LogLikelihood, .. fit.Responses[0].Thresholds.Select(own => own.Estimate.Value)],
            1e-3
        );
    }

    [Fact]
    public void Latent_means_and_probabilities_are_those_of_emmeans()
    {
        var wine = Wine("link logit");
        PeerValues.Match(
            PeerValues.Of("wine latent"),
            wine.Fitted.Means(new MeansRequest(["temp"], [], [])).Items[0].Means.Select(mean => mean.Mean)
        );
        PeerValues.Match(
            PeerValues.Of("wine probabilities"),
            wine.Predict("temp,contact\nwarm,no", PredictionTarget.Typical)[0].Parts
        );
    }

    [Fact]
    public void A_name_in_a_nonlinear_mean_may_be_latent()
    {
        var orange = Analysed.Example(
            "orange",
            """
            response circumference = top / (1 + exp((latent - age) / scale)) {
              top ~ 1 + (1 | Tree) start 200
              latent ~ 1 start 700
              scale ~ 1 start 350
            }
            """
        );
        var parts = orange.Predict("age\n500", PredictionTarget.Typical)[0].Parts;
        Assert.Equal(3, parts.Length);

        // The values are those of nlme, rounded.
        Expect.Close([191, 723, 344], parts.Select(part => part.Value), 0.02);
    }

    private static Analysed Wine(string clause) =>
        Analysed.Example(
            "wine",
            $"response rating ~ temp + contact + (1 | judge) {{ family ordinal; {clause} }}\nmethod laplace"
        );
}
