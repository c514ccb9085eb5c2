using System.Text;
using CondInf.Model.Diagnostics;
using CondInf.Tests;
using static CondInf.Data.Tests.Reading;

namespace CondInf.Data.Tests;

public class BrokenFileTests
{
    [Theory]
    [InlineData("a,b,c\n1,2,3\n\n4,5\n6,7,8\n", "row 2 (line 4)", "2 fields")]
    [InlineData("a,b,c\n1,\"x\ny\",3\n4,5,6,7\n6,7,8\n", "row 2 (line 4)", "4 fields")]
    [InlineData("a,b,c\n1,2,3\n4,Smith, J,\n6,7,8\n", "row 2 (line 3)", "4 fields")]
    [InlineData("a,b,c\n1,2,3,5\n1,4,5,5\n", "row 1 (line 2)", "4 fields")]
    [InlineData("a,b,c\n1,2\n3,4,5\n6,7,8\n", "row 1 (line 2)", "2 fields")]
    public void A_ragged_row_is_an_error_with_its_place(string text, string place, string fields)
    {
        Says(Refusal(() => Read(text, "a b")), DataProblems.RaggedRow, place, fields);
        Says(Refusal(() => Read(text)), DataProblems.RaggedRow, place, fields);
    }

    [Theory]
    [InlineData("a,b\n\"x\",1\ny,5\" wide\nz,6\" wide\n")]
    [InlineData("a,b\nx,1\ny,\"open\nz,3\n")]
    [InlineData("a,b\nx,1\ny,\"open\n")]
    [InlineData("a,b\nx,1\ny,\"open\nz,\"closed\"\nw,\"open\nv,\"closed\"\n")]
    public void An_open_quotation_mark_does_not_swallow_rows(string text) =>
        Says(Refusal(() => Read(text, "a b")), DataProblems.StrayQuote, "row 2 (line 3)");

    [Fact]
    public void An_open_quotation_mark_in_the_header_does_not_either() =>
        Says(Refusal(() => Read("a,b,size\"\n1,2,3\"\n\"4\",5,6\n7,8,9\n", "a b")), DataProblems.StrayQuote, "line 1");

    [Theory]
    [InlineData('#')]
    [InlineData('é')]
    public void A_separator_that_cannot_be_one_is_an_error(char separator) =>
        Says(Refusal(() => Read($"sep={separator}\na{separator}b\n")), DataProblems.BadSeparator);

    [Fact]
    public void Carriage_returns_stay_in_place_across_blocks()
    {
        Table table = Read(
            "a,b\r" + string.Concat(Enumerable.Range(0, 120_000).Select(i => $"{i}.000,é\r\r\r\r\r")),
            "a b"
        );
        Assert.Equal(Enumerable.Range(0, 120_000).Select(i => (double)i), table.Columns["a"].Numbers!);
    }

    [Fact]
    public void A_repeated_name_is_an_error_only_if_it_is_used()
    {
        const string Text = "a,b,a\n1,2,3\n";
        Says(Refusal(() => Read(Text, "a b")), DataProblems.RepeatedName, "columns 1 and 3", "`a`");
        Table used = Read(Text, "b");
        Assert.Equal([2], Numbers(used.Columns["b"]));
        Assert.Empty(used.Warnings);
        Table all = Read(Text);
        Assert.Equal(["b"], all.Columns.Keys);
        Says(Assert.Single(all.Warnings), DataProblems.ColumnLeftOut, "columns 1 and 3", "`a`");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(17)]
    [InlineData(100_000)]
    public void Zeros_after_a_gzip_file_are_padding_and_mend_no_cut(int zeros)
    {
        byte[] whole = [.. Gzipped("a,b\n1,2\n"u8.ToArray()), .. Gzipped("3,4\n"u8.ToArray())];
        Assert.Equal([2, 4], Numbers(Read([.. whole, .. new byte[zeros]]).Columns["b"]));
        Says(Refusal(() => Read([.. whole[..^6], .. new byte[zeros]])), DataProblems.Damaged);
        Says(Refusal(() => Read([.. whole, .. new byte[zeros], .. whole])), DataProblems.Damaged);
    }

