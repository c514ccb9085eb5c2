using System.Text;
using CondInf.Compiler;
using CondInf.Compiler.Emit;
using CondInf.Model.Built;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Models;
using CondInf.Tests;

namespace CondInf.Cli.Tests;

/// <summary>
/// Assemblies that users have built keep working. If a test here fails, mend the reader, and leave Format1 as it is.
/// </summary>
public class StoredFormatTests
{
    private static readonly MixedModel Fresh = Cim.CompileFile(
        Repository.PathOf("tests", "Cli.Tests", "Library", "Format1", "released.cim")
    );

    private static readonly string[] Options =
    [
        "method conditional(variance = separate, se = monte_carlo, draws = 200, seed = 7)",
        "method quadrature(nodes = 5, intervals = profile)",
        "method laplace(reml = true)",
        "method auto(se = robust)",
        "method laplace(reml = true, se = kenward_roger)",
        "method ep(reml = true)",
        "method conditional(corrected = true)",
    ];

    [Fact]
    public void A_model_of_format_1_means_what_its_text_does()
    {
        Assert.Equal(IrPrinter.Print(Fresh.Compiled.Ir), IrPrinter.Print(Released.Compiled.Compiled.Ir));

        var data = new ExampleData("cbpp");
        var (incidence, size, period, herd) = (
            data.Integers("incidence"),
            data.Numbers("size"),
            data.Integers("period"),
            data.Integers("herd")
        );
        var stored = Released.Fit(
            new()
            {
                Incidence = incidence,
                Size = size,
                Period = period,
                Herd = herd,
            }
        );
        var fresh = Fresh.Fit(
            new Dictionary<string, Column>
            {
                ["incidence"] = incidence,
                ["size"] = size,
                ["period"] = period,
                ["herd"] = herd,
            }
        );
        static IEnumerable<double> Estimates(FitResult fit) =>
            fit
                .Responses.SelectMany(response => response.Coefficients)
                .SelectMany(term => new[] { term.Estimate.Value, term.Estimate.StandardError });
        Assert.True(stored.Converged);
        Assert.Equal(Estimates(fresh), Estimates(stored), (a, b) => Math.Abs(a - b) < 1e-5);
    }

    [Fact]
    public void The_names_that_format_1_stores_still_exist()
    {
        static void Has<T>(string names)
            where T : struct, Enum => Assert.Empty(names.Split(' ').Except(Enum.GetNames<T>()));
        Has<DataFunction>(
            "Add Subtract Multiply Divide Power Negate Equal NotEqual Less LessOrEqual Greater GreaterOrEqual And Or Not IfElse IsMissing"
        );
        Has<DataFunction>(
            "Log Log2 Log10 Log1p Exp Sqrt Abs Sin Cos Tan Asin Acos Atan Floor Ceiling Round Min Max Factor Scale Poly RawPoly"
        );
        Has<CovarianceKind>("Unstructured Diagonal Exchangeable Ar1 Factors Graph");
        Has<OutcomeKind>("Continuous Counts Proportions Angles");
        Has<StandardErrorKind>("Unconditional Conditional MonteCarlo");
        Has<DateOrder>("DayFirst MonthFirst");
    }

    [Theory]
    [InlineData("response y ~ x + (1 | g) { family poisson }", 2)]
    [InlineData("response y ~ ns(x, 3)", 3)]
    [InlineData("response y ~ s(x)", 3)]
    [InlineData("response y ~ x { family poisson; truncated [1, inf) }", 3)]
    [InlineData("response y ~ x; response z ~ x; correlate y, z", 3)]
    [InlineData("response Surv(time, event) ~ x { family gaussian }", 3)]
    public void A_model_takes_the_lowest_format_that_holds_it(string text, int format)
    {
        var description = new Description(ModelCompiler.Check(new("model.cim", text)).Ir!, text, [], []);
        Assert.Equal(format, description.OwnFormat);
        Assert.DoesNotContain("predictor", description.Write(), StringComparison.Ordinal);
    }

    [Fact]
    public void Every_example_and_the_deepest_expression_survive_their_description()
    {
        var models = Directory
            .GetFiles(Repository.PathOf("examples"), "*.cim")
            .Select(ModelCompiler.ReadSource)
            .Append(
                new SourceText("deep.cim", $"let z = x{string.Concat(Enumerable.Repeat(" + 1", 240))}; response y ~ z")
            )
            .Append(
                ModelCompiler.ReadSource(
                    Repository.PathOf("tests", "Compiler.Tests", "Models", "good", "predictors.cim")
                )
            )
            .Append(
                ModelCompiler.ReadSource(
                    Repository.PathOf("tests", "Compiler.Tests", "Models", "good", "correlations.cim")
                )
            )
            .Append(Fresh.Compiled.Ir.Responses[0].Span.Source)
            .Concat(
                Options.Select(options => new SourceText(
                    "options.cim",
                    $"response y ~ x + (x || g) {{ family negative_binomial }}; {options}"
                ))
            );
        Assert.All(models.Select(source => ModelCompiler.Check(source).Ir!), ir =>
        {
            string written = new Description(
                ir,
                "text",
                [BuildProblems.NotBuiltKind.At(ir.Responses[0].Span, "cause", "cure")],
                ["key"]
            ).Write();
            var read = Description.Read(Encoding.UTF8.GetBytes(written));
            Assert.Equal(written, read.Write());
            Assert.Equal(IrPrinter.Print(ir with { Simulation = null }), IrPrinter.Print(read.Ir));
        });
    }
}
