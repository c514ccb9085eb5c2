namespace CondInf.Compiler.Algebra;

/// <summary>A log density in two parts. The normaliser depends on no predictor that has random terms.</summary>
internal sealed record LogDensity(Node Value, Node Normaliser);

/// <summary>The symbols of one row of a response, and its family's mathematics in terms of them.</summary>
internal sealed class RowTerms
{
    private readonly ResponseForm form;
    private readonly Symbol[] random;
    private readonly Node rowDispersion;

    public RowTerms(ResponseForm form)
    {
        this.form = form;
        random = Array.ConvertAll(form.Response.RandomPredictors, ResponseForm.SymbolOf);
        Graph = new Graph(form.Response.Span);
        Y = Graph.Variable(Symbol.Y, form.Family.Ir.Support);
        Weight = Graph.Variable(Symbol.Weight, Ranges.Positive);
        Lambda = Graph.Variable(Symbol.Lambda, Ranges.Positive);
        Eta = Graph.Variable(Symbol.Eta, form.Response.Link.Range);
        Mean = Graph.Substitute(form.Curve?.Mean ?? form.Pairing.Link.Inverse, Variable);

        var dispersion = form.Find(PredictorRole.Dispersion) is { } k ? Graph.Exp(Predictor(k)) : Lambda;
        rowDispersion = Graph.Divide(dispersion, Weight);
        Copies = Graph.Constant(1);
        if (form.Family.Ir.HasFrequencyWeights)
            (rowDispersion, Copies) = (dispersion, Weight);
        else if (form.Family is { Dispersion: { } own, Ir.Outcomes: OutcomeKind.Counts or OutcomeKind.Categories })
            (rowDispersion, Copies) = (Graph.Constant(own), Graph.Scale(own, Graph.Power(rowDispersion, -1)));
    }

    public Graph Graph { get; }

    public Node Y { get; }

    public Node Weight { get; }

    public Node Lambda { get; }

    public Node Eta { get; }

    public Node Mean { get; }

    /// <summary>
    /// How many times the row counts. This is the prior weight where that cannot change the dispersion.
    /// </summary>
    public Node Copies { get; }

    public Node Zero => Graph.Constant(0);

    /// <summary>-1 if the row is censored on the left, 1 on the right, and else 0.</summary>
    public Node Side => Variable(Symbol.Input + form.Response.Predictors.Length);

    /// <summary>The family's information about η, for one copy of the row.</summary>
    public Node Information
    {
        get
        {
            var slope = new Differentiator(Graph, Symbol.Eta).Of(Mean);
            if (form.Family.Information is { } declared)
                return Graph.Product([Of(declared, Y), slope, rowDispersion], [1, 2, -1]);

            // The curvature at y = μ. A link's is taken in η, where nothing is divided by a variance that underflows.
            var by = form.Curve is null ? Symbol.Eta : Symbol.Mu;
            var mean = form.Curve is null ? Mean : Graph.Variable(Symbol.Mu, form.Pairing.Means);
            var differentiator = new Differentiator(Graph, by);
            var curvature = Graph.Negate(differentiator.Of(differentiator.Of(Of(form.Family.Value, Y, mean))));
            var atMean = Graph.Collect(
                Graph.Substitute(curvature, symbol => symbol is Symbol.Y or Symbol.Mu ? Mean : Variable(symbol))
            );
            return form.Curve is null ? atMean : Graph.Product([atMean, slope], [1, 2]);
        }
    }

    public Node Predictor(int number) => Variable(ResponseForm.SymbolOf(number));

    /// <summary>A symbol of the kernel. Those with a range were made first, and keep it.</summary>
    public Node Variable(Symbol symbol) => Graph.Variable(symbol, Ranges.Real);

    /// <summary>The point of an open interval that a point of the line stands for.</summary>
    public Node Within(Interval range, Node x) =>
        (double.IsFinite(range.Low), double.IsFinite(range.High)) switch
        {
            (true, true) => Graph.Sum(range.Low, [Graph.Apply(Op.Logistic, x)], [range.High - range.Low]),
            (true, false) => Graph.Sum(range.Low, [Graph.Exp(x)], [1]),
            (false, true) => Graph.Sum(range.High, [Graph.Exp(Graph.Negate(x))], [-1]),
            _ => x,
        };

    /// <summary>So many successes as a share of the trials. All of them are exactly one.</summary>
    public Node Share(Node successes) =>
        successes.Is(0) ? Zero : Graph.IfLess(successes, Weight, Graph.Divide(successes, Weight), Graph.Constant(1));

    /// <summary>A formula of the family's declaration, for this row with another y.</summary>
    public Node Of(Node declared, Node y) => Of(declared, y, Mean);

    /// <summary>The family's own log density.</summary>
    public LogDensity Density(Node y)
    {
        var value = Of(form.Family.Value, y);
        var density = new LogDensity(value, Zero);

        // A deviance stays whole, as its terms are far larger than their sum.
        if (!form.Family.Ir.HasDeviance && !form.Response.IsPlain && value.Op == Op.Sum)
        {
            density = new(Zero, Graph.Constant(value.Value));
            for (int i = 0; i < value.Arguments.Length; i++)
                density = Plus(density, Graph.Scale(value.Weights[i], value.Arguments[i]));
        }
        return Plus(density, Of(form.Family.Normaliser, y));
    }

    /// <summary>Adds a term to the part where it belongs.</summary>
    public LogDensity Plus(LogDensity density, Node term) =>
        Array.Exists(random, term.Uses)
            ? new(Graph.Add(density.Value, term), density.Normaliser)
            : new(density.Value, Graph.Add(density.Normaliser, term));

    public LogDensity Terms(params Node[] terms) => terms.Aggregate(new LogDensity(Zero, Zero), Plus);

    public Node Whole(LogDensity density) => Graph.Add(density.Value, density.Normaliser);

    /// <param name="data">Free of the predictors.</param>
    public LogDensity IfEqual(Node data, double value, LogDensity then, LogDensity otherwise) =>
        new(
            Graph.IfEqual(data, value, then.Value, otherwise.Value),
            Graph.IfEqual(data, value, then.Normaliser, otherwise.Normaliser)
        );

    private Node Of(Node declared, Node y, Node mean) => Graph.Substitute(declared, symbol => symbol switch
            {
                Symbol.Y => y,
                Symbol.Mu => mean,
                Symbol.Lambda => rowDispersion,
                _ => Parameter(form.Family.Parameters[symbol - Symbol.Parameter]),
            });

    private Node Parameter(ParameterIr parameter)
    {
        foreach (var (name, value) in form.Constants)
        {
            if (name == parameter.Name)
                return Graph.Constant(value);
        }
        return form.Find(PredictorRole.Parameter, parameter.Name) is { } number
            ? Within(parameter.Range, Predictor(number))
            : Graph.Variable(Symbol.Parameter, parameter.Range);
    }
}
