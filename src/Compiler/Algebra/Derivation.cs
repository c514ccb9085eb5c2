namespace CondInf.Compiler.Algebra;

/// <summary>All the mathematics of a kernel, derived from a family and a link as each part is asked for.</summary>
internal sealed class Derivation
{
    private readonly Pairing pairing;
    private readonly Node y;
    private readonly Node weight;
    private readonly Node lambda;
    private readonly Node eta;
    private readonly Differentiator byEta;
    private readonly Differentiator byLambda;
    private readonly Differentiator byShape;

    public Derivation(Pairing pairing)
    {
        this.pairing = pairing;
        Graph = new Graph(pairing.Span);
        y = Graph.Variable(Symbol.Y, pairing.Family.Ir.Support);
        weight = Graph.Variable(Symbol.Weight, Ranges.Positive);
        lambda = Graph.Variable(Symbol.Lambda, Ranges.Positive);
        eta = Graph.Variable(Symbol.Eta, pairing.Range);
        (byEta, byLambda, byShape) = (new(Graph, Symbol.Eta), new(Graph, Symbol.Lambda), new(Graph, Symbol.Parameter));
        Mean = Graph.Substitute(pairing.Link.Inverse, _ => eta);
        Value = Counted(ForRow(pairing.Family.Value));
    }

    public Graph Graph { get; }

    public Node Mean { get; }

    public Node Value { get; }

    public Node Score => ByEta(Value);

    public Node Curvature => Graph.Negate(ByEta(Score));

    public Node Normaliser => Counted(ForRow(pairing.Family.Normaliser));

    /// <summary>E[y], or null if that is μ.</summary>
    public Node? Expectation => pairing.Family.Mean is { } mean ? ForRow(mean) : null;

    public Node Link => Graph.Substitute(pairing.Link.Function, _ => Graph.Variable(Symbol.Mu, pairing.Means));

    /// <summary>
    /// i (dμ/dη)² m/λ. The default is the curvature at y = μ, which is the same without ever dividing by a variance
    /// that underflows.
    /// </summary>
    public Node Information =>
        pairing.Family.Information is { } declared
            ? Graph.Product([ForRow(declared), ByEta(Mean), weight, lambda], [1, 2, 1, -1])
            : Graph.Collect(Graph.Substitute(Curvature, symbol => symbol == Symbol.Y ? Mean : Variable(symbol)));

    public bool IsLinearNormal =>
        Mean == eta
        && pairing.Range == Ranges.Real
        && !pairing.Family.Ir.HasFrequencyWeights
        && pairing.Family.Ir.Outcomes == OutcomeKind.Continuous
        && Curvature == Graph.Divide(weight, lambda);

    /// <summary>The value, made NaN where η is outside the link's range.</summary>
    public Node GuardedValue
    {
        get
        {
            var value = Value;
            var outside = Graph.Constant(double.NaN);
            if (double.IsFinite(pairing.Range.Low))
                value = Graph.Apply(Op.IfLess, [Graph.Constant(pairing.Range.Low), eta, value, outside]);
            if (double.IsFinite(pairing.Range.High))
                value = Graph.Apply(Op.IfLess, [eta, Graph.Constant(pairing.Range.High), value, outside]);
            return value;
        }
    }

    public Node ByEta(Node node) => byEta.Of(node);

    public Node ByLogDispersion(Node node) => Graph.Multiply(lambda, byLambda.Of(node));

    public Node ByShape(Node node) => byShape.Of(node);

    private Node Counted(Node node) => pairing.Family.Ir.HasFrequencyWeights ? Graph.Multiply(weight, node) : node;

    /// <summary>A prior weight m turns λ into λ/m, unless it is a frequency.</summary>
    private Node ForRow(Node declared) => Graph.Substitute(declared, symbol => symbol switch
            {
                Symbol.Mu => Mean,
                Symbol.Lambda when !pairing.Family.Ir.HasFrequencyWeights => Graph.Divide(lambda, weight),
                _ => Variable(symbol),
            });

    private Node Variable(Symbol symbol) =>
        symbol switch
        {
            Symbol.Y => y,
            Symbol.Eta => eta,
            Symbol.Weight => weight,
            Symbol.Lambda => lambda,
            Symbol.Parameter => Graph.Variable(symbol, pairing.Family.Ir.Shape!.Range),

            // A response with more parameters has a kernel of its own, and this one only serves to check the family.
            _ => Graph.Constant(pairing.Family.Parameters[symbol - Symbol.Parameter].Start),
        };
}
