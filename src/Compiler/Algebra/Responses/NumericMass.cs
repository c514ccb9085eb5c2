namespace CondInf.Compiler.Algebra;

/// <summary>
/// The probability of a range of values, as a sum or an integral that the kernel works out for each row. A continuous
/// support is stretched over the whole line, where a pole at an end becomes a tail, and log y or log(1 - y) stays
/// exact.
/// </summary>
internal sealed class NumericMass
{
    /// <summary>
    /// A mass has the bounds, the centre and the lowest value as arguments, and then the row's variables.
    /// </summary>
    public const int FirstVariable = 4;

    private readonly RowTerms row;
    private readonly Graph graph;
    private readonly FamilyIr family;
    private readonly Node logDensity;

    public NumericMass(FamilyIr family, RowTerms row)
    {
        (this.family, this.row, graph) = (family, row, row.Graph);
        var point = row.Variable(Symbol.Point);
        logDensity = family.Outcomes switch
        {
            OutcomeKind.Counts => row.Whole(row.Density(point)),
            OutcomeKind.Proportions => row.Whole(row.Density(row.Share(point))),
            _ => graph.Add(row.Whole(row.Density(row.Within(family.Support, point))), LogStretch(point)),
        };
        Variables =
        [
            .. Enumerable
                .Range(0, Node.MostSymbols)
                .Select(number => (Symbol)number)
                .Where(symbol => symbol != Symbol.Point && logDensity.Uses(symbol)),
        ];
    }

    public bool IsSum => family.Outcomes != OutcomeKind.Continuous;

    /// <summary>Those of the row on which the density depends.</summary>
    public Symbol[] Variables { get; }

    /// <summary>log P(above &lt; Y ≤ upTo). A null bound takes in its end of the support.</summary>
    /// <param name="side">The side on which a row must be censored to need it. Null if every row does.</param>
    public Node Between(Node? above, Node? upTo, int? side)
    {
        var (support, nothing) = (family.Support, graph.Constant(double.NaN));
        double lowest = support.IncludesLow ? Math.Ceiling(support.Low) : Math.Floor(support.Low) + 1;
        double highest = support.IncludesHigh ? Math.Floor(support.High) : Math.Ceiling(support.High) - 1;
        var from = above is null ? graph.Constant(IsSum ? lowest - 1 : double.NegativeInfinity) : PointOf(above);
        var to =
            upTo is null && !IsSum ? graph.Constant(double.PositiveInfinity) : PointOf(upTo ?? graph.Constant(highest));
        var mass = graph.Apply(
            Op.Mass,
            [
                side is null ? from : graph.IfEqual(row.Side, side.Value, from, nothing),
                to,
                PointOf(row.Mean),
                upTo is null ? graph.Constant(lowest) : nothing,
                .. Variables.Select(row.Variable),
            ]
        );
        if (!IsSum && above is null && support.IncludesLow)
            mass = WithEnd(mass, support.Low);
        if (!IsSum && upTo is null && support.IncludesHigh)
            mass = WithEnd(mass, support.High);
        return mass;
    }

    /// <summary>The log density, or for a derivative ∂ the ratio ∂f/f.</summary>
    public Node Integrand(int derivative)
    {
        if (derivative == 0)
            return logDensity;
        var (rest, last) = Derivatives.Split(derivative);
        var by = new Differentiator(graph, last);
        if (rest == 0)
            return by.Of(logDensity);
        var ratio = Integrand(rest);
        return graph.Add(by.Of(ratio), graph.Multiply(ratio, by.Of(logDensity)));
    }

    /// <summary>Adds the point mass at a closed end. The integral beside it may be empty.</summary>
    private Node WithEnd(Node logMass, double end)
    {
        var atEnd = row.Whole(row.Density(graph.Constant(end)));
        Node Beside(Node larger, Node smaller) =>
            graph.Add(larger, graph.Apply(Op.Softplus, graph.Subtract(smaller, larger)));
        return graph.IfLess(logMass, atEnd, Beside(atEnd, logMass), Beside(logMass, atEnd));
    }

    private Node PointOf(Node y)
    {
        var support = family.Support;
        if (IsSum || support.IsWholeLine)
            return family.Outcomes == OutcomeKind.Proportions ? graph.Multiply(y, row.Weight) : y;
        var fromLow = double.IsFinite(support.Low) ? graph.Log(graph.Sum(-support.Low, [y], [1])) : row.Zero;
        var toHigh = double.IsFinite(support.High) ? graph.Log(graph.Sum(support.High, [y], [-1])) : row.Zero;
        return graph.Subtract(fromLow, toHigh);
    }

    private Node LogStretch(Node point) =>
        graph.Log(new Differentiator(graph, Symbol.Point).Of(row.Within(family.Support, point)));
}
