using CondInf.Compiler.Algebra;

namespace CondInf.Compiler.Emit;

/// <summary>The C# of a kernel: which expression goes into which output of which method.</summary>
internal static class KernelEmitter
{
    public static string Emit(Pairing pairing)
    {
        var math = new Derivation(pairing);
        var writer = new KernelWriter(Title(pairing), math.Graph);
        var (value, score, curvature, information) = (math.Value, math.Score, math.Curvature, math.Information);
        Passes(writer, math.GuardedValue, [score], [curvature], information, math.ByEta);
        Normaliser(writer, math.Normaliser, math.ByLogDispersion, math.ByShape);
        Derivatives(writer, "ByLogDispersion", value, [score], [curvature], math.ByLogDispersion);
        Derivatives(writer, "ByShape", value, [score], [curvature], math.ByShape);
        writer.MeanAndLink(math.Mean, math.ByEta(math.Mean), () => math.Link);
        if (math.Expectation is { } expectation)
            writer.OverRows("public override void Expectation", new Output("mean", expectation));
        return writer.Finish();
    }

    public static string Emit(ResponseForm form)
    {
        var math = new ResponseDerivation(form);
        var writer = new KernelWriter(Title(form), math.Graph, form.Response.InputCount, math.Numeric);
        var (value, scores, curvatures) = (math.Value, math.Scores, math.Curvatures);
        int count = 1 + form.Response.Predictors.Length;
        Node[] ByEach(Node node) => [.. Enumerable.Range(0, count).Select(k => math.ByPredictor(node, k))];

        Passes(writer, math.GuardedValue, scores, curvatures, math.Information, node => math.ByPredictor(node, 0));
        writer.OverRows("public override void Scores", new("value", math.GuardedValue), new("scores", ByEach(value)));
        Normaliser(writer, math.Normaliser, math.ByLogDispersion, math.ByShape);
        if (count > 1)
            writer.OverRows(
                "public override void NormaliserScores",
                new Output("scores", ByEach(math.Normaliser)[1..])
            );
        Derivatives(writer, "ByLogDispersion", value, scores, curvatures, math.ByLogDispersion);
        Derivatives(writer, "ByShape", value, scores, curvatures, math.ByShape);
        foreach (int k in Enumerable.Range(0, count))
            Derivatives(writer, $"ByPredictor{k}", value, scores, curvatures, node => math.ByPredictor(node, k));
        writer.ChoosePredictor(count);
        writer.OverRows("public override void Location", new Output("mean", math.Location));
        writer.OverRows("public override void Expectation", new Output("mean", math.Expectation));
        writer.MeanAndLink(math.Mean, math.ByPredictor(math.Mean, 0), () => math.Link);
        return writer.Finish();
    }

    private static string Title(Pairing pairing) =>
        $"The family {pairing.Family.Name} with the link {pairing.Link.Name}.";

    private static string Title(ResponseForm form)
    {
        var response = form.Response;
        string[] inputs =
        [
            .. response.Predictors.Select(predictor => predictor.Name),
            .. response.IsCensored ? ["the censored side"] : Array.Empty<string>(),
            .. (response.Curve?.Columns ?? []).Select((_, i) => $"column {i + 1} of the curve"),
        ];
        return Title(form.Pairing)
            + (response.Truncation is null ? "" : " It is truncated.")
            + (inputs.Length == 0 ? "" : $" Its inputs are {string.Join(", ", inputs)}.");
    }

    private static void Passes(
        KernelWriter writer,
        Node value,
        Node[] scores,
        Node[] curvatures,
        Node information,
        Converter<Node, Node> byEta
    )
    {
        writer.OverRows("public override void Score", new("value", value), new("score", scores));
        writer.OverRows(
            "public override void Newton",
            new("value", value),
            new("score", scores),
            new("curvature", curvatures),
            new("information", information)
        );
        writer.OverRows(
            "public override void Slopes",
            new("curvatureSlope", Array.ConvertAll(curvatures, byEta)),
            new("informationSlope", byEta(information))
        );
    }

    private static void Normaliser(
        KernelWriter writer,
        Node normaliser,
        Converter<Node, Node> byLogDispersion,
        Converter<Node, Node> byShape
    ) =>
        writer.OverRows(
            "public override void Normaliser",
            new("value", normaliser),
            new("byLogDispersion", byLogDispersion(normaliser)),
            new("byShape", byShape(normaliser))
        );

    private static void Derivatives(
        KernelWriter writer,
        string name,
        Node value,
        Node[] scores,
        Node[] curvatures,
        Converter<Node, Node> by
    ) =>
        writer.OverRows(
            $"private static void {name}",
            new("value", by(value)),
            new("score", Array.ConvertAll(scores, by)),
            new("curvature", Array.ConvertAll(curvatures, by))
        );
}
