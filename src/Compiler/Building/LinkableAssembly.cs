using System.Reflection;
using Microsoft.CodeAnalysis;

namespace CondInf.Compiler.Building;

/// <summary>
/// C# to an assembly that other projects can reference. A cached kernel is compiled against the running
/// System.Private.CoreLib, which no user's compiler knows; this is compiled against the reference assemblies that
/// References.targets embeds.
/// </summary>
internal static class LinkableAssembly
{
    /// <param name="ours">The assemblies of CondInf that the source uses.</param>
    public static byte[] Compile(string name, string source, IEnumerable<Assembly> ours)
    {
        var self = typeof(LinkableAssembly).Assembly;
        var framework = self.GetManifestResourceNames()
            .Where(resource => resource.StartsWith("reference/", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal)
            .Select(resource => MetadataReference.CreateFromStream(self.GetManifestResourceStream(resource)!));
        return Loading.Roslyn.Compile(
            name,
            source,
            [.. framework, .. ours.Select(assembly => MetadataReference.CreateFromFile(assembly.Location))],
            deterministic: true
        );
    }
}
