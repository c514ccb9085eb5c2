using CondInf.Model.Diagnostics;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests;

/// <summary>Separated rows are named by their values in the data, with the line that leaves them out.</summary>
public class SeparationTests
{
    private const string Lets = """
        let f = ifelse(k == 0, "control", ifelse(k == 1, "high", 'say "low"'))
        let sex = ifelse(h == 0, "f", "m")
        method laplace

        """;

    private readonly Sample sample = Sample.Balanced(10, 18, seed: 43);

    public SeparationTests()
    {
        double[] b = sample.Effects("g", 0.5);
        sample
            .With("k", i => i % 3)
            .With("h", i => i / 3 % 2)
            .With("dose", i => i % 9)
            .With("count", i => sample.Random.Count(Math.Exp(1 + b[i])))
            .With("sick", i => sample.Random.Success(Draws.Logistic(b[i])));
    }

    [Theory]
    [InlineData("f + x", "k == 0", "60 rows where `f` = `control`", "f != \"control\"")]
    [InlineData("f + x", "k == 2", "60 rows where `f` = `say \"low\"`", "f != 'say \"low\"'")]
    [InlineData(
        "f * sex + x",
        "k + h == 0",
        "30 rows where `f` = `control` and `sex` = `f`",
        "!(f == \"control\" & sex == \"f\")"
    )]
    [InlineData("factor(dose) + x", "dose < 2", "40 rows where `dose` = `0`, or `dose` = `1`", "!(dose %in% c(0, 1))")]
    [InlineData("pmax(dose, 6) + x", "dose > 6", "40 rows where `dose` >= 7", "dose < 7")]
    public void The_line_to_paste_gives_the_limit_of_the_other_estimates(
        string terms,
        string zeros,
        string rows,
        string kept
    )
    {
        string model = $"{Lets}let y = ifelse({zeros}, 0, count)\nresponse y ~ {terms} + (1 | g)";
        var error = Expect.Refuses(() => sample.Fit(model + " { family poisson }"), FitErrors.SeparatingCovariateKind);
        Assert.Equal($"`y` is 0 in the {rows}, so an estimate is infinite", error.Message);
        Assert.Contains($"`where {kept}`;", error.Cure, StringComparison.Ordinal);

        // All the rows, with the infinite effect held far out by an offset, and the terms that the others can estimate.
        var pasted = sample.Fit($"{model} {{ family poisson }}\nwhere {kept}");
        var columns = sample.Under($"{model} {{ family poisson }}").Design.Responses[0].Fixed;
        string[] names = [.. pasted.Responses[0].Fixed.Skip(1).Select(term => term.Term)];
        foreach (var (c, name) in names.Index())
            sample.With($"c{c}", row => columns.First(column => column.Name == name)[row]);
        var limit = sample.Fit(
            $"{Lets}let y = ifelse({zeros}, 0, count)\nresponse y ~ {string.Join(" + ", names.Select((_, c) => $"c{c}"))} + offset(-30 * ({zeros})) + (1 | g) {{ family poisson }}"
        );
        Expect.Near(limit.Likelihood!.LogLikelihood, pasted.Likelihood!.LogLikelihood, 1e-6);
        Expect.Close(limit.Figures(), pasted.Figures(), 1e-3);
    }

    [Theory]
    [InlineData(
        "f + log(dose + 1)",
        "dose > 3",
        "has only failures in the 80 rows where `dose` <= 3, and has only successes in the 100 rows where `dose` >= 4",
        "no row is left"
    )]
    [InlineData(
        "sex + x",
        "h == 0 | sick",
        "has only successes in the 90 rows where `sex` = `f`",
        "`where sex != \"f\"` and take `sex` out of the formula"
    )]
    [InlineData(
        "sex * dose",
        "ifelse(h == 0, dose > 3, sick)",
        "where `sex` = `f` and `dose` >= 4",
        "`where !(sex == \"f\" & "
    )]
    [InlineData(
        "x + dose",
        "3 * x + dose > 4",
        "a combination of `x` and `dose` predicts all rows",
        "fewer of these terms"
    )]
    [InlineData("x", "dose < 0", "all values of `y` lie at one end", "check the column")]
    public void A_binary_response_is_told_where_it_splits(string terms, string outcome, string message, string cure)
    {
        var error = Expect.Refuses(
            () => sample.Fit($"{Lets}let y = 1 * ({outcome})\nresponse y ~ {terms} + (1 | g) {{ family binomial }}"),
            FitErrors.SeparatingCovariateKind
        );
        Assert.Contains(message, error.Message, StringComparison.Ordinal);
        Assert.Contains(cure, error.Cure, StringComparison.Ordinal);
    }

    [Fact]
    public void In_a_joint_model_the_other_responses_keep_their_rows()
    {
        const string Clause = "weights f != \"control\"";
        string Model(string clause) =>
            $"{Lets}let y = count * (k > 0)\nresponse x ~ (1 | g)\nresponse y ~ f + (1 | g) {{ family poisson\n{clause} }}";
        Assert.Contains(
            $"`{Clause}`",
            Expect.Refuses(() => sample.Fit(Model("")), FitErrors.SeparatingCovariateKind).Cure,
            StringComparison.Ordinal
        );
        Assert.Equal([180, 120], sample.Under(Model(Clause)).Design.Responses.Select(response => response.Y.Length));
    }
}
