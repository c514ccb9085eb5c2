using System.Text.Json.Nodes;
using static CondInf.Cli.Tests.Serving.Client;

namespace CondInf.Cli.Tests.Serving;

public sealed class ServeTests : IDisposable
{
    private const string Model = "response y ~ x + f + (1 | g)";
    private static readonly string[] Levels = ["b", "a"];
    private static readonly int[] G = [.. Enumerable.Range(0, 48).Select(row => row / 6)];
    private static readonly int[] F = [.. Enumerable.Range(0, 48).Select(row => 1 + (row % 2))];
    private static readonly double[] X = [.. Enumerable.Range(0, 48).Select(row => Math.Sin(row))];
    private static readonly double[] Y =
    [
        .. X.Select((x, row) => row == 5 ? double.NaN : x + F[row] + Math.Cos(3 * G[row]) + Math.Sin(row * row)),
    ];
    private static readonly byte[] Columns = [.. Bytes(Y), .. Bytes(X), .. Bytes(F), .. Bytes(G)];
    private static readonly object[] Tables =
    [
        new
        {
            name = "data",
            rows = 48,
            columns = new object[]
            {
                new { name = "y", type = "number" },
                new { name = "x", type = "number" },
                new
                {
                    name = "f",
                    type = "factor",
                    levels = Levels,
                },
                new { name = "g", type = "integer" },
            },
        },
    ];

    private readonly Client client = new();

    public void Dispose() => client.Dispose();

    [Fact]
    public void A_fit_and_its_answers_are_those_of_the_library_also_once_it_is_forgotten_and_loaded()
    {
        var data = DataRows.FromColumns(
            new Dictionary<string, Column>
            {
                ["y"] = Y,
                ["x"] = X,
                ["f"] = Column.Factor(F.Select(code => Levels[code - 1]), Levels),
                ["g"] = G,
            }
        );
        var expected = Cim.Compile(Model).Analyse(data);
        var fit = client.Ask(
            new
            {
                id = 7,
                ask = "fit",
                model = Model,
                with = "saved",
                tables = Tables,
            },
            Columns
        );
        byte[] saved = client.Payload;
        Assert.Equal(7, (int)fit["id"]!);
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(expected.Result.ToJson()), fit["result"]));
        Assert.Equal(
            expected.Diagnose().ToString(AnswerFormat.Markdown),
            (string)
                client.Ask(
                    new
                    {
                        ask = "diagnose",
                        fit = fit["fit"],
                        format = "markdown",
                    }
                )["text"]!
        );

        JsonNode loaded = fit;
        for (int i = 0; i < Cli.Serving.HeldFits.MostFits; i++)
            loaded = client.Ask(new { ask = "load", document = saved.Length }, saved);
        Assert.Equal(["CIM5703"], Codes(client.Ask(new { ask = "anova", fit = fit["fit"] })));
        Assert.Equal(["CIM5703"], Codes(client.Ask(new { ask = "diagnose", fit = loaded["fit"] })));
        var predicted = client.Ask(
            new
            {
                ask = "predict",
                fit = loaded["fit"],
                tables = Tables,
            },
            Columns
        );
        Assert.Equal(expected.Predict(data)["predictions"].Numbers("mean_se"), client.Numbers(predicted, "mean_se"));
    }

    [Fact]
    public void A_bad_request_gets_an_error_and_the_next_one_its_answer()
    {
        string[] lines =
        [
            "",
            "fit",
            "[1]",
            "{}",
            """{"protocol":1}""",
            """{"protocol":1,"ask":"sing"}""",
            """{"protocol":1,"ask":3}""",
            """{"protocol":1,"ask":"fit","bytes":-1}""",
            """{"protocol":1,"ask":"fit","model":"\ud800","tables":[{"name":"data","rows":1}]}""",
            """{"protocol":1,"ask":"fit","tables":[{"name":"data","rows":2000000000,"columns":[{"name":"y","type":"number"}]}]}""",
            """{"protocol":1,"ask":"anova","fit":"x","level":0.9}""",
        ];
        foreach (string line in lines)
        {
            client.Send(line);
            Assert.Equal(["CIM5701"], Codes(client.Receive()));
        }
        object request = new
        {
            ask = "fit",
            model = Model,
            tables = Tables,
        };
        Assert.Equal(["CIM5701"], Codes(client.Ask(request, Columns[..^1])));
        Assert.Equal(["CIM5701"], Codes(client.Ask(request, [.. Columns, 10, 10])));
        Assert.Equal(["CIM5701"], Codes(client.Ask(request, [.. Bytes(Y), .. Bytes(X), .. Bytes(G), .. Bytes(G)])));
        Assert.Equal(["CIM5702"], Codes(client.Ask(new { protocol = 2, ask = "fit" }, Columns)));
        Assert.False((bool)client.Ask(new { ask = "load", document = 40 }, Columns[..40])["ok"]!);
        Assert.Equal(
            ["CIM1103", "CIM3001"],
            Codes(
                client.Ask(
                    new
                    {
                        ask = "fit",
                        model = "response y ~ z { family poison }",
                        tables = Tables,
                    },
                    Columns
                )
            )
        );
        Assert.True((bool)client.Ask(request, Columns)["ok"]!);
    }

    [Fact]
    public void A_cancelled_fit_leaves_the_server_and_its_other_fits_and_the_end_of_the_input_ends_one()
    {
        const string endless = Model + "\nmethod conditional(se = monte_carlo, draws = 1000000)";
        var fit = client.Ask(
            new
            {
                ask = "fit",
                model = Model,
                tables = Tables,
            },
            Columns
        );
        client.Send(
            new
            {
                ask = "fit",
                model = endless,
                tables = Tables,
            },
            Columns
        );
        client.Send(new { ask = "cancel" });
        Assert.Equal(["CIM5704"], Codes(client.Receive()));
        Assert.True((bool)client.Ask(new { ask = "diagnose", fit = fit["fit"] })["ok"]!);

        client.Send(
            new
            {
                ask = "fit",
                model = endless,
                tables = Tables,
            },
            Columns
        );
        client.Process.StandardInput.Close();
        Assert.True(client.Process.WaitForExit(TimeSpan.FromMinutes(1)));
        Assert.Equal(0, client.Process.ExitCode);
    }

    [Fact]
    public void It_ends_with_its_parent_though_its_input_stays_open()
    {
        using var child = new Client("--parent", $"{client.Process.Id}");
        Assert.Equal(["CIM5703"], Codes(child.Ask(new { ask = "anova", fit = "none" })));
        client.Process.Kill();
        client.Process.WaitForExit();
        Assert.True(child.Process.WaitForExit(TimeSpan.FromMinutes(1)));
    }
}
