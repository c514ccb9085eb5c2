using System.Reflection;
using System.Text;
using CondInf.Compiler.Building;
using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests;

public sealed class BuildTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void An_assembly_gives_the_bytes_of_its_model_and_needs_only_the_library()
    {
        File.Copy(Repository.PathOf("examples", "data", "sleepstudy.csv"), folder.PathOf("sleep.csv"));
        string links = folder.Save("links.cim", "link own { function mu / 2; inverse 2 * eta }");
        string model = folder.Save(
            "model.cim",
            "import 'links.cim' # import \"absent.cim\"\ndata \"sleep.csv\"\nresponse Reaction ~ scale(Days) + (1 | Subject) { link own }"
        );
        var expected = Run("fit", model, "--levels", "--out", folder.PathOf("first"));
        Assert.Equal(0, Run("build", model, "-o", folder.PathOf("deep/er")).Status);
        Array.ForEach([links, model], File.Delete);

        string built = folder.PathOf("deep/er/model.dll");
        Assert.Equal((0, expected.Output, ""), Run("fit", built, "--levels", "--out", folder.PathOf("second")));
        Assert.Equal(
            File.ReadAllText(folder.PathOf("first/fit.json")),
            File.ReadAllText(folder.PathOf("second/fit.json"))
        );
        Assert.Equal(0, Run("predict", folder.PathOf("second"), folder.PathOf("sleep.csv")).Status);
        Assert.Equal(
            ["CondInf", "CondInf.Model", "System.Collections", "System.Numerics.Vectors", "System.Runtime"],
            Assembly
                .Load(File.ReadAllBytes(built))
                .GetReferencedAssemblies()
                .Select(used => used.Name)
                .Order(StringComparer.Ordinal)
        );
    }

    [Fact]
    public void A_kernel_that_sums_its_tails_is_built_too()
    {
        string model = folder.Save(
            "tails.cim",
            "response y ~ x { family poisson; zero_inflation ~ z; right_censored y >= top }"
        );
        var (status, _, error) = Run("build", model, "-o", folder.PathOf("out"));
        Assert.True(status == 0, error);

        var type = Assembly.Load(File.ReadAllBytes(folder.PathOf("out/tails.dll"))).GetType("CondInf.Models.Tails")!;
        var kernel = ((MixedModel)type.GetProperty("Compiled")!.GetValue(null)!).Compiled.Kernels.Values.Single();
        double[] value = [0];
        kernel.Score(new([2], [0], [1], 1, 0) { Inputs = [0, 1], Stride = 1 }, value, score: [0]);
        Assert.Equal(Math.Log(1 - (2 / Math.E)), value[0], 1e-13);
        Assert.Equal(
            ["Top", "X", "Y", "Z"],
            type.GetNestedType("Columns")!.GetProperties().Select(property => property.Name).Order()
        );
    }

    [Fact]
    public void A_users_text_stays_text()
    {
        const string Quoted = "\"\"\"u8; } */ </summary> \\u0022 {x}";
        string model = folder.Save(
            "2 fit\u2028;.cim",
            $"# \"\"\"u8; \u2028\nresponse log(`{Quoted}`) ~ class + Class + columns + `1` + `%` + æble + I(`to string` + 1) + (1 | `a\u2028b`)"
        );
        var (status, _, error) = Run("build", model, "-o", folder.PathOf("out"));
        Assert.True(status == 0, error);

        var type = Assert.Single(
            Assembly.Load(File.ReadAllBytes(folder.PathOf("out/2_fit__.dll"))).GetExportedTypes(),
            type => !type.IsNested
        );
        Assert.Equal("CondInf.Models.Model2Fit", type.FullName);
        Assert.Equal(
            "NumberColumn U8SummaryU0022X, Column Class, Column Class_, Column Columns_, Column Column1, Column Column, Column Æble, NumberColumn ToString_, Column AB",
            string.Join(
                ", ",
                type.GetNestedType("Columns")!
                    .GetProperties()
                    .Select(property => $"{property.PropertyType.Name} {property.Name}")
            )
        );
        Assert.Equal(File.ReadAllText(model), ((MixedModel)type.GetProperty("Compiled")!.GetValue(null)!).Text);
    }

    [Fact]
    public void A_file_of_the_users_own_is_not_replaced()
    {
        string own = folder.Save("program.cs", "// mine");
        var (status, _, error) = Run("build", folder.Save("program.cim", "response y ~ x"), "-o", folder.PathOf(""));
        Assert.Equal((1, "// mine"), (status, File.ReadAllText(own)));
        Assert.Contains("`--name`", error, StringComparison.Ordinal);
    }

    [Fact]
    public void Other_files_and_later_formats_are_refused()
    {
        void Refused(string path, string code, string cause)
        {
            var (status, output, error) = Run("fit", path);
            Assert.Equal((1, ""), (status, output));
            Assert.Matches($"^error {code}: .*{cause}", error);
        }
        string Marked(string mark) =>
            folder.Save(
                "marked.dll",
                LinkableAssembly.Compile(
                    "marked",
                    $"[assembly: System.Reflection.AssemblyMetadata(\"CondInf.BuiltModel\", \"{mark}\")]",
                    []
                )
            );

        Refused(folder.PathOf("absent.dll"), "CIM4305", "no such file");
        Refused(folder.Save("text.dll", "response y ~ x"), "CIM4305", "not a .NET assembly");
        Refused(folder.Save("empty.dll", ""), "CIM4305", "not a .NET assembly");
        Refused(
            folder.Save("cut.dll", File.ReadAllBytes(typeof(Fitting).Assembly.Location)[..5000]),
            "CIM4305",
            "cut short"
        );
        Refused(typeof(Fitting).Assembly.Location, "CIM4305", "did not write it");
        Refused(Marked("1 Absent"), "CIM4305", "class is missing");
        Refused(Marked("4 and more"), "CIM4306", "format 4");
        Assert.Equal(
            "CIM4306",
            Assert
                .Throws<DiagnosticException>(() =>
                    Model.Built.BuiltModel.Load(Encoding.UTF8.GetBytes("{\"format\": 4}"))
                )
                .Diagnostics[0]
                .Code
        );
    }
}
