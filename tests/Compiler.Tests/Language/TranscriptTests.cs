namespace CondInf.Compiler.Tests;

/// <summary>
/// Each model under Models/good and Models/bad has a transcript beside it: its diagnostics, and its IR if it has one.
/// </summary>
public class TranscriptTests
{
    public static TheoryData<string> Models() => [.. Names("good").Concat(Names("bad"))];

    [Theory]
    [MemberData(nameof(Models))]
    public void A_model_gives_its_transcript(string name)
    {
        string path = PathOf("Models", name);
        var model = ModelCompiler.Check(ModelCompiler.ReadSource(path));
        var diagnostics = model.Diagnostics.AddRange(model.Ir is null ? [] : Compiled(model));
        bool isSound = !diagnostics.Any(diagnostic => diagnostic.IsError);
        string actual = (Render(diagnostics) + (isSound ? ModelCompiler.EmitIr(model) : "")).Replace(
            Path.GetDirectoryName(path) + Path.DirectorySeparatorChar,
            "",
            StringComparison.Ordinal
        );

        string transcript = Path.ChangeExtension(path, ".txt");
        if (Environment.GetEnvironmentVariable("CONDINF_UPDATE") == "1")
            File.WriteAllText(transcript, actual);
        string expected = File.Exists(transcript) ? File.ReadAllText(transcript) : "";
        var changes = expected
            .Split('\n')
            .Except(actual.Split('\n'))
            .Select(line => $"- {line}")
            .Concat(actual.Split('\n').Except(expected.Split('\n')).Select(line => $"+ {line}"));
        Assert.True(
            expected == actual,
            $"{string.Join('\n', changes)}\nIf this is right, run: CONDINF_UPDATE=1 dotnet test tests/Compiler.Tests"
        );
        Assert.Equal(name.StartsWith("good", StringComparison.Ordinal), isSound);
    }

    [Fact]
    public void Codes_are_unique()
    {
        var codes = DiagnosticKind.All().Select(kind => kind.Code).ToList();
        Assert.Equal(codes.Distinct(), codes);
    }

    [Fact]
    public void Every_code_of_the_compiler_is_shown_by_a_transcript()
    {
        string transcripts = string.Concat(
            Directory.GetFiles(PathOf("Models"), "*.txt", SearchOption.AllDirectories).Select(File.ReadAllText)
        );
        Assert.All(DiagnosticKind.All().Where(kind => kind.Code.StartsWith("CIM1", StringComparison.Ordinal)), kind =>
            Assert.Contains(kind.Code, transcripts, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void The_partial_model_keeps_the_sound_parts()
    {
        var model = Check(
            "data \"d.csv\"\nlet t = day /\nlet u = lg(v)\nwhere age > 1\nresponse y ~ t + u + foo(w) + yeras + (1 | id) { family poison }"
        );
        Assert.Null(model.Ir);
        Assert.Equal(4, model.Diagnostics.Length);
        Assert.Equal(["t", "u"], model.PartialIr.Lets.Select(let => let.Name));
        Assert.Equal(["t", "u", "yeras"], model.PartialIr.Responses[0].Fixed.Terms.Select(term => term.Label));
        Assert.Equal(
            ("d.csv", 1, "id"),
            (model.PartialIr.Data!.Path, model.PartialIr.Filters.Length, model.PartialIr.Clusters[0].Name)
        );
        Assert.Throws<DiagnosticException>(() => ModelCompiler.Compile(model, Cache));
    }

    private static IEnumerable<string> Names(string folder) =>
        Directory
            .GetFiles(PathOf("Models", folder), "*.cim")
            .Select(path => $"{folder}/{Path.GetFileName(path)}")
            .Order(StringComparer.Ordinal);

    private static ImmutableArray<Diagnostic> Compiled(CheckedModel model)
    {
        try
        {
            return ModelCompiler.Compile(model, Cache).Warnings;
        }
        catch (DiagnosticException failure)
        {
            return failure.Diagnostics;
        }
    }
}
