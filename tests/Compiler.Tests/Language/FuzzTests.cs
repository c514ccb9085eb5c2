using System.Text.RegularExpressions;
using CondInf.Compiler.Emit;
using CondInf.Compiler.Loading;
using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Tests;

/// <summary>Seeded, and longer in proportion to CONDINF_FUZZ_SCALE.</summary>
public partial class FuzzTests
{
    private static readonly string[] Corpus =
    [
        .. new[] { PathOf("Models"), Repository.PathOf("grammar", "prelude") }
            .SelectMany(folder =>
                Directory.GetFiles(folder, "*.cim", SearchOption.AllDirectories).Order(StringComparer.Ordinal)
            )
            .Select(path => File.ReadAllText(path) + Use(path)),
    ];

    private static readonly string[] Oddities =
    [
        "\0",
        "\uD83D",
        "😀",
        "“",
        "`",
        "``",
        "\"",
        "\"\"",
        "1e999",
        "0",
        "-",
        "\r",
        "\u2028",
        "%",
        "NA",
        "inf",
        "()",
        "c()",
        "{",
        "}",
    ];

    private static readonly string[] Tokens = [.. Corpus.SelectMany(Split).Distinct(), .. Oddities];

    [Fact]
    public void Mutated_models_never_crash_the_front_end()
    {
        var random = new Random(5);
        for (int i = 0; i < 600 * FuzzScale; i++)
        {
            var tokens = Split(Corpus[random.Next(Corpus.Length)]);
            for (int edits = random.Next(1, 4); edits > 0; edits--)
                Mutate(tokens, random);
            Survives(string.Concat(tokens));
        }
    }

    [Fact]
    public void Token_soup_never_crashes_the_front_end()
    {
        var random = new Random(6);
        string[] starts =
        [
            "",
            "response y ~ ",
            "let a = ",
            "family f { ",
            "response y ~ x { ",
            "random g ~ ",
            "data \"d\" (",
            "response y ~ (1 | ",
            "import ",
        ];
        for (int i = 0; i < 600 * FuzzScale; i++)
            Survives(
                starts[random.Next(starts.Length)]
                    + string.Join(
                        random.Next(4) == 0 ? "" : " ",
                        random.GetItems(random.Next(5) == 0 ? Oddities : Tokens, random.Next(8))
                    )
            );
    }

    [Fact]
    public void Every_prefix_of_a_model_is_answered()
    {
        string text = File.ReadAllText(PathOf("Models", "good", "joint.cim"));
        for (int length = 0; length < text.Length; length++)
            Survives(text[..length]);
    }

    [Fact]
    public void One_stray_token_gives_at_most_one_error()
    {
        var random = new Random(7);
        var sound = Split(File.ReadAllText(PathOf("Models", "good", "joint.cim")));
        for (int i = 0; i < 150 * FuzzScale; i++)
        {
            List<string> tokens = [.. sound];
            tokens.Insert(random.Next(tokens.Count), random.GetItems(["?", ")", "(", "~"], 1)[0]);
            string text = string.Concat(tokens);
            var errors = Check(text).Diagnostics;
            Assert.True(errors.Length <= 1, $"{text}\n{Render(errors)}");
        }
    }

    [Fact]
    public void Printing_an_expression_and_parsing_it_again_changes_nothing()
    {
        static string Reprint(string text) =>
            Deparser.Print(((WhereSyntax)FileParser.Parse(new("", $"where {text}")).Statements.Single()).Condition);
        var random = new Random(8);
        for (int i = 0; i < 100 * FuzzScale; i++)
        {
            string text = RandomMath.Next(random, depth: 3).Text;
            Assert.Equal(
                text.Replace(" ", "", StringComparison.Ordinal),
                Reprint(Reprint(text)).Replace(" ", "", StringComparison.Ordinal)
            );
        }
    }

    private static void Survives(string text)
    {
        var failure = Record.Exception(() =>
        {
            var model = ModelCompiler.Check(new(PathOf("Models", "good", "fuzz.cim"), text));
            Assert.Equal(model.Ir is null, model.Diagnostics.Any(diagnostic => diagnostic.IsError));
            Assert.All(model.Diagnostics, diagnostic =>
                Assert.True(diagnostic.Cure.Length > 0 && DiagnosticText.Render(diagnostic).Length > 0)
            );
            if (model.Ir is null)
                return;
            ModelCompiler.EmitIr(model);
            foreach (
                var unit in model.Units.Where(unit =>
                    unit is not KernelUnit { Pairing: { Family.IsBuiltIn: true, Link.IsBuiltIn: true } }
                )
            )
                unit.EmitCSharp();
        });
        Assert.True(
            failure is null or DiagnosticException { Diagnostics: [{ Code: "CIM1302" }] },
            $"{text}\n{failure}"
        );
    }

    private static void Mutate(List<string> tokens, Random random)
    {
        int at = random.Next(tokens.Count);
        string other = random.Next(2) == 0 ? tokens[random.Next(tokens.Count)] : Tokens[random.Next(Tokens.Length)];
        tokens[at] = random.Next(3) switch
        {
            0 => "",
            1 => other,
            _ => $"{other} {tokens[at]}",
        };
    }

    /// <summary>A statement that uses a declaration of the prelude, so that its mutants reach the back end.</summary>
    private static string Use(string path) =>
        (Path.GetFileName(Path.GetDirectoryName(path)), Path.GetFileNameWithoutExtension(path)) switch
        {
            ("family" or "link", var name) and var (keyword, _) => $"response y ~ x {{ {keyword} {name} }}",
            ("distribution", var name) => $"response y ~ (1 | g)\nrandom g ~ {name}",
            _ => "",
        };

    private static List<string> Split(string text) =>
        [.. Token().Matches(text).Select(match => match.Value).Where(token => !token.StartsWith('#'))];

    [GeneratedRegex("#.*|\"[^\"\n]*\" *|[\\w.]+ *|\\s+|. *")]
    private static partial Regex Token();
}
