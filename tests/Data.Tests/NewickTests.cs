using System.Globalization;
using CondInf.Data.Related;
using CondInf.Model.Diagnostics;

namespace CondInf.Data.Tests;

public class NewickTests
{
    private const string Plain = "((a:1,b c:2):0.5,d:3);";

    [Theory]
    [InlineData(Plain)]
    [InlineData("\uFEFF[&R] (\r\n  (a : 1, 'b c':2e0)100/95 : .5,\r\n  \"d\"[&rate=1,2]:[x]3\r\n)root:9\r\n")]
    [InlineData("((a:1,b c:2)'clade (x)':0.\n5,d:3):0;\n\n")]
    public void Every_spelling_gives_the_same_tree(string text) =>
        Assert.Equal(
            [new(-1, 0, null), new(0, 0.5, null), new(1, 1, "a"), new(1, 2, "b c"), new(0, 3, "d")],
            NewickParser.Parse(text, "tree")
        );

    [Theory]
    [InlineData("", "column 1: there is no tree")]
    [InlineData("#NEXUS\nbegin trees;", "this is a NEXUS file")]
    [InlineData("((a:1,b:1):1,\nc:2", "line 1, column 1: this bracket is never closed")]
    [InlineData("(a:1,\n a:1);", "line 2, column 2: the tip `a` is also at line 1, column 2")]
    [InlineData("(a:1,b);", "the branch of `b` has no length")]
    [InlineData("((a:1,b:1),c:1);", "column 11: the branch has no length")]
    [InlineData("(a:1,b:-0.1);", "the branch of `b` has the length `-0.1`")]
    [InlineData("(a:1,b:NaN);", "has the length `NaN`")]
    [InlineData("(a:1,:1);", "a tip has no label")]
    [InlineData("(a:1,'b:1);", "this quotation mark is never closed")]
    [InlineData("(a:1,b:1));", "stands after the end of the tree")]
    [InlineData("(a:1,b:1);\n(a:1,b:2);", "line 2, column 1: a second tree starts here")]
    public void A_fault_is_named_with_its_place(string text, string expected) =>
        Assert.Contains(
            expected,
            Assert.Throws<DiagnosticException>(() => NewickParser.Parse(text, "tree")).Diagnostics[0].Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void A_ladder_of_any_depth_is_read()
    {
        const int Tips = 50_000;
        string rungs = string.Concat(Enumerable.Range(1, Tips - 1).Select(tip => $",t{tip}:1):1"));
        Assert.Equal((2 * Tips) - 1, NewickParser.Parse($"{new string('(', Tips - 1)}t0:1{rungs};", "tree").Length);
    }

    /// <summary>CONDINF_FUZZ_SCALE multiplies the number of cases.</summary>
    [Fact]
    public void A_random_tree_is_read_back_and_its_mutants_give_a_sound_tree_or_a_diagnostic()
    {
        const string Alphabet = "(),:;[]'\" \n-.e19a_\0\uD800é";
        bool isScaled = int.TryParse(Environment.GetEnvironmentVariable("CONDINF_FUZZ_SCALE"), out int scale);
        var random = new Random(1);
        int accepted = 0;
        int rounds = 1500 * (isScaled ? scale : 1);
        for (int round = 0; round < rounds; round++)
        {
            List<TreeNode> nodes = [];
            string text = Grow(random, nodes, -1) + ";";
            Assert.Equal(nodes, NewickParser.Parse(text, "tree"));
            for (int edits = random.Next(1, 4); edits > 0 && text != ""; edits--)
            {
                int at = random.Next(text.Length);
                string inserted = random.Next(3) == 0 ? "" : Alphabet[random.Next(Alphabet.Length)].ToString();
                text = text[..at] + inserted + (random.Next(20) == 0 ? "" : text[(at + random.Next(2))..]);
            }
            try
            {
                AssertSound(NewickParser.Parse(text, "tree"));
                accepted++;
            }
            catch (DiagnosticException failure)
            {
                Assert.StartsWith("tree, line ", failure.Diagnostics.Single().Message, StringComparison.Ordinal);
            }
        }
        Assert.InRange(accepted, rounds / 20, rounds / 2);
    }

    private static string Grow(Random random, List<TreeNode> nodes, int parent)
    {
        int node = nodes.Count;
        bool isTip = parent >= 0 && random.Next(12) < 4 + node;
        nodes.Add(new TreeNode(parent, parent < 0 ? 0 : random.Next(100) / 8.0, isTip ? $"t'{node}" : null));
        string own = isTip
            ? $"'t''{node}'"
            : $"({string.Join(',', Enumerable.Range(0, random.Next(1, 4)).Select(_ => Grow(random, nodes, node)))})";
        return string.Create(CultureInfo.InvariantCulture, $"{own}:{nodes[node].Length}");
    }

    private static void AssertSound(TreeNode[] nodes)
    {
        Assert.Distinct(nodes.Select(node => node.Label).OfType<string>());
        for (int node = 1; node < nodes.Length; node++)
        {
            Assert.InRange(nodes[node].Parent, 0, node - 1);
            Assert.InRange(nodes[node].Length, 0, double.MaxValue);
            Assert.Equal(nodes[node].Label is null, Array.Exists(nodes, other => other.Parent == node));
        }
    }
}
