namespace CondInf.Compiler.Algebra;

/// <summary>
/// All the mathematics of a kernel with several predictors, or with something wrapped around its family.
/// </summary>
internal sealed class ResponseDerivation
{
    /// <summary>A curve may be flat in η, and the curvature of a category may underflow.</summary>
    private const double LeastInformation = 1e-100;

    private readonly ResponseForm form;
    private readonly RowTerms row;
    private readonly Dictionary<Symbol, Differentiator> differentiators = [];

    public ResponseDerivation(ResponseForm form)
    {
        this.form = form;
        row = new RowTerms(form);
        var wrappers = new WrappedDensity(form, row);
        var density = IsOrdinal ? OrdinalDensity.Of(form, row) : wrappers.Density();
        Numeric = wrappers.Numeric;
        Value = Graph.Multiply(row.Copies, density.Value);
        Normaliser = Graph.Multiply(row.Copies, density.Normaliser);

        int[] random = form.Response.RandomPredictors;
        Scores = Array.ConvertAll(random, predictor => ByPredictor(Value, predictor));
        Curvatures =
        [
            .. Scores.SelectMany((score, a) => random[..(a + 1)].Select(b => Graph.Negate(ByPredictor(score, b)))),
        ];
    }

    public Graph Graph => row.Graph;

    public NumericMass? Numeric { get; }

    public Node Value { get; }

    public Node Normaliser { get; }

    /// <summary>In the predictors that have random terms.</summary>
    public Node[] Scores { get; }

    /// <summary>The lower triangle, row by row.</summary>
    public Node[] Curvatures { get; }

    public Node Location => row.Mean;

    /// <summary>E[y] without any censoring, or NaN if it has no closed form.</summary>
    public Node Expectation => (IsOrdinal ? null : new WrappedDensity(form, row).Mean()) ?? Graph.Constant(double.NaN);

    /// <summary>The inverse link, which for a curve is the identity.</summary>
    public Node Mean => form.Curve is null ? row.Mean : row.Eta;

    public Node Link =>
        Graph.Substitute(form.Pairing.Link.Function, _ => Graph.Variable(Symbol.Mu, form.Pairing.Means));

    public Node Information
    {
        get
        {
            var information = IsOrdinal ? Curvatures[0] : Graph.Multiply(row.Copies, row.Information);
            var least = Graph.Constant(LeastInformation);
            return Graph.IfLess(least, information, information, least);
        }
    }

    /// <summary>
    /// The value, made NaN where η is outside the link's range, or a curve outside the family's means.
    /// </summary>
    public Node GuardedValue
    {
        get
        {
            var (x, range) = form.Curve is null ? (row.Eta, form.Pairing.Range) : (row.Mean, form.Pairing.Means);
            var (value, outside) = (Value, Graph.Constant(double.NaN));
            if (double.IsFinite(range.Low) || form.Curve is not null)
                value = Graph.IfLess(Graph.Constant(range.Low), x, value, outside);
            if (double.IsFinite(range.High) || form.Curve is not null)
                value = Graph.IfLess(x, Graph.Constant(range.High), value, outside);
            return value;
        }
    }

    private bool IsOrdinal => form.Family.Ir.Outcomes == OutcomeKind.Categories;

    public Node ByPredictor(Node node, int predictor) => By(ResponseForm.SymbolOf(predictor), node);

    public Node ByLogDispersion(Node node) => Graph.Multiply(row.Lambda, By(Symbol.Lambda, node));

    public Node ByShape(Node node) => By(Symbol.Parameter, node);

    private Node By(Symbol symbol, Node node)
    {
        if (!differentiators.TryGetValue(symbol, out var differentiator))
            differentiators[symbol] = differentiator = new(Graph, symbol);
        return differentiator.Of(node);
    }
}
