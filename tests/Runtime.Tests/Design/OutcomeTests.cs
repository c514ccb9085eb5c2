using CondInf.Model.Diagnostics;
using CondInf.Runtime.Design;
using static CondInf.Runtime.Tests.Design.Designing;

namespace CondInf.Runtime.Tests.Design;

public class OutcomeTests
{
    private const string Survival = "response Surv(t, e) ~ f + (1 | g) { family binomial }";

    [Theory]
    [InlineData("poisson", "-1", "the value is -1")]
    [InlineData("poisson", "2.5", "whole numbers")]
    [InlineData("gamma", "0", "(0, inf)")]
    [InlineData("beta", "1", "(0, 1)")]
    [InlineData("binomial", "2", "`trials`")]
    [InlineData("binomial", "0.5", "0 or 1")]
    [InlineData("binomial; trials n", "11", "11 successes are more than the 10 trials")]
    [InlineData("binomial; trials n", "0.3", "whole numbers")]
    public void A_value_outside_the_family_is_an_error_with_its_place(string family, string value, string rule)
    {
        string good = family == "beta" ? "0.5" : "1";
        string rows = string.Concat(
            Enumerable
                .Range(1, 20)
                .Select(row => $" / {(row == 1 ? "NA" : row == 11 ? value : good)},10,a")
        );
        Says(
            Errors($"response y ~ 1 + (1 | g) {{ family {family} }}", "y,n,g" + rows),
            DesignProblems.OutsideSupport,
            "row 11 (line 12), column `y`",
            value,
            rule
        );
    }

    [Theory]
    [InlineData("s", "trials n")]
    [InlineData("cbind(s, n - s)", "")]
    [InlineData("p", "weights n")]
    public void Three_ways_of_giving_trials_agree(string left, string clause)
    {
        ModelDesign design = Build(
            $"response {left} ~ 1 + (1 | g) {{ family binomial; {clause} }}",
            "s,n,p,g / 1,4,0.25,a / 0,0,0,a / 5,5,1,b"
        );
        Assert.Equal([0.25, 1], design.Responses[0].Y);
        Assert.Equal([4, 5], design.Responses[0].Weights!);
        Assert.Equal(1, design.Responses[0].DroppedRows);
        Assert.Empty(design.Warnings);
    }

    [Fact]
    public void Weights_multiply_trials_and_offsets_add()
    {
        ResponseDesign design = Response(
            "response s ~ offset(n) + offset(2 * w) + (1 | g) { family binomial; trials n; weights w }",
            "s,n,w,g / 1,4,0.5,a / 1,1,0,a / 5,5,3,b"
        );
        Assert.Equal([2, 15], design.Weights!);
        Assert.Equal([5, 11], design.Offset!);
    }

    [Fact]
    public void A_negative_weight_is_an_error() =>
        Says(
            Errors("response y ~ 1 + (1 | g) { family gaussian; weights w }", "y,w,g / 1,1,a / 2,-2,b"),
            DesignProblems.BadWeight,
            "row 2 (line 3), column `w`",
            "-2"
        );

    [Fact]
    public void A_proportion_that_fits_no_count_gets_a_warning() =>
        Says(
            Build("response p ~ 1 + (1 | g) { family binomial; weights n }", "p,n,g / 0.333,3,a / 0.5,3,b").Warnings,
            DesignProblems.FractionalSuccesses,
            "row 2"
        );

    [Theory]
    [InlineData("", "yes", "no", "yes", 1)]
    [InlineData("factor y reference \"yes\"", "yes", "no", "no", 0)]
    [InlineData("factor y", "2", "1", "2", 1)]
    [InlineData("", "true", "FALSE", null, 1)]
    public void The_second_of_two_labels_is_the_success(
        string statement,
        string first,
        string second,
        string? success,
        double y
    )
    {
        ResponseDesign design = Response(
            $"{statement}\nresponse y ~ 1 + (1 | g) {{ family binomial }}",
            $"y,g / {first},a / {second},b"
        );
        Assert.Equal([y, 1 - y], design.Y);
        Assert.Equal(success, design.Success);
    }

    [Fact]
    public void A_third_label_is_an_error_with_its_place() =>
        Says(
            Errors("response y ~ 1 + (1 | g) { family binomial }", "y,g / no,a / yes,a / yse,b / no,b / yes,b"),
            DesignProblems.OutsideSupport,
            "row 3",
            "`yse`"
        );

