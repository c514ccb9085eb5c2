using CondInf.Compiler.Algebra;

namespace CondInf.Compiler.Emit;

/// <summary>A span that a method of a kernel fills, with an expression for each of its columns.</summary>
internal sealed record Output(string Name, params Node[] Columns);

/// <summary>Writes the class of a kernel: a loop over rows for each method.</summary>
internal sealed class KernelWriter
{
    private readonly CodeTable table = new();
    private readonly Graph graph;
    private readonly NumericMass? numeric;
    private readonly Lowering lowering;
    private readonly SourceWriter writer;
    private readonly (Symbol Symbol, string Span)[] rowColumns;

    /// <param name="inputs">How many further inputs a row has.</param>
    public KernelWriter(string title, Graph graph, int inputs = 0, NumericMass? numeric = null)
    {
        (this.graph, this.numeric) = (graph, numeric);
        lowering = new Lowering(graph, table, Input);
        writer = new SourceWriter(title, "Kernel");
        rowColumns =
        [
            (Symbol.Y, "rows.Y"),
            (Symbol.Eta, "rows.Eta"),
            (Symbol.Weight, "rows.Weight"),
            .. Enumerable.Range(0, inputs).Select(k => (Symbol.Input + k, $"rows.Input({k})")),
        ];
    }

    public void OverRows(string header, params Output[] outputs) =>
        Method(header, "in KernelRows rows", rowColumns, outputs);

    public void MeanAndLink(Node mean, Node slope, Func<Node> link)
    {
        Method(
            "public override void Mean",
            "ReadOnlySpan<double> etas",
            [(Symbol.Eta, "etas")],
            [new("mean", mean), new("slope", slope)]
        );
        Method("public override void Link", "ReadOnlySpan<double> mus", [(Symbol.Mu, "mus")], [new("eta", link())]);
    }

    /// <summary>
    /// Hands <c>ByPredictor</c> on to the methods <c>ByPredictor0</c>, <c>ByPredictor1</c> and so on.
    /// </summary>
    public void ChoosePredictor(int count)
    {
        writer.Open(
            "public override void ByPredictor(in KernelRows rows, int predictor, Span<double> value, Span<double> score, Span<double> curvature)"
        );
        writer.Open("switch (predictor)");
        for (int k = 0; k < count; k++)
            writer.Line($"case {k}: ByPredictor{k}(rows, value, score, curvature); break;");
        writer.Line("default: throw new ArgumentOutOfRangeException(nameof(predictor));");
        writer.Close();
        writer.Close();
        writer.Line("");
    }

    /// <summary>Hands <c>Sensitivity</c> on to the methods <c>ByShape</c> and <c>ByLogDispersion</c>.</summary>
    public string Finish()
    {
        writer.Open(
            "public override void Sensitivity(in KernelRows rows, Nuisance parameter, Span<double> value, Span<double> score, Span<double> curvature)"
        );
        writer.Line("if (parameter == Nuisance.Shape) ByShape(rows, value, score, curvature);");
        writer.Line("else ByLogDispersion(rows, value, score, curvature);");
        writer.Close();
        return writer.Finish();
    }

    private Code Input(Symbol symbol) =>
        symbol switch
        {
            Symbol.Lambda => table.Input("lambda", Stage.Call),
            Symbol.Parameter => table.Input("shape", Stage.Call),
            >= Symbol.Input => table.Input($"input{symbol - Symbol.Input}", Stage.Row),
            _ => table.Input(symbol.ToString().ToLowerInvariant(), symbol == Symbol.Weight ? Stage.Weight : Stage.Row),
        };

    private void Method(string header, string parameter, (Symbol Symbol, string Span)[] columns, Output[] outputs)
    {
        Node[] nodes = [.. outputs.SelectMany(output => output.Columns)];
        var masses = numeric is null
            ? null
            : new MassWriter(numeric, graph, $"{header.Split(' ')[^1]}Integrand", nodes);
        var results = Array.ConvertAll(nodes, (masses is null ? lowering : new(graph, table, Input, masses)).Lower);
        var schedule = new Schedule(results, graph.Owner);
        var read = columns
            .Where(column => schedule.Needs(Input(column.Symbol)))
            .Select(column => (Name: Input(column.Symbol).Template, column.Span))
            .ToList();

        writer.Open(
            $"{header}({parameter}, {string.Join(", ", outputs.Select(output => $"Span<double> {output.Name}"))})"
        );
        writer.Line($"int count = {columns[0].Span}.Length;");
        foreach (var (name, span) in read)
            writer.Line($"var {name}Column = {span}[..count];");
        List<string> written = [.. outputs.SelectMany(Slices)];
        if (schedule.Needs(Input(Symbol.Lambda)))
            writer.Line("var lambda = Of(rows.Dispersion);");
        if (schedule.Needs(Input(Symbol.Parameter)))
            writer.Line("var shape = Of(rows.Shape);");
        masses?.DeclareResults(writer);
        Loop(schedule.Assignments.ToLookup(assignment => assignment.Stage), read.Select(column => column.Name));
        foreach (var (name, result) in written.Zip(results))
            writer.Line($"Store({name}, i, {schedule.Text(result)});");
        writer.Close();
        writer.Close();
        writer.Line("");
        masses?.WriteIntegrand(writer);
    }

    /// <summary>Cuts an output into its columns, and gives their names.</summary>
    private string[] Slices(Output output)
    {
        if (output.Columns.Length == 1)
        {
            writer.Line($"{output.Name} = {output.Name}[..count];");
            return [output.Name];
        }
        var names = new string[output.Columns.Length];
        for (int k = 0; k < names.Length; k++)
        {
            names[k] = $"{output.Name}{k}";
            writer.Line($"var {names[k]} = {output.Name}.Slice({k} * rows.Stride, count);");
        }
        return names;
    }

    /// <summary>
    /// Opens the loop. Weights are mostly all equal, so functions of the weight alone are kept until it changes.
    /// </summary>
    private void Loop(ILookup<Stage, Assignment> stages, IEnumerable<string> columns)
    {
        bool remembers = stages[Stage.Weight].Any(assignment => assignment.IsCall);
        writer.Declare(stages[Stage.Call]);
        var kept = stages[Stage.Weight].Where(assignment => !assignment.IsTuple).ToList();
        if (remembers)
            writer.Line(
                $"Vector<double> lastWeight = Of(double.NaN), {string.Join(", ", kept.Select(assignment => $"{assignment.Name} = default"))};"
            );

        writer.Open("for (int i = 0; i < count; i += Vector<double>.Count)");
        foreach (string name in columns)
            writer.Line($"var {name} = Load({name}Column, i);");
        if (remembers)
        {
            writer.Open("if (weight != lastWeight)");
            writer.Line("lastWeight = weight;");
            foreach (var assignment in stages[Stage.Weight])
                writer.Line($"{(assignment.IsTuple ? "var " : "")}{assignment.Name} = {assignment.Expression};");
            writer.Close();
        }
        else
        {
            writer.Declare(stages[Stage.Weight]);
        }
        writer.Declare(stages[Stage.Row]);
    }
}
