using CondInf.Model.Diagnostics;
using static CondInf.Data.Tests.Reading;

namespace CondInf.Data.Tests;

/// <summary>Text that is not quite a label: placeholders, times, and marked text.</summary>
public class LabelTests
{
    [Theory]
    [InlineData("n/a", "CIM2025")]
    [InlineData("N.A.", "CIM2025")]
    [InlineData("?", "CIM2025")]
    [InlineData("-", "CIM2026")]
    [InlineData("Missing", "CIM2026")]
    public void A_placeholder_among_labels_is_named_unless_declared_missing(string text, string code)
    {
        Diagnostic placeholder = ColumnOf($"a|b|{text}").Placeholder!;
        Assert.Equal(code, placeholder.Code);
        Assert.Contains($"row 3 (line 4), column `x`: `{text}`", placeholder.Message);
        Assert.True(ColumnOf($"a|b|{text}", new() { Missing = [text] }) is { Placeholder: null, HasMissing: true });
    }

    [Theory]
    [InlineData("#DIV/0!")]
    [InlineData("#¡VALOR!")]
    [InlineData("#NV")]
    [InlineData("Err:502")]
    public void An_exported_error_is_no_label(string error) =>
        Says(ColumnOf($"a|b|{error}").LabelWarning, DataProblems.StrayText, "row 3", error);

    [Theory]
    [InlineData("Na|K|ND|none|unknown")]
    [InlineData("-|+|++")]
    [InlineData("#1|#2|#A")]
    [InlineData("1:10|1:20|1:40")]
    public void Ordinary_labels_pass(string cells) =>
        Assert.True(ColumnOf(cells) is { Kind: ColumnKind.Text, Doubt: null, Placeholder: null, LabelWarning: null });

    [Fact]
    public void Times_are_fractions_of_a_day()
    {
        TableColumn times = ColumnOf("06:00:00|6:00 PM|12:00 am|36:00:00|-0:45:00.0");
        Assert.Equal([0.25, 0.75, 0, 1.5, -0.03125], Numbers(times));
        Assert.True(times is { Kind: ColumnKind.Number, Doubt: null });
        Says(ColumnOf("06:00|18:00").Doubt, DataProblems.AssumedHours, "`06:00`", "0.25 of a day");
        Says(ColumnOf("06:00|18:00|noon").Doubt, DataProblems.StrayText, "`noon` is not a time");
    }

    [Theory]
    [InlineData("'-ve|'+ve|none|'t Hart|''=x", "-ve|+ve|none|'t Hart|'=x")]
    [InlineData("'01|'02|NA", "01|02|NA")]
    [InlineData("'NA|'ZA", "NA|ZA")]
    public void The_apostrophe_that_marks_text_is_no_part_of_it(string cells, string labels)
    {
        TableColumn column = ColumnOf(cells);
        Assert.Equal(labels.Split('|'), Texts(column));
        Assert.Equal(
            (ColumnKind.Text, cells.EndsWith("|NA", StringComparison.Ordinal)),
            (column.Kind, column.HasMissing)
        );
    }

    [Fact]
    public void A_marked_name_is_found() =>
        Assert.Equal([2], Numbers(Read("a,'-log\n1,2\n", "a -log").Columns["-log"]));
}
