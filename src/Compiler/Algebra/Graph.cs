namespace CondInf.Compiler.Algebra;

/// <summary>
/// Builds expressions in a normal form, so that simplification and the sharing of subexpressions happen as they are
/// made. Products of sums are never multiplied out: (y - μ)² must keep its digits.
/// </summary>
/// <param name="owner">The declaration that is blamed if the expressions grow past a limit.</param>
internal sealed partial class Graph(SourceSpan owner)
{
    private const string Cure =
        "simplify the declaration; each derivative of a long product or a deep nest of functions is several times its size";

    private readonly HashSet<Node> nodes = new(new SameShape());
    private int work;

    public SourceSpan Owner => owner;

    public Node Constant(double value) => Intern(Op.Constant, value + 0.0, [], []);

    public Node Variable(Symbol symbol, Interval range) =>
        Intern(new Node(nodes.Count, Op.Variable, (int)symbol, [], []) { Low = range.Low, High = range.High });

    public bool Holds(Op op, Node argument) => nodes.Contains(new Node(0, op, 0, [argument], []));

    /// <summary>
    /// Builds an expression of any graph anew in this one, with other expressions in the place of its variables.
    /// </summary>
    public Node Substitute(Node root, Func<Symbol, Node> variable)
    {
        Dictionary<Node, Node> done = [];
        return Visit(root);

        Node Visit(Node node)
        {
            if (done.TryGetValue(node, out var known))
                return known;
            var arguments = Array.ConvertAll(node.Arguments, Visit);
            return done[node] = node.Op switch
            {
                Op.Constant => Constant(node.Value),
                Op.Variable => variable((Symbol)node.Value),
                Op.Sum => Sum(node.Value, arguments, node.Weights),
                Op.Product => Product(arguments, node.Weights),
                _ => Apply(node.Op, arguments, (int)node.Value),
            };
        }
    }

    private Node Intern(Op op, double value, Node[] arguments, double[] weights) =>
        Intern(new Node(nodes.Count, op, value, arguments, weights));

    private Node Intern(Node node)
    {
        work += 1 + node.Arguments.Length;
        if (work > Limits.AlgebraWork)
            throw new DiagnosticException(
                Limits.Exceeded(
                    owner,
                    "the number of terms met so far in deriving this",
                    work,
                    Limits.AlgebraWork,
                    Cure
                )
            );
        if (node.Height > 2 * Limits.ExpressionDepth)
            throw new DiagnosticException(
                Limits.Exceeded(
                    owner,
                    "the depth of this with its lets and derivatives",
                    node.Height,
                    2 * Limits.ExpressionDepth,
                    Cure
                )
            );
        if (nodes.TryGetValue(node, out var known))
            return known;
        nodes.Add(node);
        return node;
    }

    private sealed class SameShape : IEqualityComparer<Node>
    {
        public bool Equals(Node? a, Node? b)
        {
            if (a!.Op != b!.Op || !a.Value.Equals(b.Value) || a.Arguments.Length != b.Arguments.Length)
                return false;
            for (int i = 0; i < a.Arguments.Length; i++)
            {
                if (a.Arguments[i] != b.Arguments[i] || (i < a.Weights.Length && !a.Weights[i].Equals(b.Weights[i])))
                    return false;
            }
            return true;
        }

        public int GetHashCode(Node node)
        {
            int hash = node.Value.GetHashCode() + (int)node.Op;
            foreach (var argument in node.Arguments)
                hash = (hash * 1_000_003) + argument.Id;
            foreach (double weight in node.Weights)
                hash = (hash * 31) + weight.GetHashCode();
            return hash;
        }
    }
}
