using CondInf.Model.Diagnostics;
using static CondInf.Data.Tests.Reading;

namespace CondInf.Data.Tests;

/// <summary>
/// The workbook was written by openpyxl, and the Parquet file, in two row groups, by Apache Arrow's C++ library.
/// </summary>
public class BinaryFormatTests
{
    [Fact]
    public void The_only_sheet_with_the_columns_is_chosen() =>
        Assert.Equal(8, Read(Fixture("trial.xlsx"), Forms.Names).RowCount);

    [Fact]
    public void A_choice_of_sheets_is_left_to_the_user()
    {
        Says(
            Refusal(() => Read(Fixture("trial.xlsx"), "block yield")),
            DataProblems.WhichSheet,
            "`Plots` and `Plots again`",
            "`sheet = "
        );
        Says(
            Refusal(() => Read(Fixture("trial.xlsx"), "block", new() { Sheet = "9" })),
            DataProblems.WhichSheet,
            "`Notes`, `Trial`"
        );
    }

    [Fact]
    public void A_sheet_keeps_its_numbers_merged_labels_and_errors()
    {
        Table table = Read(Fixture("trial.xlsx"), "*", new() { Sheet = "3" });
        Assert.Equal(["A", "A", "B", "B"], Texts(table.Columns["block"]));
        Assert.True(table.Columns["yield"] is { Doubt: null, Numbers: [1.234, 2.345, 3.456, 4.567] });
        Assert.Equal([1.5, 2.25, 3, 4.75], Numbers(table.Columns["comma"]));
        Says(
            table.Columns["ratio"].Doubt,
            DataProblems.StrayText,
            "sheet `Plots`, row 2 (sheet row 3), column `ratio`: `#DIV/0!`"
        );
    }

    [Fact]
    public void A_declared_decimal_comma_leaves_stored_numbers_alone()
    {
        Assert.Equal(
            1.234,
            Numbers(Read(Fixture("trial.xlsx"), "yield", new() { Sheet = "3", DecimalMark = ',' }).Columns["yield"])[0]
        );
        Assert.Equal(
            1234567.125,
            Numbers(Read(Fixture("trial.parquet"), "dose:", new() { DecimalMark = ',' }).Columns["dose"])[4]
        );
    }

    [Fact]
    public void Parquet_types_become_numbers_labels_and_dates()
    {
        Table table = Read(
            Fixture("trial.parquet"),
            "big: price single stamp small count",
            new() { Missing = ["12000"] }
        );
        Assert.Equal("1234567890123456787", Texts(table.Columns["big"])[7]);
        Assert.Equal(7.25, Numbers(table.Columns["price"])[7]);
        Assert.Equal([0, double.NaN, 1], Numbers(table.Columns["single"])[..3]);
        Assert.Equal(19753.25, Numbers(table.Columns["stamp"])[0]);
        Assert.Equal(60007, Numbers(table.Columns["small"])[7]);
        Assert.Equal([3, 0, double.NaN], Numbers(table.Columns["count"])[..3]);
    }

    [Theory]
    [InlineData("list")]
    [InlineData("blob")]
    public void A_Parquet_column_without_single_values_is_an_error_only_if_used(string name)
    {
        Says(Refusal(() => Read(Fixture("trial.parquet"), name)), DataProblems.UnusableColumn, $"`{name}`");
        Assert.DoesNotContain(name, Read(Fixture("trial.parquet")).Columns.Keys);
    }
}
