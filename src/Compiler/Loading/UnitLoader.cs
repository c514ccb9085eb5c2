using System.Reflection;
using CondInf.Compiler.Emit;

namespace CondInf.Compiler.Loading;

/// <summary>Gives an instance of each unit's class: from the compiled prelude, else from the cache, else from Roslyn.</summary>
internal static class UnitLoader
{
    public static object[] Load(CodeUnit[] units, AssemblyCache cache)
    {
        var shipped = Array.ConvertAll(units, CompiledPrelude.Find);
        var others = new Queue<object>(Compile([.. units.Where((_, i) => shipped[i] is null)], cache));
        return Array.ConvertAll(shipped, instance => instance ?? others.Dequeue());
    }

    /// <summary>Passes the compiled prelude over.</summary>
    public static object[] Compile(CodeUnit[] units, AssemblyCache cache)
    {
        var images = Array.ConvertAll(units, unit => cache.Read(unit.Identity));
        if (Array.Exists(images, image => image is null))
            CompileMissing(units, images, cache);
        return Array.ConvertAll(images, image => Activator.CreateInstance(Assembly.Load(image!).GetType(SourceWriter.ClassName, throwOnError: true)!)!);
    }

    private static void CompileMissing(CodeUnit[] units, byte[]?[] images, AssemblyCache cache)
    {
        // Emitting can refuse a declaration, so it comes first, and in order.
        var missing = units.Index().Where(unit => images[unit.Index] is null).Select(unit => (unit.Index, Source: unit.Item.EmitCSharp())).ToList();
        Parallel.ForEach(missing, job =>
        {
            var unit = units[job.Index];
            cache.Write(unit.Identity, images[job.Index] = Roslyn.Compile($"Kernel{unit.Key}", job.Source));
        });
    }
}
