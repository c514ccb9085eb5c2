using System.Globalization;
using CondInf.Data.Values;

namespace CondInf.Data.Related;

/// <summary>
/// Numbers labels, and finds them again as another column or file spells them: 12 as <c>12.0</c>, and a space as the
/// underscore of a Newick tree.
/// </summary>
internal sealed class LabelIndex
{
    public const int Absent = -1;

    /// <summary>Longer numbers lose digits, and would match their neighbours.</summary>
    private const double MaxExact = 1e15;

    private readonly List<string> labels = [];
    private readonly Dictionary<string, int> exact = [];
    private readonly Dictionary<string, int> loose = [];

    public int Count => labels.Count;

    public string[] Labels => [.. labels];

    public string this[int number] => labels[number];

    public static LabelIndex Of(IEnumerable<string> labels)
    {
        var index = new LabelIndex();
        foreach (string label in labels)
            index.Add(label);
        return index;
    }

    /// <summary>Gives a label the next number, and returns that of an equal one before it, if there is any.</summary>
    public int Add(string label)
    {
        int number = labels.Count;
        labels.Add(label);
        if (!exact.TryAdd(label, number))
            return exact[label];
        string key = Loosely(label);
        loose[key] = loose.ContainsKey(key) ? Absent : number;
        return Absent;
    }

    public int Find(string label) =>
        exact.TryGetValue(label, out int number) ? number : loose.GetValueOrDefault(Loosely(label), Absent);

    private static string Loosely(string label) =>
        ColumnTyping.LabelValue(label) is > -MaxExact and < MaxExact and var value
            ? value.ToString(CultureInfo.InvariantCulture)
            : label.Replace('_', ' ');
}
