using CondInf.Compiler.Algebra;

namespace CondInf.Compiler.Emit;

/// <summary>
/// The C# of a mixture's scale law. It is off the hot path, so it borrows the kernels' functions and uses one lane.
/// </summary>
internal static class ScaleLawEmitter
{
    public static string Emit(ScaleLawDefinition law)
    {
        var graph = new Graph(law.Span);
        var table = new CodeTable();
        var lowering = new Lowering(graph, table, symbol =>
            table.Input(
                symbol == Symbol.Scale ? "Of(scale)" : $"Of(parameters[{symbol - Symbol.Parameter}])",
                Stage.Row
            )
        );
        var writer = new SourceWriter($"The distribution {law.Name}.", "ScaleLaw");

        writer.Line($"public override int AtomCount => {law.Atoms.Length};");
        Method(
            "double LogDensity(double scale, ReadOnlySpan<double> parameters)",
            [("return", law.LogDensity ?? graph.Constant(double.NaN))]
        );
        Method(
            "void Atoms(ReadOnlySpan<double> parameters, Span<double> scales, Span<double> probabilities)",
            [
                .. law.Atoms.SelectMany(
                    (atom, i) => new[] { ($"scales[{i}] =", atom.Scale), ($"probabilities[{i}] =", atom.Probability) }
                ),
            ]
        );
        return writer.Finish();

        Node Variable(Symbol symbol) =>
            graph.Variable(
                symbol,
                symbol == Symbol.Scale ? Ranges.Positive : law.Parameters[symbol - Symbol.Parameter].Range
            );

        void Method(string signature, (string Target, Node Node)[] outputs)
        {
            var results = Array.ConvertAll(outputs, output => lowering.Lower(graph.Substitute(output.Node, Variable)));
            var schedule = new Schedule(results, law.Span);
            writer.Line("");
            writer.Open($"public override {signature}");
            writer.Declare(schedule.Assignments);
            foreach (var (output, result) in outputs.Zip(results))
                writer.Line($"{output.Target} Vector.ToScalar({schedule.Text(result)});");
            writer.Close();
        }
    }
}
