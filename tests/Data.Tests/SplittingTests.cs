using CondInf.Data.Cells;
using CondInf.Data.Text;

namespace CondInf.Data.Tests;

/// <summary>The fast steps of reading, against the plainest code for the same job.</summary>
public class SplittingTests
{
    /// <summary>The last three have the low byte of a comma, a line feed and a quotation mark.</summary>
    private static readonly string[] Specials =
    [
        ",",
        ",",
        ",",
        "\"",
        "\n",
        "\r",
        "\r\n",
        "\0",
        "\u012C",
        "\uFF0A",
        "\u8022",
    ];

    [Theory]
    [InlineData(300, 1, 1000)]
    [InlineData(300, 150, 300)]
    [InlineData(20_000, 1, 40)]
    [InlineData(8, 90_000, 10)]
    public void Rows_are_split_as_one_character_at_a_time_would(int pieces, int longestRun, int seeds)
    {
        for (int seed = 0; seed < seeds; seed++)
        {
            var random = new Random(seed);
            string text = string.Concat(
                Enumerable
                    .Range(0, random.Next(pieces))
                    .Select(_ =>
                        random.Next(3) > 0
                            ? Specials[random.Next(Specials.Length)]
                            : new string("ab,"[random.Next(3)], random.Next(longestRun + 1))
                    )
            );
            Assert.True(
                PlainRows(text, quotes: seed % 4 > 0).SequenceEqual(Rows(text, quotes: seed % 4 > 0)),
                $"seed {seed}"
            );
        }
    }

    [Fact]
    public void Cells_share_a_code_only_if_they_are_spelt_alike()
    {
        string[] odd =
        [
            "",
            "0",
            "00",
            "07",
            "7",
            "7.0",
            "-7",
            "+7",
            "７",
            "a",
            "100",
            "101",
            "999999999",
            "4294967303",
        ];
        var random = new Random(1);
        string[] column =
        [
            .. Enumerable
                .Range(0, 2000)
                .Select(_ => random.Next(2) == 0 ? odd[random.Next(odd.Length)] : $"{random.Next(200)}"),
        ];
        List<string> distinct = [.. column.Distinct()];
        var cells = new DistinctCells(100);
        Assert.Equal(column.Select(cell => distinct.IndexOf(cell)), column.Select(cell => cells.CodeOf(cell)));
        Assert.Equal(distinct, cells.Texts);
    }

    /// <summary>Each row with bars for its separators, and whether it spans lines.</summary>
    private static IEnumerable<(string, bool)> Rows(string text, bool quotes)
    {
        using var rows = new RowSplitter(new StringReader(text), ',', quotes);
        while (rows.MoveNext())
            yield return (
                string.Join('|', Enumerable.Range(0, rows.Count).Select(cell => rows[cell].ToString())),
                rows.SpansLines
            );
    }

    private static IEnumerable<(string, bool)> PlainRows(string text, bool quotes)
    {
        for (int at = 0; at < text.Length; at += text.AsSpan(at) is ['\r', '\n', ..] ? 2 : 1)
        {
            List<char> row = [];
            for (bool quoted = false; at < text.Length && (quoted || text[at] is not ('\n' or '\r')); at++)
            {
                quoted ^= quotes && text[at] == '"';
                row.Add(text[at] == ',' && !quoted ? '|' : text[at]);
            }
            yield return (new string([.. row]), row.Contains('\n') || row.Contains('\r'));
        }
    }
}
