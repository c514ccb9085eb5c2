using CondInf.Model.Kernels;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace CondInf.Compiler.Loading;

/// <summary>
/// C# to an assembly. Only this class and <see cref="Building.LinkableAssembly"/> name types of Roslyn, so a run that
/// compiles nothing never loads it.
/// </summary>
internal static class Roslyn
{
    // Shared, so that the metadata of the core library is read once.
    private static readonly MetadataReference[] References =
    [
        MetadataReference.CreateFromFile(typeof(Kernel).Assembly.Location),
        .. new[] { "System.Private.CoreLib", "System.Runtime", "System.Numerics.Vectors" }.Select(name =>
            MetadataReference.CreateFromFile(
                Path.Combine(Path.GetDirectoryName(typeof(object).Assembly.Location)!, name + ".dll")
            )
        ),
    ];

    /// <summary>Against the running framework, for this process's own use.</summary>
    public static byte[] Compile(string assemblyName, string source) =>
        Compile(assemblyName, source, References, deterministic: false);

    public static byte[] Compile(
        string assemblyName,
        string source,
        IEnumerable<MetadataReference> references,
        bool deterministic
    )
    {
        var options = new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary,
            optimizationLevel: OptimizationLevel.Release,
            warningLevel: 0,
            concurrentBuild: false,
            deterministic: deterministic
        );
        using var image = new MemoryStream();
        var result = CSharpCompilation
            .Create(assemblyName, [CSharpSyntaxTree.ParseText(source)], references, options)
            .Emit(image);
        return result.Success
            ? image.ToArray()
            : throw new InvalidOperationException(
                $"The compiler wrote invalid C#: {string.Join('\n', result.Diagnostics.Take(5))}"
            );
    }
}
