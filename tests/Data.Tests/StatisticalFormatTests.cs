using CondInf.Model.Diagnostics;
using static CondInf.Data.Tests.Reading;

namespace CondInf.Data.Tests;

/// <summary>Files of SPSS, Stata and R, which <c>Files/make.R</c> and <c>Files/make.sps</c> wrote.</summary>
public class StatisticalFormatTests
{
    private const double NA = double.NaN;

    private static readonly string[] Spss = ["kinds.sav", "kinds-plain.sav", "kinds.zsav"];
    private static readonly string[] R = ["kinds.rds", "kinds-plain.rds", "kinds-2.rds"];
    private static readonly string[] NewStata = ["kinds-13.dta", "kinds-14.dta", "kinds-15.dta"];

    public static TheoryData<string> All => [.. Spss, .. R, .. NewStata, "kinds-8.dta", "kinds-12.dta"];

    public static TheoryData<string> WithLongText => [.. Spss, .. R, .. NewStata];

    public static TheoryData<string> WithSpssColumns => [.. Spss, .. R];

    public static TheoryData<string> OfR => [.. R];

    [Theory]
    [MemberData(nameof(All))]
    [InlineData("kinds-7.dta")]
    public void Levels_and_numbers_are_kept(string file)
    {
        Table table = Read(Fixture(file), "pain number small");
        TableColumn pain = table.Columns["pain"];
        Assert.Equal(["severe", "none", "NA", "mild"], Texts(pain));
        Assert.Equal(["none", "mild", "severe"], pain.Labels!.Levels);
        Assert.True(pain is { Doubt: null } and ({ IsFactor: true } or { Kind: ColumnKind.Text }));
        Assert.Equal([0.1, -3, NA, 1e10], Numbers(table.Columns["number"]));
        Assert.Equal([1, 100, -99, NA], Numbers(table.Columns["small"]));
        Assert.Empty(table.Warnings);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Text_dates_and_missing_codes_are_kept(string file)
    {
        Table table = Read(Fixture(file), "text day moment coded");
        Assert.Equal([19782, -3654, NA, 0], Numbers(table.Columns["day"]));
        Assert.Equal(ColumnKind.Date, table.Columns["day"].Kind);
        Assert.Equal(["01", "NA", "Zürich"], table.Columns["text"].Labels!.Levels);
        Assert.Equal([1, 2, Labels.Missing, 0], table.Columns["text"].Labels!.Codes);
        Assert.Equal([19753.25, -0.25, NA, 0], Numbers(table.Columns["moment"]));
        Assert.Equal(["yes", "NA", "NA", "no"], Texts(table.Columns["coded"]));
        Assert.Equal([2, NA, NA, 1], Numbers(table.Columns["coded"]));
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Labels_neither_hide_among_numbers_nor_merge_codes(string file)
    {
        Table table = Read(Fixture(file), "partly twins");
        Assert.False(table.Columns["partly"].IsFactor);
        Says(table.Columns["partly"].Doubt, DataProblems.PartlyLabelled, "row 3", "`refused`", "missing = (99)");
        Assert.Equal(["yes", "other (8)", "other (9)"], table.Columns["twins"].Labels!.Levels);
        foreach (string code in (string[])["99", "refused"])
        {
            TableColumn partly = Read(Fixture(file), "partly", new() { Missing = [code] }).Columns["partly"];
            Assert.Equal([31, 45, NA, 52], Numbers(partly));
            Assert.Null(partly.Doubt);
        }
    }

    [Theory]
    [MemberData(nameof(WithLongText))]
    public void Long_text_is_whole(string file)
    {
        string start = string.Concat(Enumerable.Repeat("abcdefghij", 300));
        Assert.Equal([start + "x", start + "y", start + "x", start + "é"], Texts(Read(Fixture(file)).Columns["essay"]));
    }

    [Theory]
    [MemberData(nameof(WithSpssColumns))]
    public void Times_labelled_text_and_long_names_are_kept(string file)
    {
        Table table = Read(Fixture(file));
        Assert.Equal([0.25, 0, NA, 1.5], Numbers(table.Columns["time"]));
        Assert.Equal(["man", "woman", "NA", "man"], Texts(table.Columns["sex"]));
        Assert.Equal(["woman", "man"], table.Columns["sex"].Labels!.Levels);
        Assert.Equal([1, 2, 3, 4], Numbers(table.Columns["a_name_of_more_than_eight_letters"]));
    }

    [Theory]
    [MemberData(nameof(OfR))]
    public void The_classes_of_R_are_understood(string file)
    {
        Table table = Read(Fixture(file), "cured grade sequence spelt sorted scaled big: weeks latin");
        Assert.Equal(["TRUE", "FALSE", "NA", "TRUE"], Texts(table.Columns["cured"]));
        Assert.Equal(["c", "b", "a"], table.Columns["grade"].Labels!.Levels);
        Assert.Equal([4, 3, 2, 1], Numbers(table.Columns["sequence"]));
        Assert.Equal(["1e+05", "0.5", "12", "NA"], Texts(table.Columns["spelt"]));
        Says(table.Columns["spelt"].Doubt, DataProblems.ValuesAsText, "stored as text");
        Assert.Equal([1, 2, 3, 4], Numbers(table.Columns["sorted"]));
        Assert.Equal([-1, 0, 1, NA], Numbers(table.Columns["scaled"]));
        Assert.Equal(["9007199254740993", "9007199254740992", "NA", "-1"], Texts(table.Columns["big"]));
        Assert.Equal([1, 2, 3, 4], Numbers(table.Columns["weeks"]));
        Assert.Equal("é", Texts(table.Columns["latin"])[0]);
        Says(Refusal(() => Read(Fixture(file), "pairs")), DataProblems.UnusableColumn, "`pairs` holds a matrix");
        Says(Read(Fixture(file)).Warnings[0], DataProblems.ColumnLeftOut, "`lists` holds lists");
    }

    [Fact]
    public void An_overview_shows_value_labels()
    {
        ColumnSummary pain = ColumnSummary.Of(Read(Fixture("kinds.sav")))[0];
        Assert.Equal(("factor", "none, mild, severe", 1), (pain.Type, pain.Values, pain.Missing));
    }

    [Fact]
    public void Long_text_has_labels_and_missing_values_of_its_own()
    {
        Table table = Read(Fixture("pspp.sav"));
        Assert.Equal(["Greek", "NA", "Zürich", "NA"], Texts(table.Columns["name"]));
        Assert.Equal([1.5, NA, NA, 7], Numbers(table.Columns["x"]));
    }

    [Fact]
    public void A_data_table_is_a_data_frame() =>
        Assert.Equal([1.5, 2.5], Numbers(Read(Fixture("table.rds")).Columns["x"]));

    [Theory]
    [InlineData("bzip2.rds", "compressed with bzip2")]
    [InlineData("xz.rds", "compressed with xz")]
    [InlineData("matrix.rds", "holds a matrix, not a data frame")]
    public void Another_file_of_R_is_refused_by_name(string file, string cause)
    {
        Diagnostic refusal = Refusal(() => Read(Fixture(file)));
        Assert.Contains(cause, refusal.Message);
        Assert.Contains("saveRDS(", refusal.Cure);
    }

    [Fact]
    public void Case_weights_are_not_ignored_in_silence()
    {
        const int WeightSlotOffset = 76;
        byte[] weighted = Fixture("kinds.sav");
        weighted[WeightSlotOffset] = 2;
        Says(Assert.Single(Read(weighted, "small").Warnings), DataProblems.IgnoredWeights, "`number`");
        Assert.Empty(Read(weighted, "small number").Warnings);
    }

    [Fact]
    public void Text_of_an_unknown_code_page_is_guessed_aloud()
    {
        byte[] file = Fixture("kinds-12.dta");
        byte[] western = [(byte)'Z', 0xFC, .. "rich\0"u8];
        western.CopyTo(file, file.AsSpan().IndexOf("Zürich"u8));
        Says(Assert.Single(Read(file, "text").Warnings), DataProblems.GuessedEncoding, "`Zürich`");
        Assert.Equal("Zьrich", Texts(Read(file, "text", new() { Encoding = "windows-1251" }).Columns["text"])[1]);
    }

    [Theory]
    [InlineData("%tc", 1_798_848_000_000, 17167)]
    [InlineData("%tC", 1_798_848_027_000, 17167)]
    [InlineData("%tcHH:MM", 21_600_000, 0.25)]
    [InlineData("%-tdCCYY-NN-DD", 3654, 1)]
    [InlineData("%tm", 768, 768)]
    public void A_Stata_format_gives_the_unit(string format, double stored, double value) =>
        Assert.Equal([value], Stata.StataDates.Interpret([stored], format).Values);
}
