using CondInf.Model.Diagnostics;
using static CondInf.Data.Tests.Reading;
using static CondInf.Data.Tests.Workbooks;

namespace CondInf.Data.Tests;

public class WorkbookTests
{
    [Theory]
    [InlineData("hidden")]
    [InlineData("veryHidden")]
    public void A_hidden_sheet_is_read_only_by_its_name(string state)
    {
        byte[] book = Workbook([new Sheet("g|y|z\na|100|1", "old", state), new Sheet("g|y\na|1")]);
        Table table = Read(book, "g y z");
        Assert.Equal(("Data", 1), (table.Sheet, Numbers(table.Columns["y"])[0]));
        Assert.Equal([100], Numbers(Read(book, "y", new() { Sheet = "old" }).Columns["y"]));
        Says(Refusal(() => Read(book, "y", new() { Sheet = "1" })), DataProblems.WhichSheet, "hidden sheet `old`");
    }

    [Theory]
    [InlineData("", 1, "0.25", 0.25)]
    [InlineData("", 1, "0", 0)]
    [InlineData("", 1, "1.5", 1.5)]
    [InlineData("", 1, "100.5", 100.5)]
    [InlineData("", 1, "-0.25", -0.25)]
    [InlineData("", 2, "0.0006944444444444445", 1.0 / 1440)]
    [InlineData("", 3, "2.125", 2.125)]
    [InlineData("", 3, "-0.125", -0.125)]
    [InlineData("", 4, "0.75", 0.75)]
    [InlineData("<workbookPr date1904='1'/>", 1, "0.25", 0.25)]
    [InlineData("<workbookPr date1904='1'/>", 2, "-0.25", -0.25)]
    public void A_time_is_a_fraction_of_a_day(string options, int style, string value, double days)
    {
        TableColumn column = Read(Workbook([new Sheet($"g|t\na|s='{style}'><v>{value}</v>")], options), "t").Columns[
            "t"
        ];
        Assert.Equal((ColumnKind.Number, days, null), (column.Kind, Numbers(column)[0], column.Doubt));
    }

    [Fact]
    public void A_moment_that_shows_only_its_time_stays_a_date()
    {
        TableColumn column = Read(Workbook("g|t\na|s='1'><v>25570.5</v>"), "t").Columns["t"];
        Assert.Equal((ColumnKind.Date, 1.5), (column.Kind, Numbers(column)[0]));
    }

    [Theory]
    [InlineData("><f>1+1</f>")]
    [InlineData("><f>1+1</f><v/>")]
    [InlineData("><f t='shared' si='0'/><v></v>")]
    [InlineData("t='str'><f>A1</f>")]
    public void A_formula_without_its_value_is_named(string cell)
    {
        Table table = Read(Workbook($"g|y|z\na|1|{cell}\n{cell}|{cell}|{cell}"), "g: y z");
        Says(table.Columns["y"].Doubt, DataProblems.Uncalculated, "(sheet row 3), column `y`", "never calculated");
        Says(table.Columns["z"].Doubt, DataProblems.Uncalculated, "2 such rows");
        Says(table.Columns["g"].LabelWarning, DataProblems.Uncalculated, "column `g`");
    }

    [Fact]
    public void Zeros_in_place_of_all_results_are_no_results()
    {
        const string Rows = "g|y\na|><f>1+1</f><v>0</v>\nb|t='str'><f>\"\"</f><v></v>";
        const string Recalculate = "<calcPr fullCalcOnLoad='1'/>";
        Sheet[] zeros = [new Sheet("g|y\na|><f>1+1</f><v>0</v>\nb|2")];
        Says(Read(Workbook(zeros, Recalculate), "y").Columns["y"].Doubt, DataProblems.Uncalculated, "sheet row 2");
        Assert.Equal([0, 2], Numbers(Read(Workbook(zeros), "y").Columns["y"]));
        Assert.Equal([0, double.NaN], Numbers(Read(Workbook([new Sheet(Rows)], Recalculate), "g y").Columns["y"]));
    }

    [Theory]
    [InlineData("#SPILL!")]
    [InlineData("#CALC!")]
    [InlineData("#REF!")]
    [InlineData("#NAME?")]
    public void An_error_is_named_among_numbers_and_among_labels(string error)
    {
        string cell = $"t='e'><v>{error}</v>";
        Table table = Read(Workbook($"g|y\na|1\n{cell}|{cell}\nb|t='e'><v>#N/A</v>"), "g: y");
        Says(table.Columns["y"].Doubt, DataProblems.StrayText, $"(sheet row 3), column `y`: `{error}`");
        Says(table.Columns["g"].LabelWarning, DataProblems.StrayText, $"(sheet row 3), column `g`: `{error}`");
    }

    [Theory]
    [InlineData("g|y|blood|\n||pre|post", "A1:A2 B1:B2 C1:D1", "g y pre post")]
    [InlineData("g|y|week|\n||1|2", "A1:A2 B1:B2 C1:D1", "g y 1 2")]
    [InlineData("g|y|u|v\n|kg|cm|", "A1:A2", "g y u v")]
    [InlineData("g|y|u|v\n|||", "A1:A2 B1:B2 C1:C2 D1:D2", "g y u v")]
    [InlineData("Trial\ng|y|blood|\n||pre|post\n||mg|mg", "A2:A4 B2:B4 C2:D2", "g y pre post")]
    public void A_header_of_several_rows_is_no_data(string header, string merges, string names)
    {
        byte[] book = Workbook(header + "\na|1|2|3\nb|4|5|7", merges);
        foreach (string request in (string[])[names, "g y", "*"])
        {
            Table table = Read(book, request);
            Assert.Equal(["a", "b"], Texts(table.Columns["g"]));
            Assert.Equal([1, 4], Numbers(table.Columns["y"]));
        }
        Assert.Equal([3, 7], Numbers(Read(book, names).Columns[names.Split(' ')[3]]));
    }

    [Fact]
    public void A_name_that_repeats_under_groups_takes_its_groups() =>
        Assert.Equal(
            ["g", "blood pre", "blood post", "urine pre", "urine post"],
            Read(Workbook("g|blood||urine|\n|pre|post|pre|post\na|1|2|3|4", "A1:A2 B1:C1 D1:E1"), "g blood_pre")
                .Header.ToArray()
        );

    [Fact]
    public void A_note_merged_beside_the_table_takes_no_rows() =>
        Assert.Equal([1, 4], Numbers(Read(Workbook("g|y|see log\na|1\nb|4", "C1:C3"), "g y").Columns["y"]));
}
