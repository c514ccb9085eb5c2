using CondInf.Compiler.Algebra;

namespace CondInf.Compiler.Emit;

/// <summary>The C# of a family with a link: a loop over rows for each method of the kernel.</summary>
internal sealed class KernelEmitter
{
    private readonly CodeTable table = new();
    private readonly Derivation math;
    private readonly Lowering lowering;
    private readonly SourceWriter writer;

    private KernelEmitter(Pairing pairing)
    {
        math = new Derivation(pairing);
        lowering = new Lowering(math.Graph, table, Input);
        writer = new SourceWriter($"The family {pairing.Family.Name} with the link {pairing.Link.Name}.", "Kernel");
    }

    public static string Emit(Pairing pairing) => new KernelEmitter(pairing).Class();

    private string Class()
    {
        var value = math.Value;
        var score = math.Score;
        var curvature = math.Curvature;
        var information = math.Information;
        OverRows("public override void Score", ("value", math.GuardedValue), ("score", score));
        OverRows(
            "public override void Newton",
            ("value", math.GuardedValue),
            ("score", score),
            ("curvature", curvature),
            ("information", information)
        );
        OverRows(
            "public override void Slopes",
            ("curvatureSlope", math.ByEta(curvature)),
            ("informationSlope", math.ByEta(information))
        );
        OverRows(
            "public override void Normaliser",
            ("value", math.Normaliser),
            ("byLogDispersion", math.ByLogDispersion(math.Normaliser)),
            ("byShape", math.ByShape(math.Normaliser))
        );
        OverRows(
            "private static void ByLogDispersion",
            ("value", math.ByLogDispersion(value)),
            ("score", math.ByLogDispersion(score)),
            ("curvature", math.ByLogDispersion(curvature))
        );
        OverRows(
            "private static void ByShape",
            ("value", math.ByShape(value)),
            ("score", math.ByShape(score)),
            ("curvature", math.ByShape(curvature))
        );
        Method(
            "public override void Mean",
            "ReadOnlySpan<double> etas",
            [(Symbol.Eta, "etas")],
            ("mean", math.Mean),
            ("slope", math.ByEta(math.Mean))
        );
        Method("public override void Link", "ReadOnlySpan<double> mus", [(Symbol.Mu, "mus")], ("eta", math.Link));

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
            _ => table.Input(symbol.ToString().ToLowerInvariant(), symbol == Symbol.Weight ? Stage.Weight : Stage.Row),
        };

    private void OverRows(string header, params (string Name, Node Node)[] outputs) =>
        Method(
            header,
            "in KernelRows rows",
            [(Symbol.Y, "rows.Y"), (Symbol.Eta, "rows.Eta"), (Symbol.Weight, "rows.Weight")],
            outputs
        );

    private void Method(
        string header,
        string parameter,
        (Symbol Symbol, string Span)[] columns,
        params (string Name, Node Node)[] outputs
    )
    {
        var results = Array.ConvertAll(outputs, output => lowering.Lower(output.Node));
        var schedule = new Schedule(results, math.Graph.Owner);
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
        foreach (var (name, _) in outputs)
            writer.Line($"{name} = {name}[..count];");
        if (schedule.Needs(Input(Symbol.Lambda)))
            writer.Line("var lambda = Of(rows.Dispersion);");
        if (schedule.Needs(Input(Symbol.Parameter)))
            writer.Line("var shape = Of(rows.Shape);");
        Loop(schedule.Assignments.ToLookup(assignment => assignment.Stage), read.Select(column => column.Name));
        foreach (var (output, result) in outputs.Zip(results))
            writer.Line($"Store({output.Name}, i, {schedule.Text(result)});");
        writer.Close();
        writer.Close();
        writer.Line("");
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
