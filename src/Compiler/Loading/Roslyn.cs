using CondInf.Model.Kernels;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace CondInf.Compiler.Loading;

/// <summary>C# to an assembly. No other class names a type of Roslyn, so a run that finds its kernels in the cache never loads it.</summary>
internal static class Roslyn
{
    // Shared, so that the metadata of the core library is read once.
    private static readonly MetadataReference[] References =
    [
        MetadataReference.CreateFromFile(typeof(Kernel).Assembly.Location),
        .. new[] { "System.Private.CoreLib", "System.Runtime", "System.Numerics.Vectors" }.Select(name =>
            MetadataReference.CreateFromFile(Path.Combine(Path.GetDirectoryName(typeof(object).Assembly.Location)!, name + ".dll"))),
    ];

    public static byte[] Compile(string assemblyName, string source)
    {
        var options = new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release, warningLevel: 0, concurrentBuild: false);
        using var image = new MemoryStream();
        var result = CSharpCompilation.Create(assemblyName, [CSharpSyntaxTree.ParseText(source)], References, options).Emit(image);
        return result.Success
            ? image.ToArray()
            : throw new InvalidOperationException($"The compiler wrote invalid C#: {string.Join('\n', result.Diagnostics.Take(5))}");
    }
}
