using System.Globalization;
using CondInf.Model.Diagnostics;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Support;
using static CondInf.Runtime.Tests.Design.Designing;

namespace CondInf.Runtime.Tests.Preparing;

public class StatisticTests
{
    private const string Rows =
        "y,mean,id,site,t / 1,1,a,u,3 / 2,8,b,u,1 / 3,2,a,u,1 / 4,6,a,v,2 / 5,NA,b,u,2 / 6,4,b,u,5";

    [Theory]
    [InlineData("", "mean(mean, by = id)", "3 6 3 3 6 6")]
    [InlineData("", "median(mean, by = id)", "2 6 2 2 6 6")]
    [InlineData("", "max(mean, by = id) - min(mean, by = id)", "5 4 5 5 4 4")]
    [InlineData("", "sd(mean, by = c(id, site))^2", "0.5 8 0.5 8 8")]
    [InlineData("cluster id in s; let s = site", "mean(mean, by = id)", "1.5 6 1.5 6 6 6")]
    [InlineData("where site == \"u\"", "mean(mean, by = id)", "1.5 6 1.5 6 6")]
    [InlineData("", "lag(y)", "1 2 3 4 5")]
    [InlineData("", "lag(y, by = id)", "1 3 2 5")]
    [InlineData("", "lag(y, by = id, order_by = t)", "4 3 2 5")]
    [InlineData("", "lag(y, 2, by = id, order_by = t)", "3 2")]
    [InlineData("", "as.numeric(lag(site) == \"v\")", "0 0 0 1 0")]
    public void Values_come_from_the_rows_of_a_level(string statements, string value, string expected) =>
        Expect.Close(
            expected.Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture)),
            Response($"let z = {value}\n{statements}\nresponse y ~ z + (1 | id)", Rows).Fixed[1].Values!,
            1e-14
        );

    [Fact]
    public void New_rows_take_the_statistics_of_the_fit_and_new_levels_their_own()
    {
        var own = Visits.Fit("response y ~ I(x - mean(x, by = id)) + mean(x, by = id) + (1 | id)");
        double[] b = own.Coefficients();
        Expect.Close([5.474426523, 0.559908372, 0.538841111], b, 1e-5);

        double first = own.Analysis.Solution.Problem.Design.Responses[0].Fixed[2].Values![0];
        var rows = own.Predict("id,x\n1,10\nnew,1\nnew,3", PredictionTarget.Typical);
        Expect.Close(
            [b[0] + (b[1] * (10 - first)) + (b[2] * first), b[0] - b[1] + (2 * b[2]), b[0] + b[1] + (2 * b[2])],
            rows.Select(row => row.Link.Value),
            1e-12
        );
    }

    [Fact]
    public void Centring_changes_no_prediction()
    {
        static IEnumerable<double> Predictions(string term) =>
            Visits
                .Fit($"response y ~ {term} + (1 | id)")
                .Predict("id,x\n1,10", PredictionTarget.Known)
                .Select(row => row.Link.Value);
        Expect.Close(Predictions("x"), Predictions("I(scale(x, scale = FALSE) / sd(x) - median(x))"), 1e-6);
    }

    [Fact]
    public void The_warning_of_confounding_gives_the_terms_to_paste()
    {
        var own = Visits.Fit("response y ~ x + arm + pain + (1 | id)");
        var design = own.Analysis.Solution.Problem.Design;
        var warned = own.Fit with
        {
            Warnings =
            [
                FitWarnings.ComponentsCorrelateWithCovariates(design.Responses[0].Ir, 0.001, hasConditional: true),
            ],
        };
        string terms = DesignNotes.AddTo(warned, design).Warnings[0].Cure.Split('`')[^2];
        Assert.Equal("+ mean(x, by = id) + mean(pain == \"none\", by = id) + mean(pain == \"severe\", by = id)", terms);
        Assert.Equal(9, Visits.Fit($"response y ~ x + arm + pain {terms} + (1 | id)").Coefficients().Length);
    }

    [Fact]
    public void Ties_and_faulty_rows_are_errors()
    {
        Says(Errors("response y ~ lag(y, order_by = t)", Rows), PreparationProblems.TiedOrder, "row 3", "as row 2");
        Says(Errors("response y ~ mean(log(t - 1), by = id)", Rows), DesignProblems.NotFinite, "row 2");
    }

    [Theory]
    [InlineData("response y ~ min(x, 10)", "use `pmin`")]
    [InlineData("response y ~ mean(x)", "the same in every row")]
    [InlineData("response y ~ mean(x, id)", "by = id")]
    [InlineData("let p = lag(x); where p > 0; response y ~ p", "`where` cannot use `lag`")]
    public void A_doubtful_call_is_refused(string model, string part) =>
        Assert.Contains(part, Visits.Refusal(model), StringComparison.Ordinal);
}
