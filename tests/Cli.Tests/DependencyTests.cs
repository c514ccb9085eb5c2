using System.Reflection;
using System.Xml.Linq;
using CondInf.Tests;

namespace CondInf.Cli.Tests;

/// <summary>Data flows one way through the projects, as docs/architecture.md has it.</summary>
public class DependencyTests
{
    /// <summary>All that each project may reach, directly or not.</summary>
    private static readonly Dictionary<string, string[]> Allowed = new()
    {
        ["Model"] = [],
        ["Compiler"] = ["Model"],
        ["PreludeWriter"] = ["Model", "Compiler"],
        ["Prelude"] = ["Model"],
        ["Data"] = ["Model"],
        ["Runtime"] = ["Model", "Data"],
        ["Reports"] = ["Model", "Data", "Runtime"],
        ["Library"] = ["Model", "Data", "Runtime", "Reports"],
        ["Lsp"] = ["Model", "Compiler", "Prelude", "Data", "Runtime"],
        ["Cli"] = ["Model", "Compiler", "Prelude", "Data", "Runtime", "Reports", "Library", "Lsp"],
    };

    public static TheoryData<string> Projects =>
        [
            .. Directory
                .GetDirectories(Repository.PathOf("src"))
                .SelectMany(folder => Directory.GetFiles(folder, "*.csproj"))
                .Select(path => Path.GetFileNameWithoutExtension(path)),
        ];

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_project_references_only_those_upstream(string project) =>
        Assert.Empty(
            References(project, "ProjectReference").Select(Path.GetFileNameWithoutExtension).Except(Allowed[project])
        );

    [Theory]
    [MemberData(nameof(Projects))]
    public void Only_the_compiler_has_the_packages_of_ANTLR_and_Roslyn(string project) =>
        Assert.Equal(project == "Compiler", References(project, "PackageReference").Any(IsForCompiling));

    [Fact]
    public void Nothing_that_fits_a_model_can_load_the_compiler_ANTLR_or_Roslyn()
    {
        HashSet<string> reached = [];
        void Visit(Assembly assembly)
        {
            foreach (
                var used in assembly
                    .GetReferencedAssemblies()
                    .Where(used =>
                        reached.Add(used.Name!) && used.Name!.StartsWith("CondInf", StringComparison.Ordinal)
                    )
            )
                Visit(Assembly.Load(used));
        }
        Visit(typeof(Fitting).Assembly);
        Assert.Contains("CondInf.Runtime", reached);
        Assert.DoesNotContain(reached, name => name == "CondInf.Compiler" || IsForCompiling(name));
    }

    private static bool IsForCompiling(string name) =>
        name.StartsWith("Antlr", StringComparison.Ordinal)
        || name.StartsWith("Microsoft.CodeAnalysis", StringComparison.Ordinal);

    /// <summary>Without those that only order the build.</summary>
    private static IEnumerable<string> References(string project, string kind) =>
        XDocument
            .Load(Repository.PathOf("src", project, project + ".csproj"))
            .Descendants(kind)
            .Where(reference => (string?)reference.Attribute("ReferenceOutputAssembly") != "false")
            .Select(reference => (string)reference.Attribute("Include")!);
}
