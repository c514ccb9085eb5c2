using Apache.Arrow.Types;
using CondInf.Model.Diagnostics;
using ParquetSharp;
using static CondInf.Data.Tests.ParquetFiles;
using static CondInf.Data.Tests.Reading;
using Arrow = Apache.Arrow;

namespace CondInf.Data.Tests;

public class ParquetTests
{
    private const double NA = double.NaN;

    public static TheoryData<Compression, bool> CodecsAndPageVersions
    {
        get
        {
            TheoryData<Compression, bool> cases = [];
            foreach (
                Compression codec in (Compression[])
                    [
                        Compression.Uncompressed,
                        Compression.Snappy,
                        Compression.Gzip,
                        Compression.Brotli,
                        Compression.Zstd,
                        Compression.Lz4,
                        Compression.Lz4Hadoop,
                    ]
            )
            {
                cases.Add(codec, false);
                cases.Add(codec, true);
            }
            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(CodecsAndPageVersions))]
    public void Every_encoding_gives_back_what_Apache_wrote(Compression codec, bool secondVersion)
    {
        var random = new Random((int)codec);
        foreach (string style in (string[])["dictionary", "plain", "delta", "split"])
        {
            T[] Draw<T>(Func<int, T> value) =>
                [
                    .. Enumerable
                        .Range(0, 300)
                        .Select(row => row % 97 < 20 || random.Next(9) == 0 ? default! : value(row)),
                ];
            bool?[] flags = Draw<bool?>(row => row > 150 || random.Next(2) == 0);
            int[] ints = Draw(_ => (int)random.NextInt64());
            long?[] longs = Draw<long?>(_ => random.NextInt64(long.MinValue, long.MaxValue) >> random.Next(64));
            double?[] reals = Draw<double?>(_ => random.NextDouble());
            decimal?[] prices = Draw<decimal?>(_ => random.Next(-99999, 99999) / 100m);
            string?[] texts = Draw<string?>(row => $"é{row / 3}");
            Date?[] days = Draw<Date?>(row => new Date(19000 + row));
            byte[] file = Write(
                options =>
                    Styled(options, style)
                        .Compression(codec)
                        .DataPagesize(200)
                        .WriteBatchSize(70)
                        .EnablePageChecksum()
                        .DataPageVersion(secondVersion ? ParquetDataPageVersion.V2 : ParquetDataPageVersion.V1),
                2,
                Of("flag", flags),
                Of("int", ints),
                Of("long", longs),
                Of("real", reals),
                Of("price", prices, LogicalType.Decimal(29, 2)),
                Of("text", texts),
                Of("day", days)
            );

            Table table = Read(file, "flag int long: real price text day");
            static T[] Twice<T>(IEnumerable<T> values) => [.. values, .. values];
            Assert.Equal(
                Twice(flags.Select(flag => flag is null ? NA : Convert.ToDouble(flag.Value))),
                Numbers(table.Columns["flag"])
            );
            Assert.Equal(Twice(ints.Select(value => (double)value)), Numbers(table.Columns["int"]));
            Assert.Equal(
                Twice(
                    longs.Select(value => value?.ToString(System.Globalization.CultureInfo.InvariantCulture) ?? "NA")
                ),
                Texts(table.Columns["long"])
            );
            Assert.Equal(Twice(reals.Select(value => value ?? NA)), Numbers(table.Columns["real"]));
            Assert.Equal(
                Twice(prices.Select(value => (double?)(value * 100) / 100 ?? NA)),
                Numbers(table.Columns["price"])
            );
            Assert.Equal(Twice(texts.Select(text => text ?? "NA")), Texts(table.Columns["text"]));
            Assert.Equal(Twice(days.Select(day => day?.Days ?? NA)), Numbers(table.Columns["day"]));
        }
    }

    [Fact]
    public void Annotations_give_numbers_their_meaning()
    {
        Table table = Read(
            Write(
                Of("milli", [TimeSpan.FromHours(6)], LogicalType.Time(true, ParquetSharp.TimeUnit.Millis)),
                Of("micro", [TimeSpan.FromHours(6)]),
                Of("nano", [new TimeSpanNanos(TimeSpan.FromHours(6))]),
                Of("before", [new DateTimeNanos(DateTime.UnixEpoch.AddHours(-6))]),
                Of("half", [(Half)1.5]),
                Of("single", [0.1f]),
                Of("unsigned", [uint.MaxValue]),
                Of("huge", [ulong.MaxValue]),
                Of("empty", new double?[1])
            ),
            "milli micro nano before half single unsigned huge empty"
        );
        Assert.Equal(
            [0.25, 0.25, 0.25, -0.25, 1.5, 0.1, uint.MaxValue, ulong.MaxValue, NA],
            table.Header.Select(name => Numbers(table.Columns[name])[0])
        );
    }

    [Fact]
    public void Text_stays_text()
    {
        byte[] file = Write(Of("country", ["NA", "ZA", null]), Of("dose", ["01", "02", "01"]));
        Table table = Read(file);
        Assert.Equal([0, 1, Labels.Missing], table.Columns["country"].Labels!.Codes);
        Says(table.Columns["country"].Placeholder, DataProblems.DoubtfulLabel, "`NA`");
        Assert.Equal(ColumnKind.Text, table.Columns["dose"].Kind);
        Says(table.Columns["dose"].Doubt, DataProblems.ValuesAsText, "`01`");
        Assert.Equal(["ZA"], Read(file, "country", new() { Missing = ["NA"] }).Columns["country"].Labels!.Levels);
    }

