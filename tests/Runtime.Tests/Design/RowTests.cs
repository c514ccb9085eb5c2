using CondInf.Model.Diagnostics;
using CondInf.Runtime.Design;
using static CondInf.Runtime.Tests.Design.Designing;

namespace CondInf.Runtime.Tests.Design;

public class RowTests
{
    private const string Plain = "response y ~ x + (1 | g) { family gaussian }\n";
    private const string Visits =
        "y,x,sex,day,g / 1,0,f,2024-01-05,01 / 2,4,m,2024-02-05,1 / 3,NA,f,2024-03-05,1 / 4,-1,NA,NA,2 / 5,9,m,2024-05-05,01";

    [Fact]
    public void A_clean_table_is_shared_and_not_copied()
    {
        var model = Check(Plain);
        var table = Read(model, "y,x,g / 1,2,a / 3,4,b");
        ResponseDesign design = DesignBuilder.Build(model, table).Responses[0];
        Assert.Same(table.Columns["y"].Numbers, design.Y);
        Assert.Same(table.Columns["x"].Numbers, design.Fixed[1].Values);
        Assert.Same(table.Columns["g"].Labels!.Codes, design.Random[0].Levels);
    }

    [Fact]
    public void Each_response_drops_its_own_rows_and_a_cluster_keeps_the_levels_that_any_uses()
    {
        ModelDesign design = Build(
            Plain + "response z ~ 1 + (1 | g) { family gaussian }",
            "y,z,x,g / 1,NA,1,d / NA,NA,1,b / 3,7,NA,c / 4,8,2,NA / 5,9,3,a"
        );
        Assert.Equal(["a", "c", "d"], design.Clusters[0].Levels);
        Assert.Equal(
            [
                [0, 4],
                [2, 4],
            ],
            design.Responses.Select(response => response.SourceRows)
        );
        Assert.Equal(
            [
                [2, 0],
                [1, 0],
            ],
            design.Responses.Select(response => response.Random[0].Levels)
        );
        Assert.Equal([3, 3], design.Responses.Select(response => response.DroppedRows));
    }

    [Fact]
    public void A_nested_label_counts_within_its_parent()
    {
        ModelDesign design = Build(
            "cluster plot in block\nresponse y ~ 1 + (1 | plot) { family gaussian }",
            "y,block,plot / 1,10,a / 2,9,b / 3,9,a / 4,NA,a / 5,10,a"
        );
        Assert.Equal(["9:a", "9:b", "10:a"], design.Clusters[0].Levels);
        Assert.Equal([2, 1, 0, 2], design.Responses[0].Random[0].Levels);
    }

    [Theory]
    [InlineData("response y ~ 1 + (1 | g) { family gaussian }")]
    [InlineData("let unit = g\nresponse y ~ 1 + (1 | unit) { family gaussian }")]
    [InlineData("let unit = ifelse(y > 0, g, NA)\nresponse y ~ 1 + (1 | unit) { family gaussian }")]
    public void Numeric_labels_stay_text(string model) =>
        Assert.Equal(["01", "1", "2"], Build(model, Visits).Clusters[0].Levels);

    [Theory]
    [InlineData("x >= 0", "0 1 4")]
    [InlineData("sex == \"f\"", "0 2")]
    [InlineData("sex != \"f\" | x < 0", "1 3 4")]
    [InlineData("!is.na(x)\nwhere y > 1", "1 3 4")]
    [InlineData("g == \"01\"", "0 4")]
    [InlineData("g == 1", "0 1 2 4")]
    [InlineData("day > \"2024-02-05\"", "2 4")]
    [InlineData("x > 0 & log(x) < 2", "1")]
    [InlineData("log(x) < 2\nwhere x > 0", "1")]
    [InlineData("abs(scale(y)) < 1", "1 2 3")]
    public void Where_keeps_the_rows_on_which_it_is_true(string condition, string rows)
    {
        ModelDesign design = Build($"where {condition}\nresponse y ~ 1 + (1 | g) {{ family gaussian }}", Visits);
        Assert.Equal(rows, string.Join(' ', design.Responses[0].SourceRows));
        Assert.Equal(
            (5, rows.Split(' ').Length, 0),
            (design.TableRows, design.SelectedRows, design.Responses[0].DroppedRows)
        );
    }

    [Fact]
    public void Scale_sees_only_the_rows_that_where_keeps() =>
        Assert.Equal(
            [-1, 0, 1],
            Response("where y > 2\nlet z = scale(y)\nresponse y ~ z + (1 | g) { family gaussian }", Visits)
                .Fixed[1]
                .Values!
        );

    [Fact]
    public void A_class_can_be_compared_with_a_number() =>
        Assert.Equal([1, 2], Response("where k != 0\n" + Plain, "y,x,k,g / 1,1,0,a / 2,2,3+,a / 3,3,1,b").SourceRows);

