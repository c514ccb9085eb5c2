using CondInf.Compiler.Algebra;
using CondInf.Compiler.Emit;
using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>What the statements of one model share while they are checked.</summary>
internal sealed class Scope(Reporter reporter, Library library, ExpressionChecker expressions, Clusters clusters)
{
    private readonly TermAlgebra algebra = new();
    private readonly Dictionary<string, LinkIr> links = [];

    public Reporter Reporter => reporter;

    public Library Library => library;

    public ExpressionChecker Expressions => expressions;

    public Clusters Clusters => clusters;

    public TermStructures Structures { get; } = new(clusters, reporter);

    /// <summary>The code that the model needs, each unit once.</summary>
    public List<CodeUnit> Units { get; } = [];

    public ExpandedFormula Expand(ExpressionSyntax formula, bool takesSmooths = false) =>
        new FormulaExpander(expressions, algebra, reporter) { TakesSmooths = takesSmooths }.Expand(formula);

    /// <summary>The response with its kernel. A plain one shares that of its family and link.</summary>
    public ResponseIr WithKernel(ResponseForm form)
    {
        var (pairing, response) = (form.Pairing, form.Response);
        if (response.IsPlain && form.Constants.IsEmpty)
            return response with { Link = Pair(pairing) };

        // A user's declarations are checked through their plain kernel.
        bool isOrdinal = response.Family.Outcomes == OutcomeKind.Categories;
        if (!isOrdinal && !(pairing.Family.IsBuiltIn && pairing.Link.IsBuiltIn))
            Pair(pairing);
        if (form.HasOwnDistribution && form.Tails() is var (declared, numeric))
        {
            Need(new ResponseUnit(declared));
            Need(new ResponseUnit(numeric));
        }
        var range = form.Curve is null ? pairing.Range : Ranges.Real;
        response = response with { Link = new(pairing.Link.Name, range, IsLinearNormal: false, KernelKey: "") };
        string key = Need(new ResponseUnit(form with { Response = response }));
        return response with
        {
            Link = response.Link with { KernelKey = key },
            IsWeightedNormal =
                response is { Predictors: [{ Role: PredictorRole.Dispersion }], RandomPredictors: [0] }
                && response is { IsCensored: false, Truncation: null, Curve: null }
                && form.Family.Parameters.Length <= 1
                && IsLinearNormal(pairing),
        };
    }

    /// <returns>The unit's key.</returns>
    public string Need(CodeUnit unit)
    {
        if (!Units.Exists(known => known.Key == unit.Key))
            Units.Add(unit);
        return unit.Key;
    }

    private static bool IsLinearNormal(Pairing pairing) =>
        pairing.Link.Inverse.Op == Op.Variable && new Derivation(pairing).IsLinearNormal;

    private LinkIr Pair(Pairing pairing)
    {
        var unit = new KernelUnit(pairing);
        if (!links.TryGetValue(unit.Key, out var link))
            links[unit.Key] = link = new(pairing.Link.Name, pairing.Range, IsLinearNormal(pairing), Need(unit));
        return link;
    }
}
