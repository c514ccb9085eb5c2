using System.Buffers.Binary;
using System.Text;
using CondInf.Data.Files;
using CondInf.Model.Diagnostics;
using static CondInf.Data.Tests.Reading;

namespace CondInf.Data.Tests;

/// <summary>The project file caps the heap of these tests at 1 GB.</summary>
public class LimitTests
{
    [Fact]
    public void The_heap_is_capped() => Assert.Equal(1L << 30, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);

    [Fact]
    public void Decompression_stops_at_its_limit()
    {
        byte[] packed = Gzipped(new byte[3 << 20]);
        using Stream stream = Gzip.Unwrap(
                new ByteSource("`a.gz`", () => new MemoryStream(packed), true),
                maxBytes: 2 << 20
            )
            .Open();
        Says(
            Assert.Single(Assert.Throws<DiagnosticException>(() => stream.CopyTo(Stream.Null)).Diagnostics),
            DataProblems.TooLarge,
            "limit of 2 MB"
        );
    }

    [Fact]
    public void Columns_that_cannot_fit_are_refused_before_they_are_allocated() =>
        Says(
            Refusal(() => Read(Repeated("a,b\n", "1,2\n", 280))),
            DataProblems.TooLarge,
            "1,120 MB for 73,400,320 rows of 2 columns"
        );

    [Theory]
    [InlineData("", "x")]
    [InlineData("a,b\n", ",")]
    public void An_endless_row_is_refused(string start, string text) =>
        Says(
            Refusal(() => Read(Repeated(start, text, 2000))),
            DataProblems.TooLarge,
            "a row of more than the limit of 4 MB"
        );

    [Fact]
    public void An_endless_quotation_is_refused_at_its_start() =>
        Says(
            Refusal(() => Read(Repeated("a,b\n1,2\n1,\"", "1,2\n", 2000), "a b")),
            DataProblems.StrayQuote,
            "row 2 (line 3)"
        );

    [Fact]
    public void A_workbook_is_refused_by_the_size_that_it_would_unzip_to()
    {
        byte[] workbook = Fixture("trial.xlsx");
        BinaryPrimitives.WriteUInt32LittleEndian(
            workbook.AsSpan(workbook.AsSpan().IndexOf("PK\u0001\u0002"u8) + 24),
            3u << 30
        );
        Says(Refusal(() => Read(workbook)), DataProblems.TooLarge, "unzips to 3,073 MB");
    }

    [Fact]
    public void Reading_allocates_little_beyond_the_columns()
    {
        byte[] content = Encoding.UTF8.GetBytes(
            "g,x,y\n" + string.Concat(Enumerable.Range(0, 300_000).Select(i => $"\"g{i % 50}\",{i}.25,{i % 7}\n"))
        );
        long before = GC.GetAllocatedBytesForCurrentThread();
        Table table = Read(content, "g: x y");
        Assert.InRange(
            GC.GetAllocatedBytesForCurrentThread() - before,
            20L * table.RowCount,
            (20L * table.RowCount) + 1_500_000
        );
    }

    /// <summary>A small gzip file of so many megabytes.</summary>
    private static byte[] Repeated(string start, string text, int megabytes)
    {
        byte[] member = Gzipped(
            Encoding.UTF8.GetBytes(new StringBuilder().Insert(0, text, (1 << 20) / text.Length).ToString())
        );
        return
        [
            .. start.Length > 0 ? Gzipped(Encoding.UTF8.GetBytes(start)) : [],
            .. Enumerable.Repeat(member, megabytes).SelectMany(bytes => bytes),
        ];
    }
}
