using System.Globalization;
using System.Text;
using CondInf.Data.Values;
using static CondInf.Data.Tests.Reading;

namespace CondInf.Data.Tests;

/// <summary>
/// Each case has its own seed, which a failure names. CONDINF_FUZZ_SCALE multiplies the number of cases.
/// </summary>
public class PropertyTests
{
    private static readonly string[] Pieces =
    [
        "\"",
        "\"\"",
        ",",
        ";",
        "\t",
        " ",
        "\n",
        "\r",
        "\r\n",
        "\0",
        ".",
        "-",
        "+",
        "e",
        "1e400",
        "NA",
        "sep=",
        "#",
        "é",
        "\uFEFF",
        "\uFFFE",
        "😀",
        "1,234",
        "31/12/9999 24:00",
        "Total",
        "\u2212",
        "\u00A0",
    ];

    [Fact]
    public void Numbers_are_rounded_as_the_framework_rounds_them() => ForSeeds(20_000, random =>
        {
            string Digits(int most) =>
                string.Concat(
                    Enumerable.Range(0, random.Next(most)).Select(_ => random.Next(4) == 0 ? 0 : random.Next(10))
                );
            string text =
                $"{(random.Next(2) == 0 ? "-" : "")}{Digits(random.Next(2) == 0 ? 4 : 24)}{(random.Next(4) > 0 ? "." + Digits(24) : "")}{(random.Next(4) == 0 ? $"e{random.Next(-340, 320)}" : "")}";
            bool valid = double.TryParse(text, CultureInfo.InvariantCulture, out double expected);
            foreach (char mark in ".,")
            {
                Assert.Equal(valid, NumberText.TryWritten(text.Replace('.', mark), mark, out double actual));
                Assert.True(!valid || expected == actual, text);
            }
        });

    [Fact]
    public void A_written_table_reads_back() =>
        ForSeeds(200, random => RoundTrip(random, random.Next(1, 300), threads: 1));

    [Fact]
    public void A_large_table_reads_back_with_any_number_of_threads() =>
        ForSeeds(2, random => RoundTrip(random, 90_000, threads: random.Next(2, 5)));

    [Fact]
    public void A_damaged_file_gives_a_table_or_a_diagnostic() => ForSeeds(2_000, random =>
        {
            var (content, settings) = Forms.All.Values.ElementAt(random.Next(Forms.All.Count));
            List<byte> bytes = [.. content];
            for (int edits = random.Next(1, 8); edits > 0 && bytes.Count > 0; edits--)
            {
                int at = random.Next(bytes.Count),
                    length = Math.Min(bytes.Count - at, random.Next(1, random.Next(4) == 0 ? 400 : 6));
                switch (random.Next(4))
                {
                    case 0:
                        bytes[at] = (byte)random.Next(256);
                        break;
                    case 1:
                        bytes.RemoveRange(at, length);
                        break;
                    case 2:
                        bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length));
                        break;
                    default:
                        bytes.InsertRange(at, Encoding.UTF8.GetBytes(Pieces[random.Next(Pieces.Length)]));
                        break;
                }
            }
            ReadsOrRefuses(() => Read([.. bytes], random.Next(2) == 0 ? "*" : Forms.Names, settings));
        });

    [Fact]
    public void Any_jumble_of_text_gives_a_table_or_a_diagnostic() => ForSeeds(2_000, random =>
        {
            string text =
                (random.Next(2) == 0 ? "a,b\n" : "")
                + string.Concat(
                    Enumerable
                        .Range(0, random.Next(30))
                        .Select(_ => random.Next(3) == 0 ? $"{random.Next(20)}" : Pieces[random.Next(Pieces.Length)])
                );
            ReadsOrRefuses(() =>
                Read(
                    text,
                    random.Next(2) == 0 ? "*" : "a b:",
                    new()
                    {
                        Skip = random.Next(5) == 0 ? random.Next(3) : null,
                        Separator = random.Next(5) == 0 ? " ,\t.é"[random.Next(5)] : null,
                    }
                )
            );
        });

    internal static void ReadsOrRefuses(Func<Table> read)
    {
        try
        {
            Table table = read();
            Assert.All(table.Columns.Values, column =>
            {
                Assert.Equal(table.RowCount, column.Numbers?.Length ?? column.Labels!.Codes.Length);
                Assert.Equal(
                    column.HasMissing,
                    column.Numbers?.Any(double.IsNaN) ?? column.Labels!.Codes.Contains(Labels.Missing)
                );
                Assert.True(
                    column.Kind == ColumnKind.Text
                        || column.Doubt is not null
                        || !Numbers(column).Any(double.IsInfinity)
                );
            });
            Assert.All(ColumnSummary.Of(table), summary => Assert.Equal(summary.Distinct == 0, summary.Values == ""));
        }
        catch (DiagnosticException refusal)
        {
            Assert.Contains(refusal.Diagnostics, diagnostic => diagnostic.IsError);
        }
    }

    private static void RoundTrip(Random random, int rows, int threads)
    {
        char separator = ",;\t"[random.Next(3)],
            mark = separator == ';' ? ',' : '.';
        string[] inner = [",", ";", "\"", "\n", "\r\n", " ", "é", "😀", "\t"],
            ends = ["\n", "\r\n", "\r"];
        string end = ends[random.Next(3)];
        double[] numbers =
        [
            .. Enumerable
                .Range(0, rows)
                .Select(_ =>
                    random.Next(20) == 0 ? double.NaN : (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-8, 9))
                ),
        ];
        string[] labels =
        [
            .. Enumerable
                .Range(0, rows)
                .Select(_ => $"a{inner[random.Next(inner.Length)]}{inner[random.Next(inner.Length)]}z"),
        ];
        var text = new StringBuilder($"x{separator}label{end}");
        int[] lines = new int[rows];
        for (int row = 0, line = 2; row < rows; row++)
        {
            bool blank = random.Next(50) == 0;
            lines[row] = line + (blank ? 1 : 0);
            line = lines[row] + 1 + labels[row].Count('\n');
            text.Append(blank ? end : "")
                .Append(numbers[row].ToString(CultureInfo.InvariantCulture).Replace('.', mark))
                .Append(separator)
                .Append('"')
                .Append(labels[row].Replace("\"", "\"\""))
                .Append('"')
                .Append(end);
        }
        Table table = Read(Encoding.UTF8.GetBytes(text.ToString()), "x label", threads: threads);
        Assert.True(numbers.AsSpan().SequenceEqual(Numbers(table.Columns["x"])));
        Assert.True(labels.AsSpan().SequenceEqual(Texts(table.Columns["label"])));
        Assert.EndsWith($"row {rows} (line {lines[^1]})", table.Places.Of(rows - 1), StringComparison.Ordinal);
    }

    private static void ForSeeds(int count, Action<Random> check)
    {
        int scale = int.TryParse(
            Environment.GetEnvironmentVariable("CONDINF_FUZZ_SCALE"),
            CultureInfo.InvariantCulture,
            out int given
        )
            ? given
            : 1;
        for (int seed = 0; seed < (long)count * scale; seed++)
        {
            if (Record.Exception(() => check(new Random(seed))) is { } failure)
                Assert.Fail($"seed {seed}: {failure}");
        }
    }
}
