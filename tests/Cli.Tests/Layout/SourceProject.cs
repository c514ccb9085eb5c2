using System.Xml.Linq;
using CondInf.Tests;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace CondInf.Cli.Tests.Layout;

/// <summary>A project's sources as Roslyn binds them. The assemblies alone would not show a constant's uses.</summary>
internal sealed class SourceProject
{
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.Collections.Immutable;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    /// <summary>All that the tests can load: the framework, the packages and the built projects.</summary>
    private static readonly Dictionary<string, PortableExecutableReference> Assemblies = (
        (string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!
    )
        .Split(Path.PathSeparator)
        .DistinctBy(Path.GetFileName)
        .ToDictionary(path => Path.GetFileNameWithoutExtension(path), path => MetadataReference.CreateFromFile(path));

    private readonly CSharpCompilation compilation;
    private readonly Lazy<(SyntaxNode Node, ISymbol Symbol)[]> names;

    public SourceProject(string assembly, IEnumerable<(string Path, string Text)> files, string usings = "")
    {
        SyntaxTree[] trees = [.. files.Select(file => CSharpSyntaxTree.ParseText(file.Text, path: file.Path))];
        Files = [.. trees.Where(tree => !tree.FilePath.Split('/').Contains("Generated"))];
        compilation = CSharpCompilation.Create(
            assembly,
            [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings + usings)],
            Assemblies.Where(other => other.Key != assembly).Select(other => other.Value),
            new(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true)
        );
        names = new(() => [.. Files.AsParallel().AsOrdered().SelectMany(NamesIn)]);
    }

    /// <summary>Those that are not generated.</summary>
    public SyntaxTree[] Files { get; }

    /// <summary>Of what its other files declare.</summary>
    public Use[] Uses => field ??= [.. names.Value.SelectMany(name => UsesOf(name.Node, name.Symbol))];

    /// <summary>The types, of any assembly, that it names or whose members it names.</summary>
    public IEnumerable<INamedTypeSymbol> UsedTypes =>
        names
            .Value.Select(name => name.Symbol as INamedTypeSymbol ?? name.Symbol.ContainingType)
            .OfType<INamedTypeSymbol>();

    public static IEnumerable<string> TopLevelTypes(IEnumerable<SyntaxTree> files) =>
        files
            .SelectMany(file => file.GetRoot().DescendantNodes(MayHoldTopLevelTypes))
            .Select(node =>
                node switch
                {
                    BaseTypeDeclarationSyntax type => type.Identifier.Text,
                    DelegateDeclarationSyntax type => type.Identifier.Text,
                    _ => null,
                }
            )
            .OfType<string>()
            .Distinct();

    public static SourceProject Read(string name)
    {
        string folder = Repository.PathOf("src", name);
        var project = XDocument.Load(Path.Combine(folder, name + ".csproj"));
        var files = Directory
            .GetFiles(folder, "*.cs", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(folder, path).Replace('\\', '/'))
            .Where(path => Use.TopFolderOf(path) is not ("bin" or "obj"))
            .Order(StringComparer.Ordinal)
            .Select(path => (path, File.ReadAllText(Path.Combine(folder, path))));
        string assembly = project.Descendants("AssemblyName").SingleOrDefault()?.Value ?? "CondInf." + name;
        return new(assembly, files, string.Concat(project.Descendants("Using").Select(GlobalUsing)));
    }

    private static string GlobalUsing(XElement item)
    {
        string modifier = (string?)item.Attribute("Static") == "true" ? "static" : "";
        return $"global using {modifier} {item.Attribute("Include")!.Value};";
    }

    private static bool MayHoldTopLevelTypes(SyntaxNode node) =>
        node is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax;

    private static IEnumerable<Use> UsesOf(SyntaxNode node, ISymbol symbol)
    {
        int line = node.GetLocation().GetLineSpan().StartLinePosition.Line + 1;
        foreach (var declarer in symbol.Locations.Select(place => place.SourceTree))
        {
            if (declarer is not null && declarer != node.SyntaxTree)
                yield return new(node.SyntaxTree.FilePath, line, symbol.Name, declarer.FilePath);
        }
    }

    private IEnumerable<(SyntaxNode, ISymbol)> NamesIn(SyntaxTree file)
    {
        var model = compilation.GetSemanticModel(file);
        foreach (var node in file.GetRoot().DescendantNodes())
        {
            if (node is not (SimpleNameSyntax or ImplicitObjectCreationExpressionSyntax))
                continue;
            var bound = model.GetSymbolInfo(node);
            var symbol = bound.Symbol ?? bound.CandidateSymbols.FirstOrDefault();
            if (symbol is not (null or INamespaceSymbol))
                yield return (node, symbol.OriginalDefinition);
        }
    }
}
