namespace CondInf.Compiler.Syntax;

/// <summary>
/// The name at which an editor asks what may be written. The checks that meet it note what they would take, so that no
/// second list is kept.
/// </summary>
internal sealed class Hole(int start)
{
    public int Start => start;

    /// <summary>The names, by what they are: <c>family</c>, <c>option</c>, <c>clause</c> and so on.</summary>
    public OrderedDictionary<string, List<string>> Offers { get; } = [];

    /// <summary>A column or a <c>let</c> may stand here.</summary>
    public bool TakesVariable { get; private set; }

    /// <summary>The first offer of each kind stands.</summary>
    public void Offer(string what, IEnumerable<string> names) => Offers.TryAdd(what, [.. names.Distinct()]);

    public void OfferVariables() => TakesVariable = true;
}
