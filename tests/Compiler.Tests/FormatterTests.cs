using System.Text;
using System.Text.RegularExpressions;
using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Tests;

public class FormatterTests
{
    [Theory]
    [InlineData("", "")]
    [InlineData(
        "\n\n  let a=-x ^ - 2/b;let c=a--1 ;\n\n\n\nwhere ! is.na( a )&a%in%c( 1 : 3,5 )\n\n",
        "let a = -x^-2 / b\nlet c = a - -1\n\nwhere !is.na(a) & a %in% c(1:3, 5)\n"
    )]
    [InlineData(
        "data'a.csv'(missing=(-9,\"a  b\"))\nfactor a,reference reference-1",
        "data 'a.csv' (missing = (-9, \"a  b\"))\nfactor a, reference reference -1\n"
    )]
    [InlineData(
        "response(y)~-1+a/b+I(a|b/c)+(x/z|a / b){family gamma;link log;}",
        "response (y) ~ -1 + a / b + I(a | b / c) + (x / z | a/b) { family gamma; link log }\n"
    )]
    [InlineData(
        "random a / b~normal (covariance=graph(a--b,b - - c--log(d)))",
        "random a/b ~ normal(covariance = graph(a -- b, b -- c -- log(d)))\n"
    )]
    [InlineData(
        "family f\n{\n\nsupport[0,inf);parameter k in(0,1)start 1\n\n\n# why\nnormaliser-log (y)\n\n}",
        "family f {\n  support [0, inf)\n  parameter k in (0, 1) start 1\n\n  # why\n  normaliser -log(y)\n}\n"
    )]
    [InlineData(
        "design{levels id=6 in g;rows(2,3)}\ntruth y{coefficients(1,-2)}\nstudy{ }",
        "design { levels id = 6 in g; rows (2, 3) }\ntruth y { coefficients (1, -2) }\nstudy {}\n"
    )]
    [InlineData("response y ~ a + # one\n# two\n\n        b", "response y ~ a + # one\n  # two\n  b\n")]
    [InlineData("let a = pmin(\nlog(\nx\n),\n2\n)", "let a = pmin(\n  log(\n    x\n  ),\n  2\n)\n")]
    [InlineData("response y ~ x # why\n{ link log }", "response y ~ x # why\n{ link log }\n")]
    [InlineData(
        "response y~x{link log}#a\nresponse größe~x+z{link sqrt}  # b  \n\nresponse z~x",
        "response y     ~ x     { link log } #a\nresponse größe ~ x + z { link sqrt } # b\n\nresponse z ~ x\n"
    )]
    [InlineData(
        "response y ~ x\nresponse cbind(all_successes, all_failures) ~ x\n",
        "response y ~ x\nresponse cbind(all_successes, all_failures) ~ x\n"
    )]
    [InlineData("let a=1     # placed\nlet b  =  2 # not", "let a = 1   # placed\nlet b = 2 # not\n")]
    [InlineData("let a=1\r\nlet b=2\n", "let a = 1\r\nlet b = 2\r\n")]
    [InlineData(
        "response y=a*exp(-b/x){a~1+(1|g / h)start-2;b~-1+z start 1;truncated(0,inf)}",
        "response y = a * exp(-b / x) { a ~ 1 + (1 | g/h) start -2; b ~ -1 + z start 1; truncated (0, inf) }\n"
    )]
    [InlineData(
        "response y~x{hurdle~z}\nresponse size=a*x{a~1 start 1}",
        "response y    ~ x     { hurdle ~ z }\nresponse size = a * x { a ~ 1 start 1 }\n"
    )]
    public void The_layout_is_standard(string text, string expected) =>
        Assert.Equal((expected, expected), (Format(text), Format(expected)));

    [Fact]
    public void The_manual_shows_the_real_layout()
    {
        string shown = Regex
            .Match(
                File.ReadAllText(Repository.PathOf("docs", "editors.md")),
                "```cim\n(.+?)```",
                RegexOptions.Singleline
            )
            .Groups[1]
            .Value;
        Assert.Equal(shown, Format(shown));
        Assert.Empty(ModelCompiler.Check(new("model.cim", shown)).Diagnostics);
    }

    [Fact]
    public void A_file_that_does_not_parse_is_refused() =>
        Assert.Equal(
            SyntaxErrors.Unclosed,
            Assert.Throws<DiagnosticException>(() => Format("let a = (1")).Diagnostics.Single().Kind
        );

    /// <summary>
    /// Scatters spaces, line ends and comments over every model of the repository. Whatever still parses must survive.
    /// </summary>
    [Fact]
    public void Formatting_keeps_the_tree_and_the_comments_and_is_idempotent()
    {
        var random = new Random(11);
        string[] gaps = ["", " ", "\t ", "\n", "\r\n\r\n\n", " # note  \n", "\n#\n\n", ";"];
        int sound = 0;
        foreach (string model in Models())
        {
            var tokens = FileParser.Tokens(new("", model));
            for (int round = 0; round < 25; round++)
            {
                var text = new StringBuilder();
                foreach (var token in tokens)
                    text.Append(token.Text)
                        .Append(round > 0 && random.Next(tokens.Count) < 3 ? gaps[random.Next(gaps.Length)] : " ");
                var before = FileParser.Parse(new("", text.ToString()));
                if (!before.Diagnostics.IsEmpty)
                    continue;
                sound++;
                string formatted = Format(text.ToString());
                var after = FileParser.Parse(new("", formatted));
                Assert.Empty(after.Diagnostics);
                Assert.Equal(Tree(before), Tree(after));
                Assert.Equal(
                    before.Comments.Select(comment => comment.Text.TrimEnd()),
                    after.Comments.Select(comment => comment.Text)
                );
                Assert.Equal(formatted, Format(formatted));
            }
        }
        Assert.InRange(sound, 500, int.MaxValue);
    }

    private static string Format(string text) => ModelCompiler.Format(new("model.cim", text));

    private static IEnumerable<string> Models() =>
        Directory
            .GetFiles(Repository.PathOf("examples"), "*.cim", SearchOption.AllDirectories)
            .Concat(Directory.GetFiles(Repository.PathOf("grammar", "prelude"), "*.cim", SearchOption.AllDirectories))
            .Order(StringComparer.Ordinal)
            .Select(File.ReadAllText)
            .Concat(
                Directory
                    .GetFiles(Repository.PathOf("docs"), "*.md")
                    .Order(StringComparer.Ordinal)
                    .SelectMany(page =>
                        Regex.Matches(File.ReadAllText(page), "```cim\n(.*?)```", RegexOptions.Singleline)
                    )
                    .Select(match => match.Groups[1].Value)
            );

    /// <summary>Every field of every node but its place.</summary>
    private static string Tree(object? node) =>
        node switch
        {
            FileSyntax file => Tree(file.Statements),
            SourceSpan => "",
            null or string or double or bool or int => $"<{node}>",
            System.Collections.IEnumerable items => $"[{string.Concat(items.Cast<object>().Select(Tree))}]",
            _ =>
                $"{node.GetType().Name}({string.Concat(node.GetType().GetProperties().Where(field => field.CanWrite).Select(field => Tree(field.GetValue(node))))})",
        };
}
