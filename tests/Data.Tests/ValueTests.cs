using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using static CondInf.Data.Tests.Reading;

namespace CondInf.Data.Tests;

public class ValueTests
{
    [Fact]
    public void Identifiers_of_nineteen_digits_stay_distinct_and_in_order()
    {
        Table table = Read("id,y\n1234567890123456789,1\n1234567890123456788,2\n99,3\n", "id:");
        Assert.Equal(["99", "1234567890123456788", "1234567890123456789"], table.Columns["id"].Labels!.Levels);
    }

    [Fact]
    public void Labels_that_spell_the_same_date_stay_distinct() =>
        Assert.Equal(["01.1.10", "1.1.10", "13.1.10"], ColumnOf("1.1.10|01.1.10|13.1.10").Labels!.Levels);

    [Fact]
    public void Text_sorts_by_code_point() =>
        Assert.Equal(["10", "9", "B", "a", "\uFF21", "😀"], ColumnOf("😀|a|\uFF21|9|B|10").Labels!.Levels);

    [Theory]
    [InlineData("1.5|2.25|<0.5|3", "row 3 (line 4), column `x`: `<0.5`")]
    [InlineData("0|1|1|n.d.|0", "row 4 (line 5), column `x`: `n.d.`")]
    [InlineData("1|2|3|4|5|6|7|8|9|10|11|about 12", "`about 12`")]
    [InlineData("2024-01-01|2024-02-30|2024-03-01", "`2024-02-30` is not a date")]
    [InlineData("1.5|2,5|3.5", "`2,5`")]
    [InlineData("TRUE|FALSE|n/a|TRUE", "`n/a`")]
    public void Text_among_measurements_is_an_error_with_its_place(string cells, string place) =>
        Says(ColumnOf(cells).Doubt, DataProblems.StrayText, place, "`factor`");

    [Fact]
    public void Measurements_with_units_are_not_a_factor() =>
        Says(
            ColumnOf(string.Join('|', Enumerable.Range(1, 40).Select(i => $"{i} kg"))).Doubt,
            DataProblems.StrayText,
            "`1 kg`",
            "no unit"
        );

    [Fact]
    public void A_stray_far_below_the_sample_is_found()
    {
        TableColumn column = ColumnOf(
            string.Join('|', Enumerable.Range(1, 900).Select(i => i == 700 ? "n.d." : $"{i}.5"))
        );
        Says(column.Doubt, DataProblems.StrayText, "row 700 (line 701)");
    }

    [Theory]
    [InlineData("0|1|2|3+|1")]
    [InlineData("0.0cwt|0.2cwt|0.4cwt")]
    [InlineData("1|2|3a|3b|4")]
    [InlineData("<20|20-39|40-59|60+")]
    [InlineData("low|high|unknown")]
    public void Classes_are_a_factor(string cells) =>
        Assert.True(ColumnOf(cells) is { Kind: ColumnKind.Text, Doubt: null });

    [Fact]
    public void A_word_among_a_few_whole_numbers_gets_a_warning() =>
        Says(ColumnOf("1|2|3|control").Doubt, DataProblems.MixedColumn, "`control`");

    [Theory]
    [InlineData("Inf")]
    [InlineData("-infinity")]
    [InlineData("1e999")]
    public void An_infinity_is_an_error_unless_declared_missing(string cell)
    {
        Says(ColumnOf($"1|{cell}").Doubt, DataProblems.Infinite, "row 2", $"`{cell}`");
        Assert.Equal([1, double.NaN], Numbers(ColumnOf($"1|{cell}", new() { Missing = [cell] })));
    }

    [Theory]
    [InlineData("1,234|987", ',')]
    [InlineData("1,234|987", '\t')]
    [InlineData("1.234|987", ';')]
    public void A_mark_that_could_be_either_is_an_error_that_the_setting_settles(string cells, char separator)
    {
        Says(
            ColumnOf(cells, null, separator).Doubt,
            DataProblems.AmbiguousDecimal,
            "row 1",
            "1.234",
            "1234",
            "`decimal = "
        );
        Assert.Equal([1.234, 987], Numbers(ColumnOf(cells, new() { DecimalMark = cells[1] }, separator)));
        Assert.Equal(
            [1234, 987],
            Numbers(ColumnOf(cells, new() { DecimalMark = cells[1] == '.' ? ',' : '.' }, separator))
        );
    }

