using System.Buffers;
using System.Globalization;
using System.Text;
using CondInf.Model.Diagnostics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Data.Related;

/// <summary>A node of a rooted tree, with the branch above it.</summary>
/// <param name="Parent">An earlier node; negative for the root.</param>
/// <param name="Label">Null for an inner node.</param>
internal readonly record struct TreeNode(int Parent, double Length, string? Label);

/// <summary>
/// Parses a tree in the Newick format, with its quoted labels and its comments in square brackets. It keeps its own
/// stack, as a tree may be as deep as it has tips.
/// </summary>
internal sealed class NewickParser
{
    private const string Example = "write the tree as in `((a:1,b:1):2,c:3);`";

    private static readonly SearchValues<char> Marks = SearchValues.Create("(),:;[]");

    private readonly string text;
    private readonly string file;
    private readonly List<TreeNode> nodes = [];
    private readonly Dictionary<string, int> tipPlaces = [];

    /// <summary>The inner nodes that have not ended, each with the place of its bracket.</summary>
    private readonly Stack<(int Node, int Place)> open = [];
    private int at;

    private NewickParser(string text, string file) => (this.text, this.file) = (text, file);

    /// <summary>The root is first, and every node comes before its children.</summary>
    /// <param name="file">As messages name it.</param>
    /// <exception cref="DiagnosticException">The text is not one tree with labels and lengths.</exception>
    public static TreeNode[] Parse(string text, string file) => new NewickParser(text, file).Tree();

    private TreeNode[] Tree()
    {
        if (Peek() != '(')
            throw text.AsSpan(at).StartsWith("#NEXUS", StringComparison.OrdinalIgnoreCase)
                ? Fault(at, "this is a NEXUS file", "save one tree as Newick, as R's `ape::write.tree` does")
                : Fault(at, at == text.Length ? "there is no tree" : "a tree must start with `(`", Example);
        do
        {
            while (Peek() == '(')
                open.Push((Add(null), at++));
            Tip();
            while (open.Count > 0 && Peek() == ')')
                Close();
        } while (open.Count > 0 && Comma());

        if (Peek() == ';')
            at++;
        return Peek() switch
        {
            null => [.. nodes],
            '(' => throw Fault(at, "a second tree starts here", "keep one tree in the file, such as the consensus"),
            _ => throw Fault(at, $"{Found()} stands after the end of the tree", "check that the brackets match"),
        };
    }

    private int Add(string? label)
    {
        nodes.Add(new TreeNode(open.Count > 0 ? open.Peek().Node : -1, 0, label));
        return nodes.Count - 1;
    }

    private void Tip()
    {
        if (Peek() is null)
            throw Unclosed();
        int start = at;
        string label = Label();
        if (label == "")
            throw Fault(start, "a tip has no label", "give every tip the label that it has in the data");
        if (!tipPlaces.TryAdd(label, start))
            throw Fault(
                start,
                $"the tip {Quote(label)} is also at {Position(tipPlaces[label])}",
                "give every tip a label of its own"
            );
        Branch(Add(label), $"the branch of {Quote(label)}");
    }

    /// <summary>The label of an inner node is usually its support, and the root's branch is shared by all.</summary>
    private void Close()
    {
        at++;
        Label();
        int node = open.Pop().Node;
        if (open.Count > 0 || Peek() == ':')
            Branch(node, "the branch");
    }

    private bool Comma()
    {
        if (Peek() is null or ';')
            throw Unclosed();
        if (Peek() != ',')
            throw Fault(at, $"{Found()} stands where `,` or `)` should", Example);
        at++;
        return true;
    }

    private void Branch(int node, string name)
    {
        if (Peek() is null)
            throw Unclosed();
        if (Peek() != ':')
            throw Fault(
                at,
                $"{name} has no length",
                "give every branch one after a colon; R's `ape::compute.brlen` makes them for a bare topology"
            );
        at++;
        Peek();
        int start = at;
        string word = Word();
        bool isNumber = double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double length);
        if (!isNumber || !(length is >= 0 and < 1e100))
            throw Fault(
                start,
                $"{name} has {(word == "" ? "no length after its colon" : $"the length {Quote(word)}")}",
                "write a number that is not negative, with a point as its decimal mark"
            );
        nodes[node] = nodes[node] with { Length = node == 0 ? 0 : length };
    }

    private string Label()
    {
        if (Peek() is not ('\'' or '"'))
            return Spellings.Tidy(Word());
        int start = at;
        char quote = text[at++];
        var label = new StringBuilder();
        while (true)
        {
            int end = text.IndexOf(quote, at);
            if (end < 0)
                throw Fault(start, "this quotation mark is never closed", "close it, and double one within a label");
            label.Append(text, at, end - at);
            at = end + 1;
            if (at == text.Length || text[at] != quote)
                return Spellings.Tidy(label.ToString());
            label.Append(text[at++]);
        }
    }

    /// <summary>Up to the next mark. Programs wrap long trees anywhere, so a line's end is no part of it.</summary>
    private string Word()
    {
        int length = text.AsSpan(at).IndexOfAny(Marks);
        string word = length < 0 ? text[at..] : text.Substring(at, length);
        at += word.Length;
        return word.ReplaceLineEndings("").Trim();
    }

    /// <summary>The next character after any spaces and comments; null at the end.</summary>
    private char? Peek()
    {
        for (; at < text.Length; at++)
        {
            if (text[at] == '[')
                at = text.IndexOf(']', at) is >= 0 and var end
                    ? end
                    : throw Fault(at, "this comment is never closed", "end it with `]`");
            else if (!char.IsWhiteSpace(text[at]) && text[at] != '\uFEFF')
                return text[at];
        }
        return null;
    }

    private string Found() => Quote(text.Substring(at, Math.Min(20, text.Length - at)).Trim());

    private DiagnosticException Unclosed() =>
        Fault(open.Peek().Place, "this bracket is never closed", "check that the file is whole");

    private string Position(int offset)
    {
        var (line, column) = new SourceText(file, text).Locate(offset);
        return $"line {Number(line + 1)}, column {Number(column + 1)}";
    }

    private DiagnosticException Fault(int offset, string cause, string cure) =>
        new(RelationProblems.BadTree.At(null, $"{file}, {Position(offset)}: {cause}", cure));
}