    [Theory]
    [InlineData("")]
    [InlineData("\uFEFF\n \n")]
    [InlineData("a,b\n")]
    [InlineData("a,b\n,\n")]
    public void A_file_without_rows_is_an_error(string text) =>
        Says(Refusal(() => Read(text, "a b")), DataProblems.NoRows);

    [Fact]
    public void A_missing_file_gets_a_suggestion()
    {
        Says(
            Refusal(() =>
                TableReader.Read(Repository.PathOf("examples", "data", "oast.csv"), new(), ColumnRequest.All, 1)
            ),
            DataProblems.Unreadable,
            "oast.csv",
            "did you mean `oats.csv`?"
        );
        Says(
            Refusal(() => TableReader.Read(Repository.Root, new(), ColumnRequest.All, 1)),
            DataProblems.Unreadable,
            "folder"
        );
    }

    [Theory]
    [InlineData("RDX3\nX\n", "saveRDS")]
    [InlineData("A\n3\n262658\n197888\n5\nUTF-8\n", "in ASCII")]
    [InlineData("\u001C\0\0\0\0\0\0\0ENCRYPTEDSAV", "password")]
    [InlineData("ASCII SPSS PORT FILE", "as .sav")]
    [InlineData("HEADER RECORD*******LIBRARY", "proc export")]
    [InlineData("<!DOCTYPE html>\n<html>", "web page")]
    [InlineData("[{\"a\": 1}]", "JSON")]
    [InlineData("\u0001\u0002\u0003\u0004\u0005", "binary")]
    public void Another_format_is_named_with_a_way_to_export_it(string start, string advice)
    {
        byte[] content = Encoding.Latin1.GetBytes(start);
        Says(Refusal(() => Read(content)), DataProblems.ForeignFormat, advice);
        Says(Refusal(() => Read(Gzipped(content))), DataProblems.ForeignFormat, advice);
    }

    [Fact]
    public void A_gzip_file_that_is_cut_anywhere_is_refused()
    {
        byte[] whole = Gzipped(Encoding.UTF8.GetBytes(Forms.Clean));
        for (int length = 2; length < whole.Length; length++)
            Says(Refusal(() => Read(whole[..length])), DataProblems.Damaged);
    }

    [Theory]
    [InlineData("trial.xlsx")]
    [InlineData("trial.parquet")]
    public void A_binary_file_that_is_cut_is_refused(string name) =>
        Says(Refusal(() => Read(Fixture(name)[..^40])), DataProblems.Damaged);

    [Fact]
    public void A_wrong_encoding_is_an_error()
    {
        Says(
            Refusal(() => Read("a,b\n1,2\n", "a", new() { Encoding = "klingon" })),
            DataProblems.BadEncoding,
            "`klingon`"
        );
        Says(
            Refusal(() => Read(Encoding.Latin1.GetBytes(Forms.Clean), "id", new() { Encoding = "utf-8" })),
            DataProblems.BadEncoding
        );
    }

    [Fact]
    public void A_label_in_two_encodings_does_not_become_two_levels() =>
        Says(
            Refusal(() => Read([.. "a,b\n1,café\n"u8, .. Encoding.Latin1.GetBytes("2,café\n")], "b")),
            DataProblems.BadEncoding,
            "mixes encodings",
            "`café`"
        );

    [Fact]
    public void An_accent_far_down_decides_the_encoding()
    {
        Table table = Read(
            Encoding.Latin1.GetBytes("a,b\n" + string.Concat(Enumerable.Repeat("1,x\n", 40_000)) + "2,é\n"),
            "b"
        );
        Assert.Equal(["x", "é"], table.Columns["b"].Labels!.Levels);
    }

    [Fact]
    public void Totals_are_found_beside_an_empty_column() =>
        Says(Assert.Single(Read(",a,b\n,x,1\n,y,2\n,Total,3\n").Warnings), DataProblems.SummaryRow, "row 3");

    [Fact]
    public void A_level_called_Total_is_kept() => Assert.Equal(3, Read("a,b\nTotal,1\nPartial,2\nTotal,3\n").RowCount);

    [Fact]
    public void Control_characters_do_not_reach_the_terminal() =>
        Says(ColumnOf("1.5|2.5|\u001B[2J").Doubt, DataProblems.StrayText, "`\\x1b[2J`");
}