    [Fact]
    public void Labels_under_another_family_are_an_error() =>
        Says(
            Errors("response y ~ 1 + (1 | g) { family gaussian }", "y,g / no,a / yes,a"),
            DesignProblems.WrongType,
            "row 1 (line 2), column `y`: `no` is not a number"
        );

    [Fact]
    public void Degrees_are_wrapped_and_converted() =>
        Assert.Equal(
            [Math.PI, Math.PI, -Math.PI / 2, 0, Math.PI / 2],
            Response(
                "response y ~ 1 + (1 | g) { family von_mises; unit degrees }",
                "y,g / 180,a / -180,a / 270,b / 360,b / 450,b"
            ).Y
        );

    [Fact]
    public void Radians_are_wrapped() =>
        Assert.Equal(
            [1, 4 - Math.Tau, Math.Tau - 6],
            Response("response y ~ 1 + (1 | g) { family von_mises }", "y,g / 1,a / 4,a / -6,b").Y
        );

    [Fact]
    public void A_doubtful_unit_of_angles_is_reported()
    {
        Says(
            Errors("response y ~ 1 + (1 | g) { family von_mises }", "y,g / 10,a / 275,b"),
            DesignProblems.LooksLikeDegrees,
            "row 2",
            "275",
            "`unit degrees`"
        );
        Says(
            Build("response y ~ 1 + (1 | g) { family von_mises }", "y,g / 1,a / 9,b").Warnings,
            DesignProblems.DoubtfulAngles,
            "wrapped"
        );
        Says(
            Build("response y ~ 1 + (1 | g) { family von_mises; unit degrees }", "y,g / 1,a / 3,b").Warnings,
            DesignProblems.DoubtfulAngles,
            "look like radians"
        );
    }

    [Theory]
    [InlineData("0", "1")]
    [InlineData("1", "2")]
    [InlineData("FALSE", "TRUE")]
    [InlineData("alive", "dead")]
    public void A_survival_time_is_at_risk_in_each_period_up_to_it(string no, string yes)
    {
        ResponseDesign design = Response(
            Survival,
            $"t,e,f,g / 5,{yes},u,a / 1,{no},w,c / 2,{yes},v,a / 4,{no},v,b / 5,{no},u,b"
        );
        Assert.Equal([0, 0, 2, 3, 4, 4], design.SourceRows);
        Assert.Equal([0, 1, 1, 0, 0, 0], design.Y);
        Assert.Equal(["(Period 2)", "(Period 5)", "fv"], design.Fixed.Select(column => column.Name));
        Assert.Equal(
            [
                [1, 0, 1, 1, 1, 0],
                [0, 1, 0, 0, 0, 1],
                [0, 0, 1, 1, 0, 0],
            ],
            design.Fixed.Select(column => column.Values!)
        );
        Assert.Equal([0, 0, 0, 1, 1, 1], design.Random[0].Levels);
        Assert.Equal(1, design.DroppedRows);
    }

    [Fact]
    public void A_period_in_which_all_have_the_event_is_left_out()
    {
        ModelDesign design = Build(Survival, "t,e,f,g / 1,1,u,a / 3,1,v,a / 2,0,u,b / 3,1,u,b");
        Says(design.Warnings, DesignProblems.CertainPeriod, "time 3");
        Assert.Equal([1, 0, 0, 0], design.Responses[0].Y);
    }

    [Fact]
    public void Survival_needs_events_coded_in_two_values_and_few_enough_periods()
    {
        Says(Errors(Survival, "t,e,f,g / 1,0,u,a / 2,0,v,b"), DesignProblems.NoRows);
        Says(
            Errors(Survival, "t,e,f,g / 1,0,u,a / 2,1,v,b / 3,2,v,b"),
            DesignProblems.OutsideSupport,
            "row 3 (line 4), column `e`"
        );
        Says(Errors(Survival, "t,e,f,g / -1,1,u,a / 2,0,v,b"), DesignProblems.OutsideSupport, "column `t`");
        Says(
            Errors(
                Survival,
                "t,e,f,g / 9999,0,v,b" + string.Concat(Enumerable.Range(1, 2500).Select(t => $" / {t},1,u,a"))
            ),
            DesignProblems.TooLarge,
            "2,500",
            "group the times"
        );
    }
}
