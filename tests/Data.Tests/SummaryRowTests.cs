using CondInf.Model.Diagnostics;
using static CondInf.Data.Tests.Reading;

namespace CondInf.Data.Tests;

public class SummaryRowTests
{
    private const string Header = "id,diet,y\n";
    private const string First = "a,x,11.5\na,z,12\na,x,16\n";
    private const string Second = "b,z,21\nb,x,24.5\nb,z,20\n";

    [Theory]
    [InlineData("", "", "Total,,105\nMean,,17.5\n", "`Total` in row 7 (line 8) and `Mean` in row 8 (line 9)")]
    [InlineData("", "", "\nAverage:,,17.5\nSD,,5.2\nn,,6\nMin,,11.5\nMax,,24.5\n", "5 rows")]
    [InlineData("", "", "Total,all,999\n", "`Total`")]
    [InlineData("", "", "Max,,24.5\n", "`Max`")]
    [InlineData("", "", "Mean weight (g),,17.5\n", "`Mean weight (g)`")]
    [InlineData("", "", "All animals,,17.5\n", "`All animals`")]
    [InlineData("", "", "Összesen,,105\n", "`Összesen`")]
    [InlineData("", "", ",,105\n", "row 7")]
    [InlineData("", "a Total,,39.5\n", "b Total,,65.5\nGrand Total,,105\n", "`a Total` in row 4")]
    [InlineData("", "a Average,x,1\n", "b Average,z,2\n", "`b Average`")]
    [InlineData("", "a,Total,39.5\n", "b,Total,65.5\n", "2 rows")]
    [InlineData("", "Subtotal,,39.5\n", "Subtotal,,65.5\n", "2 rows")]
    [InlineData("", "Mean of a,,13.17\nSD,,2.47\n", "Mean of b,,21.83\nSD,,2.36\n", "4 rows")]
    [InlineData("", "a Ergebnis,,39.5\n", "b Ergebnis,,65.5\nGesamtergebnis,,105\n", "3 rows")]
    [InlineData("Total,all,105\n", "", "", "`Total` in row 1")]
    [InlineData("Total a,,39.5\n", "Total b,,65.5\n", "", "2 rows")]
    public void Summaries_are_left_out_and_named(string above, string between, string below, string named)
    {
        string text = Header + above + First + between + Second + below;
        foreach (
            byte[] file in (byte[][])
                [System.Text.Encoding.UTF8.GetBytes(text), Workbooks.Workbook(text.Replace(',', '|'))]
        )
        {
            Table table = Read(file, "id: y");
            Assert.Equal(Describe(Read(Header + First + Second, "id: y"), "id: y"), Describe(table, "id: y"));
            Diagnostic warning = Assert.Single(table.Warnings);
            Says(
                warning with
                {
                    Message = warning.Message.Replace("sheet row", "line"),
                },
                DataProblems.SummaryRow,
                named
            );
        }
    }

    [Theory]
    [InlineData("Max,x,20\nMax,z,25\n")]
    [InlineData("SD,x,3\n")]
    [InlineData("c,average,30\nc,average,\n")]
    [InlineData("Total knee,x,14\n")]
    [InlineData("Total,x,14\nTotal,z,15\n")]
    [InlineData("c,,17.5\n")]
    public void Observations_with_such_words_stay(string rows)
    {
        foreach (string text in (string[])[Header + First + Second + rows, Header + First + rows + Second])
        {
            Table table = Read(text, "id: y");
            Assert.Equal(6 + rows.Count('\n'), table.RowCount);
            Assert.Empty(table.Warnings);
        }
    }

    [Theory]
    [InlineData("a,poor,1\na,good,5\nb,average,3\nb,poor,2\nc,good,4\nc,average,3\n")]
    [InlineData("a,partial,0\na,partial,1\nb,total,1\nb,partial,1\nc,partial,0\nc,total,1\n")]
    public void Levels_that_add_up_by_chance_stay(string rows)
    {
        Table table = Read(Header + rows, "id: y");
        Assert.Equal(6, table.RowCount);
        Assert.Empty(table.Warnings);
    }

    [Fact]
    public void A_lone_total_that_does_not_add_up_is_kept_with_a_warning()
    {
        Table table = Read(Header + First + "Total,x,70\n" + Second, "id: y");
        Assert.Equal(7, table.RowCount);
        Says(Assert.Single(table.Warnings), DataProblems.KeptSummaryRow, "`Total` in row 4");
    }

    [Fact]
    public void Subtotals_are_found_in_a_large_file_on_any_number_of_threads()
    {
        string text =
            Header
            + string.Concat(
                Enumerable
                    .Range(0, 400)
                    .Select(id =>
                        string.Concat(
                            Enumerable.Repeat(
                                $"subject {id},a long name for a diet,1\nsubject {id},a long name for a diet,2\n",
                                100
                            )
                        ) + $"subject {id} Total,,300\n"
                    )
            );
        Table table = Read(System.Text.Encoding.UTF8.GetBytes(text), "y", threads: 3);
        Assert.Equal((80_000, 120_000), (table.RowCount, Numbers(table.Columns["y"]).Sum()));
    }
}
