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

    public ExpandedFormula Expand(ExpressionSyntax formula) =>
        new FormulaExpander(expressions, algebra, reporter).Expand(formula);

    public LinkIr Pair(FamilyDefinition family, LinkDefinition link, SourceSpan place)
    {
        string names = $"{family.Name}\n{link.Name}";
        if (links.TryGetValue(names, out var known))
            return known;
        var pairing = Pairings.Join(family, link, place);
        bool isLinearNormal = link.Inverse.Op == Op.Variable && new Derivation(pairing).IsLinearNormal;
        return links[names] = new(link.Name, pairing.Range, isLinearNormal, Need(new KernelUnit(pairing)));
    }

    /// <returns>The unit's key.</returns>
    public string Need(CodeUnit unit)
    {
        if (!Units.Exists(known => known.Key == unit.Key))
            Units.Add(unit);
        return unit.Key;
    }
}
