using System.Globalization;
using CondInf.Model.Diagnostics;
using CondInf.Runtime.Design;
using CondInf.Tests;
using static CondInf.Runtime.Tests.Design.Designing;

namespace CondInf.Runtime.Tests.Design;

public class CodingTests
{
    private static readonly Dictionary<string, string[][]> FromR = ("\n" + Fixture("coding.txt"))
        .Split("\n~", StringSplitOptions.RemoveEmptyEntries)
        .Select(block => block.TrimEnd().Split('\n'))
        .ToDictionary(lines => lines[0], lines => lines[1..].Select(line => line.Split('\t')).ToArray());

    public static TheoryData<string> Formulas => [.. FromR.Keys];

    [Theory]
    [MemberData(nameof(Formulas))]
    public void Columns_and_their_names_are_those_of_R(string formula)
    {
        ResponseDesign design = Response(
            $"response y ~ {formula} + (1 | id) {{ family gaussian }}",
            Fixture("coding.csv")
        );
        Assert.Equal(FromR[formula].Select(column => column[0]), design.Fixed.Select(column => column.Name));
        foreach (var (expected, actual) in FromR[formula].Zip(design.Fixed))
        {
            Assert.Equal(
                expected[1].Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture)),
                actual.Values ?? design.Y.Select(_ => 1.0),
                (a, b) => Math.Abs(a - b) <= 1e-11 * (1 + Math.Abs(a))
            );
        }
    }

    [Theory]
    [InlineData("factor k", "k2 k10")]
    [InlineData("factor k reference 10", "k1.0 k2")]
    [InlineData("factor k reference \"2\"", "k1.0 k10")]
    [InlineData("factor k reference 1", "k2 k10")]
    public void Levels_keep_their_text_and_sort_as_numbers_after_the_reference(string statement, string names) =>
        Assert.Equal(
            names.Split(' '),
            Response($"{statement}\nresponse y ~ k + (1 | g) {{ family gaussian }}", "y,k,g / 1,10,a / 2,2,a / 3,1.0,b")
                .Fixed.Skip(1)
                .Select(column => column.Name)
        );

    [Fact]
    public void An_unknown_reference_is_an_error() =>
        Says(
            Errors(
                "factor k reference \"plasebo\"\nresponse y ~ k + (1 | g) { family gaussian }",
                "y,k,g / 1,drug,a / 2,placebo,b"
            ),
            DesignProblems.UnknownLevel,
            "did you mean `placebo`?"
        );

    [Fact]
    public void A_reference_that_a_response_lacks_gets_a_warning() =>
        Says(
            Build(
                "factor k reference \"c\"\nresponse y ~ k + (1 | g) { family gaussian }",
                "y,k,g / 1,a,a / 2,b,b / NA,c,b"
            ).Warnings,
            DesignProblems.AbsentReference,
            "its reference is `a`"
        );

    [Fact]
    public void A_factor_of_one_level_is_an_error() =>
        Says(
            Errors("response y ~ k + (1 | g) { family gaussian }", "y,k,g / 1,a,a / 2,a,b / NA,c,b"),
            DesignProblems.OneLevel,
            "`k` is `a` in every row"
        );

    [Fact]
    public void Random_terms_are_coded_each_on_its_own_and_grouped_by_cluster()
    {
        ResponseDesign design = Response(
            "response y ~ 1 + (1 | g) + (1 | h) + (0 + f | g) { family gaussian }",
            "y,f,g,h / 1,u,b,1 / 2,v,a,1 / 3,v,b,2"
        );
        Assert.Equal(
            [("(Intercept)", 0), ("fu", 1), ("fv", 1)],
            design.Random[0].Columns.Select(column => (column.Name, column.Group))
        );
        Assert.Equal([0, 1, 1], design.Random[0].Columns[2].Values!);
        Assert.Equal([1, 0, 1], design.Random[0].Levels);
        Assert.Equal([0, 0, 1], design.Random[1].Levels);
    }

    [Fact]
    public void The_constants_of_a_transformation_code_new_values_alike()
    {
        ModelDesign design = Build(
            "response y ~ scale(x) + poly(x, 2) + f + (1 | g) { family gaussian }",
            "y,x,f,g / 1,1,v,a / 2,2,u,a / 3,3,u,b"
        );
        Assert.Equal([3], Assert.Single(design.Constants.Scalings).Value.Apply([5]));

        // R: predict(poly(1:3, 2), 5)
        Assert.Equal(
            [2.1213203, 10.2062073],
            Assert.Single(design.Constants.Polynomials).Value.Apply([5]).Select(column => Math.Round(column[0], 7))
        );
        Assert.Equal(["u", "v"], Assert.Single(design.Constants.Levels).Value["f"]);
    }

    [Theory]
    [InlineData("scale(z)")]
    [InlineData("poly(x, 2)")]
    public void Too_few_values_to_transform_is_an_error(string term) =>
        Says(
            Errors(
                $"response y ~ {term} + (1 | g) {{ family gaussian }}",
                "y,x,z,g / 1,1,0.1,a / 2,2,0.1,a / 3,2,0.1,b"
            ),
            DesignProblems.TooFewValues
        );

    [Theory]
    [InlineData("f", 3_000, "3,001 design columns, and the limit is 2,000")]
    [InlineData("f:h:k", 1_000, "1,000,000,001 design columns")]
    public void Too_many_columns_are_refused_before_they_are_made(string term, int levels, string size)
    {
        var model = Check($"response y ~ 0 + {term} + (1 | g) {{ family gaussian }}");
        var table = Read(
            model,
            "y,f,h,k,g\n" + string.Concat(Enumerable.Range(0, levels).Select(i => $"{i},f{i},h{i},k{i},{i % 2}\n"))
        );
        long before = GC.GetAllocatedBytesForCurrentThread();
        Says(
            Assert.Throws<DiagnosticException>(() => DesignBuilder.Build(model, table)).Diagnostics,
            DesignProblems.TooLarge,
            size,
            $"`{term}`"
        );
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1_000_000);
    }

    [Fact]
    public void Too_many_values_are_refused() =>
        Says(
            [
                DesignLimits.Check(
                    Check("response y ~ (1 | g) { family gaussian }").Responses[0],
                    2e6,
                    1500,
                    1500,
                    () => ""
                )!,
            ],
            DesignProblems.TooLarge,
            "3,000,000,000 values, and the limit is 2,000,000,000"
        );

    private static string Fixture(string name) =>
        File.ReadAllText(Repository.PathOf("tests", "Runtime.Tests", "Design", name));
}
