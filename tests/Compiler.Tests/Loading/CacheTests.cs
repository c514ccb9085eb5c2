using System.Text;
using CondInf.Compiler.Emit;
using CondInf.Compiler.Loading;
using CondInf.Model.Kernels;

namespace CondInf.Compiler.Tests;

public sealed class CacheTests : IDisposable
{
    // A link of its own, since the prelude's kernels never reach the cache.
    private const string Model = "link own { function mu; inverse eta }\nresponse y ~ x + (1 | g) { link own }";

    private readonly Scratch scratch = new();

    private string Entry => Directory.GetFiles(scratch.Root).Single();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_run_that_hits_the_cache_does_not_load_Roslyn()
    {
        Works(scratch.Root);
        string assemblies = Child.Run("assemblies", ("CIMC_CACHE", scratch.Root));
        Assert.Contains("CondInf.Compiler", assemblies, StringComparison.Ordinal);
        Assert.DoesNotContain("Microsoft.CodeAnalysis", assemblies, StringComparison.Ordinal);
    }

    [Fact]
    public void The_key_follows_the_family_and_link_but_not_the_formula()
    {
        static string Key(string text) => Ir(text).Responses[0].Link.KernelKey;
        const string Plain = "response y ~ x + (1 | g)";
        Assert.Equal(Key(Plain), Key("response z ~ a * b { family gaussian; link identity; dispersion 2 }"));
        Assert.NotEqual(Key(Plain), Key("response y ~ x { link log }"));
        Assert.NotEqual(Key(Plain), Key("link identity { function 2 * mu; inverse eta / 2 }\n" + Plain));
    }

    [Fact]
    public void Compiling_a_model_again_loads_no_second_assembly() =>
        Assert.Same(
            ModelCompiler.Compile(Check(Model), Cache).Kernels.Values.Single(),
            ModelCompiler.Compile(Check(Model), Cache).Kernels.Values.Single()
        );

    [Fact]
    public void A_damaged_entry_is_compiled_again()
    {
        Works(scratch.Root);
        byte[] sound = File.ReadAllBytes(Entry);
        foreach (byte[] damaged in new[] { [], sound[..20], sound[..^100], Flipped(sound, sound.Length - 900) })
        {
            File.WriteAllBytes(Entry, damaged);
            Works(scratch.Root);
            Assert.NotEqual(damaged, File.ReadAllBytes(Entry));
        }
    }

    [Fact]
    public void No_flipped_byte_and_no_foreign_entry_is_accepted()
    {
        var cache = new AssemblyCache(scratch.Root);
        cache.Write("first", [1, 2, 3]);
        string path = Entry;
        byte[] sound = File.ReadAllBytes(path);
        Assert.Equal([1, 2, 3], cache.Read("first"));
        for (int at = 0; at < sound.Length; at++)
        {
            File.WriteAllBytes(path, Flipped(sound, at));
            Assert.Null(cache.Read("first"));
        }

        File.Delete(path);
        cache.Write("other", [4]);
        File.Move(Entry, path);
        Assert.Null(cache.Read("first"));
    }

    [Fact]
    public void A_cache_that_cannot_be_written_changes_no_result()
    {
        Works(scratch.Root);
        string entry = Entry;
        File.Delete(entry);
        Directory.CreateDirectory(entry);
        Works(scratch.Root);
        Assert.Empty(Directory.GetFiles(scratch.Root));
        Works(Path.Combine(scratch.Write("file", "not a folder"), "cache"));
    }

    [Fact]
    public void Concurrent_users_see_a_whole_entry_or_none()
    {
        var cache = new AssemblyCache(scratch.Root);
        Parallel.For(0, 200, new() { MaxDegreeOfParallelism = 8 }, i =>
        {
            cache.Write("shared", [.. Enumerable.Repeat((byte)i, 5000)]);
            if (cache.Read("shared") is { } entry)
                Assert.Equal(Enumerable.Repeat(entry[0], 5000).ToArray(), entry);
        });
        Assert.NotNull(cache.Read("shared"));
        File.Delete(Entry);

        Parallel.For(0, 4, _ => Works(scratch.Root));
        Assert.EndsWith(".kernel", Entry, StringComparison.Ordinal);
    }

    [Fact]
    public void The_hash_is_FNV_1a()
    {
        var expected = new UInt128(0x6C62272E07BB0142, 0x62B821756295C58D);
        foreach (byte next in Encoding.UTF8.GetBytes(Model))
            expected = (expected ^ next) * ((UInt128.One << 88) + 0x13B);
        Assert.Equal($"{expected:x32}", ContentHash.Of(Model));
    }

    internal static string CompileAndListAssemblies(string model = Model)
    {
        ModelCompiler.Compile(Check(model));
        return string.Join('\n', AppDomain.CurrentDomain.GetAssemblies().Select(assembly => assembly.GetName().Name));
    }

    private static byte[] Flipped(byte[] bytes, int at) =>
        [.. bytes[..at], (byte)(bytes[at] ^ 4), .. bytes[(at + 1)..]];

    private static void Works(string directory)
    {
        double[] value = [0],
            score = [0];
        ((Kernel)UnitLoader.Compile([.. Check(Model).Units], new AssemblyCache(directory)).Single()).Score(
            new([3], [1], [1], 0.5, 0),
            value,
            score
        );
        Assert.Equal((-4, 4), (value[0], score[0]));
    }
}
