using System.Globalization;

namespace CondInf.Cli.Tests;

public class ColumnTests
{
    private static readonly double[] Y = [1, 3, 10, 12, 100, 104];

    [Fact]
    public void Columns_in_memory_give_the_fit_of_their_file()
    {
        var data = new ExampleData("pbcseq");
        var model = Cim.Compile("where id < 60; factor trt; response log(platelet) ~ day + trt + sex + (1 | id)");
        var columns = new Dictionary<string, Column>
        {
            ["platelet"] = data.Numbers("platelet"),
            ["Day"] = data.Text("day"),
            ["trt"] = Array.ConvertAll(data.Numbers("trt"), value => value!.Value),
            ["sex"] = data.Text("sex"),
            ["id"] = data.Integers("id"),
            ["unused"] = new[] { 1 },
        };
        var fit = model.Fit(columns);
        Assert.True(fit.Responses[0].DroppedRows > 0);
        Assert.Equal(model.FitFile(data.Path).ToJson(withLevels: true), fit.ToJson(withLevels: true));
    }

    [Fact]
    public void A_factor_keeps_its_order_and_its_labels()
    {
        var dose = Column.Factor(["NA", "NA", "10", "10", "2", "2"], ["10", "unused", "NA", "2"]);
        Assert.Equal("(Intercept) 11, xNA -9, x2 91", Coefficients("response y ~ x", dose));
        Assert.Equal("(Intercept) 102, x10 -91, xNA -100", Coefficients("factor x reference 2; response y ~ x", dose));
        Assert.Equal("(Intercept) 11, x2 91", Coefficients("where x != \"NA\"; response y ~ x", dose));
    }

    [Fact]
    public void The_second_level_of_a_factor_is_the_success()
    {
        var columns = new Dictionary<string, Column> { ["y"] = Column.Factor(["a", "b", "b", "b", null], ["b", "a"]) };
        var response = Cim.Compile("response y ~ 1 { family binomial }").Fit(columns).Responses[0];
        Assert.Equal(("a", 1), (response.Success, response.DroppedRows));
        Assert.Equal(-Math.Log(3), response.Coefficients[0].Estimate.Value, 1e-6);
    }

    [Fact]
    public void Each_type_has_its_missing_value_and_the_models_codes_apply()
    {
        Column[] columns =
        [
            new[] { 0, 0, 1, 1, double.NaN, -99 },
            new int?[] { 0, 0, 1, 1, null, -99 },
            new long?[] { 0, 0, 1, 1, null, -99 },
            new[] { "0", "0", "1,0", "1", null, "NA" },
        ];
        Assert.All(columns, x =>
            Assert.Equal(
                "(Intercept) 2, x 9",
                Coefficients("data \"f\" (missing = (-99), decimal = \",\"); response y ~ x", x)
            )
        );
        Assert.Equal(
            "(Intercept) 2, xTRUE 9",
            Coefficients("response y ~ x", new bool?[] { false, false, true, true, null, null })
        );
        Assert.Equal(
            "(Intercept) 2, x1.125 9",
            Coefficients(
                "data \"f\" (decimal = \",\"); factor x; response y ~ x",
                new double?[] { -0.0, 0, 1.125, 1.125, null, null }
            )
        );
    }

    [Fact]
    public void Long_identifiers_stay_distinct()
    {
        const long First = 1L << 60;
        Assert.Equal(
            $"(Intercept) 2, x{First + 1} 54.5",
            Coefficients("factor x; response y ~ x", new[] { First, First, First + 1, First + 1, First + 1, First + 1 })
        );
    }

    [Fact]
    public void Faulty_columns_are_refused_by_name()
    {
        static string Fault(Column x, string model = "response y ~ x") =>
            Assert.Throws<DiagnosticException>(() => Coefficients(model, x)).Diagnostics[0].Message;
        Assert.Equal("column `x` has 2 values, but `y` has 6", Fault(new[] { 1, 2 }));
        Assert.Equal(
            "the data, row 3, column `x`: `Infinity` is infinite",
            Fault(new[] { 1, 2, double.PositiveInfinity, 4, 5, 6 })
        );
        Assert.Equal("no column `z` in the data", Fault(Y, "response y ~ z"));
        Assert.Equal("no column `z` in the data", Fault(Y, "response z ~ 1"));
        Assert.Equal("the data has no rows", Fault(Array.Empty<double>(), "response x ~ 1"));
        Assert.Throws<ArgumentException>(() => Column.Factor(["a", "c"], ["a", "b"]));
        Assert.Throws<ArgumentException>(() => Column.Factor(["a"], ["a", "a "]));
    }

    private static string Coefficients(string model, Column x) =>
        string.Join(
            ", ",
            Cim.Compile(model)
                .Fit(new Dictionary<string, Column> { ["y"] = Y, ["x"] = x })
                .Responses[0]
                .Coefficients.Select(coefficient =>
                    string.Create(CultureInfo.InvariantCulture, $"{coefficient.Term} {coefficient.Estimate.Value:G6}")
                )
        );
}
