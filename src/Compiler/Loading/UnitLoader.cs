using System.Collections.Concurrent;
using System.Reflection;
using CondInf.Compiler.Emit;

namespace CondInf.Compiler.Loading;

/// <summary>
/// Gives an instance of each unit's class: from the compiled prelude, else from the cache, else from Roslyn.
/// </summary>
internal static class UnitLoader
{
    // The process never unloads an assembly, so an editor or a service that compiles again and again must load each
    // only once.
    private static readonly ConcurrentDictionary<string, object> Loaded = [];

    public static object[] Load(CodeUnit[] units, AssemblyCache cache)
    {
        foreach (var unit in units)
        {
            if (!Loaded.ContainsKey(unit.Declarations) && CompiledPrelude.Find(unit) is { } shipped)
                Loaded.TryAdd(unit.Declarations, shipped);
        }
        var missing = Array.FindAll(units, unit => !Loaded.ContainsKey(unit.Declarations));
        object[] made = Compile(missing, cache);
        for (int i = 0; i < missing.Length; i++)
            Loaded.TryAdd(missing[i].Declarations, made[i]);
        return Array.ConvertAll(units, unit => Loaded[unit.Declarations]);
    }

    /// <summary>New instances, whatever is shipped or loaded.</summary>
    public static object[] Compile(CodeUnit[] units, AssemblyCache cache)
    {
        var images = Array.ConvertAll(units, unit => cache.Read(unit.Identity));
        if (Array.Exists(images, image => image is null))
            CompileMissing(units, images, cache);
        return Array.ConvertAll(images, image =>
            Activator.CreateInstance(Assembly.Load(image!).GetType(SourceWriter.ClassName, throwOnError: true)!)!
        );
    }

    private static void CompileMissing(CodeUnit[] units, byte[]?[] images, AssemblyCache cache)
    {
        // Emitting can refuse a declaration, so it comes first, and in order.
        var missing = units
            .Index()
            .Where(unit => images[unit.Index] is null)
            .Select(unit => (unit.Index, Source: unit.Item.EmitCSharp()))
            .ToList();
        Parallel.ForEach(missing, job =>
        {
            var unit = units[job.Index];
            cache.Write(unit.Identity, images[job.Index] = Roslyn.Compile($"Kernel{unit.Key}", job.Source));
        });
    }
}
