using System.Globalization;

namespace CondInf.Compiler.Tests;

public class LaneTests
{
    private const int RowCount = 19;

    // Between them these call every special function.
    private static readonly (string Family, string Link)[] Varied =
    [
        ("poisson", "log"),
        ("binomial", "logit"),
        ("binomial", "probit"),
        ("binomial", "cloglog"),
        ("von_mises", "tan_half"),
        ("tweedie", "log"),
        ("beta", "logit"),
    ];

    [Theory]
    [MemberData(nameof(Pairs.Data), MemberType = typeof(Pairs))]
    public void A_row_gets_the_same_bits_in_any_lane_and_any_tail(string family, string link)
    {
        var kernel = KernelOf(family, link);
        var (y, eta, weight) = Columns(family, link);

        // An absurd neighbour must not change the method that serves the other lanes.
        (eta[5], eta[10]) = (900, double.NaN);
        var whole = new Outputs(kernel, y, eta, weight, 0.7, 1.4);
        for (int start = 0; start < 9; start++)
        {
            for (int end = start; end <= RowCount; end++)
            {
                var part = new Outputs(kernel, y[start..end], eta[start..end], weight[start..end], 0.7, 1.4);
                foreach (string name in whole.Names)
                    Assert.True(
                        Enumerable
                            .Range(start, end - start)
                            .All(row => whole[name, row].Equals(part[name, row - start])),
                        $"{name} of rows {start} to {end}"
                    );
            }
        }
    }

    [Theory]
    [InlineData("DOTNET_MaxVectorTBitWidth", "128")]
    [InlineData("DOTNET_MaxVectorTBitWidth", "512")]
    [InlineData("DOTNET_EnableAVX2", "0")]
    public void Other_vector_widths_and_instruction_sets_agree(string variable, string value)
    {
        string[] expected = Describe().Split('\n');
        string[] actual = Child.Run("kernels", (variable, value)).Split('\n');
        if (value == "128")
            Assert.Equal("2", actual[0]);
        Assert.Equal(expected.Length, actual.Length - 1);
        foreach (var (here, there) in expected.Zip(actual.Skip(1)))
        {
            // The width alone changes no bit. Without AVX2 there is no fused multiply-add, which changes the rounding.
            if (variable == "DOTNET_MaxVectorTBitWidth")
                Assert.Equal(here, there);
            else
                Near.Equal(
                    double.Parse(here, CultureInfo.InvariantCulture),
                    double.Parse(there, CultureInfo.InvariantCulture),
                    1e-11,
                    1e-12
                );
        }
    }

    [Fact]
    public void A_kernel_writes_nothing_past_its_rows_and_allocates_nothing()
    {
        var kernel = KernelOf("binomial", "logit");
        var (y, eta, weight) = Columns("binomial", "logit");
        double[] value = new double[RowCount + 8],
            score = new double[RowCount + 8];
        kernel.Score(new(y, eta, weight, 1, 0), value.AsSpan(0, RowCount), score.AsSpan(0, RowCount));

        long before = GC.GetAllocatedBytesForCurrentThread();
        kernel.Score(new(y, eta, weight, 1, 0), value.AsSpan(0, RowCount), score.AsSpan(0, RowCount));
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.All([.. value[RowCount..], .. score[RowCount..]], untouched => Assert.Equal(0, untouched));
        Assert.Throws<ArgumentOutOfRangeException>(() =>
            kernel.Score(new(y, eta, weight, 1, 0), value.AsSpan(0, RowCount - 1), score)
        );
    }

    internal static string Describe() =>
        string.Join(
            '\n',
            from pair in Varied
            let columns = Columns(pair.Family, pair.Link)
            let outputs = new Outputs(
                KernelOf(pair.Family, pair.Link),
                columns.Y,
                columns.Eta,
                columns.Weight,
                0.7,
                1.4
            )
            from name in outputs.Names
            from row in Enumerable.Range(0, RowCount)
            select outputs[name, row].ToString("R", CultureInfo.InvariantCulture)
        );

    private static (double[] Y, double[] Eta, double[] Weight) Columns(string family, string link)
    {
        var random = new Random(3);
        var rows = Enumerable.Range(0, RowCount).Select(_ => Pairs.Row(family, link, random)).ToList();
        return ([.. rows.Select(row => row.Y)], [.. rows.Select(row => row.Eta)], [.. rows.Select(row => row.Weight)]);
    }
}