    [Fact]
    public void A_label_that_no_row_has_gets_a_warning() =>
        Says(Build("where sex != \"F\"\n" + Plain, Visits).Warnings, DesignProblems.AbsentLabel, "`sex` is never `F`");

    [Fact]
    public void A_long_identifier_is_not_compared_as_a_number() =>
        Says(Errors("where g != 1234567890123456789\n" + Plain, Visits), DesignProblems.WrongType, "quotes");

    [Theory]
    [InlineData("let z = log(x)", "row 1 (line 2): `log(x)` is not finite, as column `x` is 0 (2 rows in all)")]
    [InlineData("let z = exp(log(x + 1)) > 2", "row 4 (line 5): `log(x + 1)` is not finite, as column `x` is -1")]
    [InlineData("let z = factor(1 / x)", "`1 / x` is not finite")]
    [InlineData("let z = scale(sqrt(x))", "row 4 (line 5): `sqrt(x)`")]
    [InlineData("where log(x) > 1\nlet z = x", "`log(x)`")]
    public void A_result_that_is_not_finite_is_an_error_with_its_place(string statements, string message) =>
        Says(
            Errors($"{statements}\nresponse y ~ z + (1 | g) {{ family gaussian }}", Visits),
            DesignProblems.NotFinite,
            message
        );

    [Fact]
    public void A_result_that_is_not_finite_is_harmless_where_it_is_not_used()
    {
        Assert.Equal(
            [0, 2, 0, 3],
            Response("response y ~ ifelse(x > 0, sqrt(x), 0) + (1 | g) { family gaussian }", Visits).Fixed[1].Values!
        );
        Assert.Equal(
            [0, 2, 3],
            Response("response y ~ sqrt(x) + sex + (1 | g) { family gaussian }", Visits).Fixed[1].Values!
        );
        Assert.Equal(
            [1, 4],
            Response("where x > 0\nresponse y ~ log(x) + (1 | g) { family gaussian }", Visits).SourceRows
        );
    }

    [Fact]
    public void A_product_that_overflows_is_an_error() =>
        Says(
            Errors("response y ~ x:z + (1 | g) { family gaussian }", "y,x,z,g / 1,1,1,a / 2,1e200,1e200,b"),
            DesignProblems.NotFinite,
            "row 2",
            "`x:z`"
        );

    [Fact]
    public void An_unknown_column_gets_a_suggestion_at_its_span()
    {
        var errors = Errors("response y ~ yeras + (1 | g) { family gaussian }", "y,years,g / 1,2,a");
        Says(errors, DesignProblems.UnknownColumn, "no column `yeras`", "did you mean `years`?");
        Assert.Equal(("yeras", "years"), (errors[0].Span!.Text, errors[0].Replacement));
    }

    [Fact]
    public void A_name_that_matches_two_columns_is_an_error() =>
        Says(
            Errors("response y ~ Ab + (1 | g) { family gaussian }", "y,ab,AB,g / 1,2,3,a"),
            DesignProblems.AmbiguousColumn,
            "`ab` and `AB`"
        );

    [Fact]
    public void One_run_reports_all_the_errors()
    {
        var errors = Errors(
            "response y ~ nope + x + log(s) + (1 | g) { family gaussian }\nresponse n ~ 1 + (1 | g) { family poisson }",
            "y,x,s,n,g / 1,1.5,u,-1,a / 2,<0.5,v,1,b / 3,2.5,v,1,b"
        );
        Assert.Equal(["CIM2011", "CIM3001", "CIM3003", "CIM3005"], errors.Select(error => error.Code).Order());
    }

    [Fact]
    public void Stray_text_is_no_error_in_a_declared_factor() =>
        Assert.Equal(
            ["(Intercept)", "x2.5", "x<0.5"],
            Response("factor x\n" + Plain, "y,x,g / 1,1.5,a / 2,<0.5,b / 3,2.5,b").Fixed.Select(column => column.Name)
        );

    [Fact]
    public void No_rows_left_is_an_error_that_names_the_cause()
    {
        Says(Errors(Plain, "y,x,g / 1,NA,a / 2,,b"), DesignProblems.NoRows, "`x` is missing in 2 of 2 rows");
        Says(Errors("where y > 9\n" + Plain, Visits), DesignProblems.NoRows, "`where` keeps none");
    }

    [Fact]
    public void The_warnings_of_the_reader_are_passed_on() =>
        Assert.Equal(
            ["CIM2015", "CIM2017"],
            Build(Plain, "g,y,x / a,1,1 / A,2,2 / Total,3,3").Warnings.Select(warning => warning.Code).Order()
        );
}