    [Fact]
    public void A_point_is_a_decimal_mark_between_commas_and_probably_between_tabs()
    {
        Assert.True(ColumnOf("1.234|987") is { Doubt: null, Numbers: [1.234, 987] });
        Says(ColumnOf("1.234|987", null, '\t').Doubt, DataProblems.AssumedDecimal, "read as 1.234");
    }

    [Fact]
    public void A_value_far_below_the_sample_settles_the_mark()
    {
        TableColumn column = ColumnOf(string.Concat(Enumerable.Repeat("1.234|", 500)) + "0,5", null, ';');
        Assert.Equal((1234, 0.5, null), (Numbers(column)[0], Numbers(column)[^1], column.Doubt));
    }

    [Fact]
    public void An_order_of_day_and_month_that_cannot_be_told_is_an_error()
    {
        Says(
            ColumnOf("01/01/1970|01/02/1970").Doubt,
            DataProblems.AmbiguousDates,
            "row 2",
            "1970-02-01 or 1970-01-02",
            "`dates = dmy`"
        );
        Assert.Equal([0, 31], Numbers(ColumnOf("01/01/1970|01/02/1970", new() { Dates = DateOrder.DayFirst })));
        Assert.Equal([0, 1], Numbers(ColumnOf("01/01/1970|01/02/1970", new() { Dates = DateOrder.MonthFirst })));
    }

    [Fact]
    public void A_time_is_a_fraction_of_a_day() =>
        Assert.Equal(
            [0.25, 1.75, 0, 0.5],
            Numbers(ColumnOf("1970-01-01T06:00:00Z|1970-01-02 6:00 PM|Jan 1, 1970 12:00 am|1970-01-01 07:00-0500"))
        );

    [Theory]
    [InlineData("Male")]
    [InlineData("male.")]
    [InlineData("ma le")]
    [InlineData("ｍａｌｅ")]
    public void Labels_that_look_alike_get_a_warning(string label) =>
        Says(
            ColumnOf($"male|female|{label}").LabelWarning,
            DataProblems.SimilarLabels,
            "row 3",
            $"`{label}`",
            "`male`"
        );

    [Theory]
    [InlineData("Body Weight", "body_weight", true)]
    [InlineData("Body Weight", "Body.Weight", true)]
    [InlineData("İL", "il", true)]
    [InlineData("Gro\u0308ße", "größe", true)]
    [InlineData("x1.2", "x12", false)]
    [InlineData("weight,WEIGHT", "Weight", false)]
    [InlineData("weight,WEIGHT", "weight", true)]
    public void A_name_matches_over_case_and_spacing_if_that_leaves_one_column(
        string header,
        string name,
        bool found
    ) =>
        Assert.Equal(
            found,
            Read($"n,{header}\n1,{string.Join(',', header.Split(',').Select(_ => 2))}\n", $"n {name}")
                .Columns.ContainsKey(name)
        );

    [Fact]
    public void Two_names_of_a_model_do_not_share_a_column() =>
        Assert.Equal(["x"], Read("x,y\n1,2\n", "x X").Columns.Keys);

    [Fact]
    public void A_summary_gives_the_type_range_and_gaps_of_each_column()
    {
        Assert.Equal(
            [
                "id Number 0 2 1 to 1.1",
                "site Text 1 3 Le Mans, Zürich, Århus",
                "dose Number 1 7 -1000 to 1.23457E+06",
                "count Number 0 8 0 to 12000",
                "cured Logical 1 2 FALSE, TRUE",
                "day Date 0 8 2023-12-25 to 2024-06-01",
            ],
            ColumnSummary
                .Of(Read(Forms.Clean))
                .Select(column => $"{column.Name} {column.Kind} {column.Missing} {column.Distinct} {column.Values}")
        );
    }
}
