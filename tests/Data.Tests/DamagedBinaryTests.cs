using CondInf.Data.Files;
using CondInf.Model.Diagnostics;
using ParquetSharp;
using static CondInf.Data.Tests.ParquetFiles;
using static CondInf.Data.Tests.Reading;

namespace CondInf.Data.Tests;

/// <summary>Our own parsers, on files that are cut or changed at random. The heap is capped at 1 GB.</summary>
public class DamagedBinaryTests
{
    private static readonly int Scale = int.TryParse(
        Environment.GetEnvironmentVariable("CONDINF_FUZZ_SCALE"),
        out int scale
    )
        ? scale
        : 1;

    public static TheoryData<string> Files =>
        [
            "diets.sav",
            "kinds.sav",
            "kinds-plain.sav",
            "kinds.zsav",
            "pspp.sav",
            "diets.dta",
            "kinds-12.dta",
            "kinds-13.dta",
            "kinds-plain.rds",
            "kinds.rds",
            "trial.parquet",
            "delta",
            "split",
            "dictionary",
        ];

    [Theory]
    [MemberData(nameof(Files))]
    public void A_file_that_is_cut_short_says_so(string name)
    {
        byte[] whole = Content(name);
        for (
            int length = 16;
            length < whole.Length;
            length += length > whole.Length - 20 ? 1 : Math.Min(whole.Length / 60, whole.Length - 19 - length)
        )
        {
            Diagnostic complaint = Complaint(whole[..length]);
            Assert.Matches("^`file` .*cut short", complaint.Message);
            Assert.Contains(" again", complaint.Cure);

            // An old Stata file has no mark at its end, so a cut between its sets of labels can only be suspected.
            Assert.Equal(
                name == "kinds-12.dta" && !complaint.IsError ? DataProblems.AbsentValueLabels : DataProblems.Damaged,
                complaint.Kind
            );
        }
    }

    [Theory]
    [InlineData("$FL2", "an SPSS file")]
    [InlineData("<stata_dta>", "a Stata file")]
    [InlineData("r\u0002\u0001\0", "a Stata file")]
    [InlineData("X\n\0\0\0\u0003", "an R data file")]
    [InlineData("PAR1\u0015", "a Parquet file")]
    public void A_file_that_only_begins_like_a_format_is_refused(string start, string format)
    {
        byte[] content = [.. System.Text.Encoding.Latin1.GetBytes(start), .. Fixture("diets.csv")];
        Says(Refusal(() => Parse(content)), DataProblems.Damaged, $"begins like {format}");
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void Any_change_gives_a_table_or_an_error(string name)
    {
        byte[] whole = Content(name);
        int[] filled =
        [
            .. Enumerable
                .Range(0, whole.Length)
                .Where(at =>
                    whole[at] < 'a' && whole.AsSpan(at, Math.Min(8, whole.Length - at)).ContainsAnyExcept((byte)0)
                ),
        ];
        for (int seed = 0; seed < 150 * Scale; seed++)
        {
            var random = new Random(seed);
            byte[] changed = [.. whole];
            for (int left = random.Next(1, 4); left > 0; left--)
            {
                int at = filled[random.Next(filled.Length)];
                byte value = (byte)((int[])[0, 1, 0x7F, 0x80, 0xFF, changed[at] + 1, random.Next(256)])[random.Next(7)];
                changed.AsSpan(at, Math.Min(random.Next(4) == 0 ? 4 : 1, changed.Length - at)).Fill(value);
            }
            Exception? failure = Record.Exception(() => PropertyTests.ReadsOrRefuses(() => Parse(changed)));
            Assert.True(failure is null, $"seed {seed}: {failure}");
        }
    }

    private static Diagnostic Complaint(byte[] content)
    {
        try
        {
            return Parse(content).Warnings[0];
        }
        catch (DiagnosticException refusal)
        {
            return Assert.Single(refusal.Diagnostics);
        }
    }

    /// <summary>From memory, and without the guard that turns a lack of it into a message.</summary>
    private static Table Parse(byte[] content)
    {
        using var file = new DataFile();
        return TableReader.Read(
            file,
            new ByteSource("`file`", () => new MemoryStream(content), true),
            new(),
            ColumnRequest.All,
            1
        );
    }

    private static byte[] Content(string name) =>
        name.Contains('.')
            ? Fixture(name)
            : Write(
                options =>
                    ParquetTests
                        .Styled(options, name)
                        .Compression(Compression.Uncompressed)
                        .DisableStatistics()
                        .DataPageVersion(name == "delta" ? ParquetDataPageVersion.V2 : ParquetDataPageVersion.V1),
                1,
                Of<bool?>("flag", [true, null, false]),
                Of<long?>("long", [1, 500, -7]),
                Of("price", [1.5m, 2, -3], LogicalType.Decimal(29, 2)),
                Of("text", ["ab", null, "abc"])
            );
}
