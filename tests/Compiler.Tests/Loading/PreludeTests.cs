using CondInf.Compiler.Emit;
using CondInf.Compiler.Loading;
using CondInf.Model.Kernels;

namespace CondInf.Compiler.Tests;

public sealed class PreludeTests
{
    internal const string Model =
        "response y ~ x + (1 | g) { family poisson }\nresponse z ~ x + (1 | g)\nrandom g ~ student_t";

    [Fact]
    public void A_first_run_on_the_prelude_leaves_the_cache_empty_and_does_not_load_Roslyn()
    {
        using var scratch = new Scratch();
        string assemblies = Child.Run("prelude", ("CIMC_CACHE", scratch.Root));
        Assert.Contains("CondInf.Prelude", assemblies, StringComparison.Ordinal);
        Assert.DoesNotContain("Microsoft.CodeAnalysis", assemblies, StringComparison.Ordinal);
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Root));
    }

    [Fact]
    public void Every_usual_pair_and_every_distribution_is_shipped()
    {
        Assert.All(Pairs.All, pair => Assert.NotNull(CompiledPrelude.Find(UnitOf(pair))));
        Assert.All(Checking.Prelude.Names("distribution"), name =>
            Assert.NotNull(
                CompiledPrelude.Find(Check($"response y ~ (1 | g)\nrandom g ~ {name}").Units.OfType<LawUnit>().Single())
            )
        );
    }

    [Theory]
    [InlineData("gaussian", "identity")]
    [InlineData("binomial", "probit")]
    [InlineData("tweedie", "log")]
    public void A_shipped_kernel_gives_the_same_bits_as_one_compiled_now(string family, string link)
    {
        var random = new Random(5);
        var rows = Enumerable.Range(0, 50).Select(_ => Pairs.Row(family, link, random)).ToList();
        long[] Bits(object kernel)
        {
            var outputs = new Outputs(
                (Kernel)kernel,
                [.. rows.Select(row => row.Y)],
                [.. rows.Select(row => row.Eta)],
                [.. rows.Select(row => row.Weight)],
                0.7,
                1.4
            );
            return
            [
                .. from name in outputs.Names
                from row in Enumerable.Range(0, rows.Count)
                select BitConverter.DoubleToInt64Bits(outputs[name, row]),
            ];
        }

        var unit = UnitOf((family, link));
        Assert.Equal(Bits(UnitLoader.Compile([unit], Cache)[0]), Bits(CompiledPrelude.Find(unit)!));
    }

    [Fact]
    public void A_family_of_ones_own_with_a_built_in_name_gets_its_own_kernel()
    {
        const string Own =
            "family poisson { support (-inf, inf); deviance (y - mu)^2; normaliser -log(2 * pi * lambda) / 2; link log }";
        var kernels = Compile(
            $"{Own}\nresponse a ~ x {{ family gamma }}\nresponse b ~ x {{ family poisson }}\nresponse c ~ x {{ family binomial }}"
        );
        double Value(int response) =>
            Outputs.Of(kernels.Kernels[kernels.Ir.Responses[response].Link.KernelKey], 0.5, 0, 1, 1, 0)["value"];
        Near.Equal(0.5 + Math.Log(0.5), Value(0), 1e-14, 1e-14);
        Near.Equal(-0.125, Value(1), 1e-14, 1e-14);
        Near.Equal(0, Value(2), 1e-14, 1e-14);
    }

    private static CodeUnit UnitOf((string Family, string Link) pair) =>
        Check($"response y ~ x {{ family {pair.Family}; link {pair.Link} }}").Units.Single();
}