    [Fact]
    public void Bytes_without_an_annotation_are_text_if_all_of_them_can_be()
    {
        Table table = Read(
            Write(Of("name", ["é"u8.ToArray(), "b"u8.ToArray()]), Of("hash", ["a"u8.ToArray(), [0xFF]]))
        );
        Assert.Equal(["é", "b"], Texts(table.Columns["name"]));
        Says(Assert.Single(table.Warnings), DataProblems.ColumnLeftOut, "`hash` holds binary values");
    }

    [Fact]
    public void The_timestamps_of_Spark_are_dates()
    {
        const int JulianDayOf1970 = 2_440_588;
        const long SixHours = 21_600_000_000_000;
        byte[] file = Write(
            Of("when", [new Int96(unchecked((int)SixHours), (int)(SixHours >> 32), JulianDayOf1970 + 1)])
        );
        TableColumn column = Read(file).Columns["when"];
        Assert.Equal((ColumnKind.Date, 1.25), (column.Kind, Numbers(column)[0]));
    }

    [Fact]
    public void Durations_and_factors_come_from_the_Arrow_schema()
    {
        Table table = Read(
            WriteArrow(
                ("seconds", new Arrow.DurationArray.Builder(DurationType.Second).Append(21_600).Append(0).Build()),
                (
                    "milli",
                    new Arrow.DurationArray.Builder(DurationType.Millisecond).Append(21_600_000).Append(0).Build()
                ),
                (
                    "nano",
                    new Arrow.DurationArray.Builder(DurationType.Nanosecond)
                        .Append(21_600_000_000_000)
                        .Append(0)
                        .Build()
                ),
                (
                    "pain",
                    new Arrow.DictionaryArray(
                        new DictionaryType(Int32Type.Default, StringType.Default, ordered: false),
                        new Arrow.Int32Array.Builder().Append(2).Append(0).Build(),
                        new Arrow.StringArray.Builder().AppendRange(["none", "mild", "acute"]).Build()
                    )
                )
            )
        );
        Assert.All((string[])["seconds", "milli", "nano"], name =>
            Assert.Equal([0.25, 0], Numbers(table.Columns[name]))
        );
        Assert.Equal(["none", "mild", "acute"], table.Columns["pain"].Labels!.Levels);
        Assert.Equal(["acute", "none"], Texts(table.Columns["pain"]));
    }

    [Fact]
    public void A_nested_column_is_named_and_hides_no_other()
    {
        Table table = Read(
            Write(
                Of<int[][]>(
                    "lists",
                    [
                        [
                            [1],
                            [2, 3],
                        ],
                        [],
                    ]
                ),
                Of("y", [1.5, 2.5])
            )
        );
        Assert.Equal([1.5, 2.5], Numbers(table.Columns["y"]));
        Says(Assert.Single(table.Warnings), DataProblems.ColumnLeftOut, "`lists` holds lists");
    }

    [Fact]
    public void A_page_that_fails_its_checksum_is_placed()
    {
        byte[] file = Write(
            options => options.Compression(Compression.Uncompressed).EnablePageChecksum(),
            1,
            Of("y", [1.1])
        );
        file[file.AsSpan().IndexOf(BitConverter.GetBytes(1.1))]++;
        Says(Refusal(() => Read(file)), DataProblems.Damaged, "checksum", "column `y`, rows 1 to 1");
    }

    [Fact]
    public void An_encrypted_file_is_not_called_damaged()
    {
        using var encryption = new FileEncryptionPropertiesBuilder(new byte[16]);
        byte[] file = Write(options => options.Encryption(encryption.Build()), 1, Of("y", [1.1]));
        Says(Refusal(() => Read(file)), DataProblems.ForeignFormat, "encrypted");
    }

    /// <summary>Arrow does not write these, so the bytes follow the format's own description.</summary>
    [Fact]
    public void Levels_with_the_high_bit_first_are_read()
    {
        var levels = new long[9];
        Parquet.IntegerEncodings.HighBitsFirst(new Parquet.PageBytes(new byte[] { 0b1100_0001, 0b1000_0000 }), levels);
        Assert.Equal([1, 1, 0, 0, 0, 0, 0, 1, 1], levels);
    }

    internal static WriterPropertiesBuilder Styled(WriterPropertiesBuilder options, string style) =>
        style switch
        {
            "dictionary" => options.DictionaryPagesizeLimit(600),
            "plain" => options.DisableDictionary().Encoding(Encoding.Plain),
            "delta" => options
                .DisableDictionary()
                .Encoding(Encoding.DeltaBinaryPacked)
                .Encoding("flag", Encoding.Rle)
                .Encoding("real", Encoding.Plain)
                .Encoding("price", Encoding.DeltaByteArray)
                .Encoding("text", Encoding.DeltaByteArray),
            _ => options
                .DisableDictionary()
                .Encoding(Encoding.ByteStreamSplit)
                .Encoding("flag", Encoding.Rle)
                .Encoding("text", Encoding.DeltaLengthByteArray),
        };
}
