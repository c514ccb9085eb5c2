using CondInf.Compiler.Algebra;

namespace CondInf.Compiler.Emit;

/// <summary>
/// The sums or integrals behind one method of a kernel. Each range is one call, which finds all the derivatives that
/// the
/// method needs.
/// </summary>
internal sealed class MassWriter(NumericMass numeric, Graph graph, string integrand, IEnumerable<Node> outputs)
{
    private readonly List<Node> masses = Find(outputs);

    private List<int> Columns => field ??= [.. masses.Select(mass => (int)mass.Value).Append(0).Distinct().Order()];

    /// <summary>One mass for each range.</summary>
    private List<Node> Ranges => field ??= [.. masses.DistinctBy(RangeOf)];

    public Code Lower(Node mass, Lowering lowering, CodeTable table)
    {
        string[] holes = [.. mass.Arguments.Select((_, i) => $"{{{i}}}")];
        string range = string.Join(
            ", ",
            holes[..(numeric.IsSum ? NumericMass.FirstVariable : NumericMass.FirstVariable - 1)]
        );
        string row = string.Join(", ", holes[NumericMass.FirstVariable..]);
        int number = Ranges.FindIndex(other => RangeOf(other) == RangeOf(mass));
        var results = table.Make(
            $"Masses.{(numeric.IsSum ? "Sum" : "Integrate")}({integrand}, masses{number}, {range}, [{row}])",
            Precedence.Primary,
            Array.ConvertAll(mass.Arguments, lowering.Lower)
        );
        return table.Make($"{{0}}[{Columns.IndexOf((int)mass.Value)}]", Precedence.Primary, results);
    }

    public void DeclareResults(SourceWriter writer)
    {
        for (int i = 0; i < Ranges.Count; i++)
            writer.Line($"Span<Vector<double>> masses{i} = stackalloc Vector<double>[{Columns.Count}];");
    }

    public void WriteIntegrand(SourceWriter writer)
    {
        if (masses.Count == 0)
            return;
        var table = new CodeTable();
        var lowering = new Lowering(graph, table, symbol =>
            symbol == Symbol.Point
                ? table.Input("point", Stage.Row)
                : table.Input($"Of(row[{Array.IndexOf(numeric.Variables, symbol)}])", Stage.Call)
        );
        var terms = Columns.ConvertAll(column => lowering.Lower(numeric.Integrand(column)));
        var schedule = new Schedule(terms, graph.Owner);
        var stages = schedule.Assignments.ToLookup(assignment => assignment.Stage);

        writer.Open(
            $"private static void {integrand}(ReadOnlySpan<double> row, ReadOnlySpan<double> points, Span<double> terms)"
        );
        writer.Line("int count = points.Length;");
        writer.Declare(stages[Stage.Call]);
        writer.Open("for (int i = 0; i < count; i += Vector<double>.Count)");
        writer.Line("var point = Load(points, i);");
        writer.Declare(stages[Stage.Row]);
        for (int k = 0; k < terms.Count; k++)
            writer.Line($"Store(terms.Slice({k} * count, count), i, {schedule.Text(terms[k])});");
        writer.Close();
        writer.Close();
        writer.Line("");
    }

    private static (Node, Node) RangeOf(Node mass) => (mass.Arguments[0], mass.Arguments[1]);

    private static List<Node> Find(IEnumerable<Node> roots)
    {
        HashSet<Node> seen = [];
        Stack<Node> pending = new(roots);
        while (pending.TryPop(out var node))
        {
            if (seen.Add(node))
                Array.ForEach(node.Arguments, pending.Push);
        }
        return [.. seen.Where(node => node.Op == Op.Mass).OrderBy(node => node.Id)];
    }
}
