using System.Globalization;
using CondInf.Compiler;
using CondInf.Model.Diagnostics;
using CondInf.Runtime.Design;

namespace CondInf.Runtime.Tests.Design;

public class DesignPropertyTests
{
    private static readonly string[][] Cells =
    [
        ["0", "1"],
        ["0", "1", "2", "3", "NA"],
        ["-1", "0", "0.5", "2", "1e300", "NA"],
        ["u", "v", "w", ""],
        ["TRUE", "false", "NA"],
        ["2024-01-01", "2024-03-05", "NA"],
        ["1", "01", "3+"],
        ["1.5", "2.5", "<0.5", "Inf"],
        ["NA"],
        ["7"],
    ];

    private static readonly string[] Shapes =
    [
        "@",
        "@",
        "@",
        "@",
        "log(#)",
        "sqrt(#)",
        "scale(#)",
        "factor(#)",
        "is.na(#)",
        "I(# / #)",
        "I(# ^ #)",
        "I(# > #)",
        "I(# == #)",
        "I(@ == \"u\")",
        "I(@ != 1)",
        "I(@ > 0 & @ < 2)",
        "ifelse(@, #, #)",
        "ifelse(@ > 0, #, NA)",
        "ifelse(@ > 0, \"u\", @)",
    ];

    private static readonly string[] Responses =
    [
        "# ~ % { family gaussian }",
        "@ ~ % { family poisson; weights # }",
        "# ~ % { family binomial }",
        "@ ~ % { family binomial; trials @ }",
        "cbind(@, @) ~ % { family binomial }",
        "Surv(@, #) ~ % { family binomial }",
        "@ ~ % { family von_mises }",
    ];

    private static readonly string[] Terms =
    [
        "1",
        "#",
        "0 + #",
        "# * #",
        "poly(#, 2)",
        "poly(@, 2, raw = TRUE):@",
        "offset(#)",
        "(0 + # | a)",
        "(1 | b/z)",
    ];

    /// <summary>CONDINF_FUZZ_SCALE multiplies the number of cases.</summary>
    [Fact]
    public void Any_model_on_any_data_gives_a_sound_design_or_a_diagnostic()
    {
        int scale = int.TryParse(
                Environment.GetEnvironmentVariable("CONDINF_FUZZ_SCALE"),
                CultureInfo.InvariantCulture,
                out int given
            )
                ? given
                : 1,
            sound = 0;
        for (int seed = 0; seed < 1500 * scale; seed++)
        {
            var random = new Random(seed);
            string Pick(string[] choices) => choices[random.Next(choices.Length)];
            string Fill(string pattern, string names) =>
                string.Concat(
                    pattern.Select(mark =>
                        mark switch
                        {
                            '@' => $"{names[random.Next(names.Length)]}",
                            '#' => Fill(Pick(random.Next(2) == 0 ? Shapes : ["@"]), names),
                            '%' => Fill(Pick(Terms), names) + " + (1 | c)",
                            _ => $"{mark}",
                        }
                    )
                );
            string model =
                Fill("let z = #\n", "abc")
                + Fill(
                    Pick(["", "", "", "where #\n", "factor @\n", "factor @ reference 1\n"])
                        + "response "
                        + Pick(Responses),
                    "abcz"
                );
            string[][] columns =
            [
                .. Enumerable.Range(0, 3).Select(_ => Cells[random.Next(random.Next(2) == 0 ? 3 : Cells.Length)]),
            ];
            string data =
                "n,a,b,c"
                + string.Concat(
                    Enumerable
                        .Range(0, random.Next(1, 14))
                        .Select(row => $"\n{row},{string.Join(',', columns.Select(Pick))}")
                );
            if (ModelCompiler.Check(new SourceText("model.cim", model)).Ir is not { } ir)
                continue;
            Exception? failure = Record.Exception(() => AssertSound(DesignBuilder.Build(ir, Designing.Read(ir, data))));
            Assert.True(failure is null or DiagnosticException, $"{model}\n{data}\n{failure}");
            sound += failure is null ? 1 : 0;
        }
        Assert.InRange(sound, 200, int.MaxValue);
    }

    private static void AssertSound(ModelDesign design)
    {
        ResponseDesign response = design.Responses[0];
        int rows = response.Y.Length;
        Assert.InRange(rows, 1, int.MaxValue);
        Assert.Equal(design.SelectedRows, response.SourceRows.Distinct().Count() + response.DroppedRows);
        Assert.All(response.Y, y => Assert.True(response.Ir.Family.Support.Contains(y)));
        Assert.All(response.Weights ?? [], weight => Assert.True(weight > 0));
        double[]?[] arrays =
        [
            response.Weights,
            response.Offset,
            .. response
                .Fixed.Concat(response.Random.SelectMany(random => random.Columns))
                .Select(column => column.Values),
        ];
        Assert.All(arrays.OfType<double[]>(), values => Assert.Equal(rows, values.Count(double.IsFinite)));
        Assert.All(response.Random, random =>
            Assert.Equal(
                Enumerable.Range(0, design.Clusters[random.Cluster].Levels.Count),
                random.Levels.Distinct().Order()
            )
        );
    }
}
