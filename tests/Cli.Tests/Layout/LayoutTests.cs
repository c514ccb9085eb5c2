using CondInf.Tests;

namespace CondInf.Cli.Tests.Layout;

/// <summary>Within a project, too, dependencies run one way, as docs/architecture.md has it.</summary>
public class LayoutTests
{
    /// <summary>Each may use only those before it.</summary>
    private static readonly string[] RuntimeLayers =
    [
        "Numerics",
        "Design",
        "Structure",
        "Results",
        "Estimation",
        "Answers",
        Use.Root,
        "Simulation",
    ];

    private static readonly Dictionary<string, SourceProject> Sources = Directory
        .GetDirectories(Repository.PathOf("src"))
        .SelectMany(folder => Directory.GetFiles(folder, "*.csproj"))
        .Select(path => Path.GetFileNameWithoutExtension(path))
        .ToDictionary(name => name, SourceProject.Read);

    public static TheoryData<string> Projects => DependencyTests.Projects;

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_projects_folders_form_no_cycle(string project)
    {
        AssertNone(Cycle(Sources[project], Use.DirectoryOf));
        AssertNone(Cycle(Sources[project], Use.TopFolderOf));
    }

    [Fact]
    public void The_runtime_has_only_its_layers_and_they_are_at_most_ten()
    {
        string[] folders = [.. Sources["Runtime"].Files.Select(file => Use.TopFolderOf(file.FilePath)).Distinct()];
        Assert.Equal(RuntimeLayers.Order(), folders.Order());
        Assert.InRange(folders.Count(folder => folder != Use.Root), 1, 10);
    }

    [Fact]
    public void A_layer_of_the_runtime_uses_only_those_before_it()
    {
        static int Layer(string path) => Array.IndexOf(RuntimeLayers, Use.TopFolderOf(path));
        var uses = Sources["Runtime"].Uses;
        Assert.Contains(uses, use => Layer(use.User) > Layer(use.Declarer));
        AssertNone(string.Join('\n', uses.Where(use => Layer(use.User) < Layer(use.Declarer))));
    }

    [Fact]
    public void Only_the_solver_sees_its_storage()
    {
        const string Storage = "Structure/Solver/Storage";
        static bool Under(string folder, string path) => path.StartsWith(folder + "/", StringComparison.Ordinal);
        Use[] uses = [.. Sources["Runtime"].Uses.Where(use => Under(Storage, use.Declarer))];
        Assert.NotEmpty(uses);
        AssertNone(string.Join('\n', uses.Where(use => !Under("Structure/Solver", use.User))));

        // The runtime's internals are open to the other projects.
        var stored = SourceProject.TopLevelTypes(Sources["Runtime"].Files.Where(file => Under(Storage, file.FilePath)));
        var usedElsewhere = Sources
            .Where(project => project.Key != "Runtime")
            .SelectMany(project => project.Value.UsedTypes)
            .Where(type => type is { ContainingAssembly.Name: "CondInf.Runtime", ContainingType: null });
        Assert.Empty(usedElsewhere.Select(type => type.Name).Intersect(stored));
    }

    [Fact]
    public void No_type_name_stands_in_two_assemblies()
    {
        var repeated = Sources
            .SelectMany(project =>
                SourceProject.TopLevelTypes(project.Value.Files).Select(type => (Type: type, Project: project.Key))
            )
            .GroupBy(found => found.Type, found => found.Project)
            .Where(projects => projects.Count() > 1)
            .Select(projects => $"{projects.Key} is in {string.Join(" and ", projects)}");
        AssertNone(string.Join('\n', repeated));
    }

    [Fact]
    public void Under_one_line_in_a_hundred_passes_120_characters()
    {
        var lines = Sources
            .Values.SelectMany(project => project.Files)
            .SelectMany(file => file.GetText().Lines)
            .ToList();
        int tooLong = lines.Count(line => line.Span.Length > 120);
        Assert.True(100 * tooLong < lines.Count, $"{tooLong} of {lines.Count} lines pass 120 characters.");
    }

    [Fact]
    public void A_cycle_through_a_constant_an_extension_method_and_the_root_is_found()
    {
        (string, string)[] files =
        [
            ("Top.cs", "static class Top { public const int Size = 1; static int F() => 2.Twice(); }"),
            ("A/Doubling.cs", "static class Doubling { public static int Twice(this int x) => Low.Two * x; }"),
            ("B/Low.cs", "static class Low { public const int Two = Top.Size + 1; }"),
        ];
        Assert.Equal(
            """
            . -> A: Top.cs:1 uses Twice of A/Doubling.cs
            A -> B: A/Doubling.cs:1 uses Low of B/Low.cs
            B -> .: B/Low.cs:1 uses Top of Top.cs
            """,
            Cycle(new("Synthetic", files), Use.DirectoryOf)
        );

        files[2] = ("B/Low.cs", "static class Low { public const int Two = 2; }");
        Assert.Empty(Cycle(new("Synthetic", files), Use.DirectoryOf));
    }

    [Fact]
    public void A_cycle_that_subfolders_hide_is_found_among_the_top_folders()
    {
        SourceProject project = new(
            "Synthetic",
            [("A/High/X.cs", "class X : Y;"), ("B/Y.cs", "class Y : Z;"), ("A/Low/Z.cs", "class Z;")]
        );
        Assert.Empty(Cycle(project, Use.DirectoryOf));
        Assert.Equal(
            "A -> B: A/High/X.cs:1 uses Y of B/Y.cs\nB -> A: B/Y.cs:1 uses Z of A/Low/Z.cs",
            Cycle(project, Use.TopFolderOf)
        );
    }

    private static string Cycle(SourceProject project, Func<string, string> folderOf) =>
        Cycles.Describe(Cycles.Shortest(project.Uses, folderOf), folderOf);

    /// <summary>Prints the findings whole, where Assert.Empty would cut them short.</summary>
    private static void AssertNone(string findings) => Assert.True(findings.Length == 0, findings);
}
