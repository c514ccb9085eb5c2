using System.Collections.Concurrent;
using CondInf.Compiler.Loading;
using CondInf.Model.Kernels;

namespace CondInf.Compiler.Tests;

internal static class TestCompiler
{
    private static readonly ConcurrentDictionary<string, Lazy<CompiledModel>> Compiled = new();

    /// <summary>Beside the test binaries, so that the tests leave the user's own cache alone.</summary>
    public static string CacheDirectory { get; } = Path.Combine(AppContext.BaseDirectory, "kernel-cache");

    public static AssemblyCache Cache { get; } = new(CacheDirectory);

    public static int FuzzScale { get; } =
        int.TryParse(Environment.GetEnvironmentVariable("CONDINF_FUZZ_SCALE"), out int scale) ? Math.Max(1, scale) : 1;

    public static string PathOf(params string[] parts) => Repository.PathOf(["tests", "Compiler.Tests", .. parts]);

    public static CheckedModel Check(string text) => ModelCompiler.Check(new("model.cim", text));

    public static ModelIr Ir(string text)
    {
        var model = Check(text);
        Assert.True(model.Ir is not null, Render(model.Diagnostics));
        return model.Ir;
    }

    public static CompiledModel Compile(string text) =>
        Compiled.GetOrAdd(text, _ => new(() => ModelCompiler.Compile(Check(text), Cache))).Value;

    public static Kernel KernelOf(string family, string link, string declarations = "") =>
        Compile($"{declarations}\nresponse y ~ x {{ family {family}; link {link}; weights w }}")
            .Kernels.Values.Single();

    public static string Render(IEnumerable<Diagnostic> diagnostics) =>
        string.Concat(diagnostics.Select(DiagnosticText.Render));

    /// <summary>The rows of a table of reference values.</summary>
    public static IEnumerable<string[]> Rows(string file) =>
        File.ReadLines(PathOf("Reference", file)).Skip(1).Select(line => line.Split(','));
}
