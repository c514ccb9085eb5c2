using CondInf.Lsp.Files;
using CondInf.Lsp.Names;
using static CondInf.Lsp.Features.Markdown;

namespace CondInf.Lsp.Features;

/// <summary>What a hover says of a column, a cluster and a formula.</summary>
/// <param name="facts">Null until the rows of this version have been checked.</param>
internal sealed class DataText(DocumentAnalysis analysis, DataSource? data, DesignFacts? facts)
{
    private const int MaxSizes = 12,
        MaxColumns = 60;

    private ModelIr Model => analysis.Model.PartialIr;

    public string? Column(string name)
    {
        if (data?.Column(name) is not var (column, levels))
            return null;
        bool hasRange = column.Levels.IsEmpty && column.Distinct > 0;
        bool isCategorical =
            !hasRange || column.Distinct <= MaxSizes || Model.Factors.Any(factor => factor.Name == name);
        return Paragraphs(
            $"**column** {Code(column.Name)}: {column.Type}",
            Bullets(
                hasRange ? $"range: {column.Values}" : null,
                isCategorical && !levels.IsEmpty
                    ? $"{Phrases.Count(column.Distinct, "level")}: {Codes(levels, column.Distinct)}"
                    : Phrases.Count(column.Distinct, "distinct value"),
                $"missing: {Phrases.Count(column.Missing)} of {Phrases.Count(data.RowCount, "row")}",
                column.Doubt is { } doubt ? Plain(doubt.Message) : null
            )
        );
    }

    /// <summary>
    /// The cluster that a key ends. Where it ends several, as in <c>b</c> and <c>a:b</c>, the one with the keys written
    /// here.
    /// </summary>
    public string? Cluster(Occurrence key)
    {
        var written = KeysUpTo(key);
        var cluster = Model
            .Clusters.Where(candidate => candidate.Keys.Any(own => own.Name == key.Name))
            .OrderBy(candidate =>
                (candidate.Keys[^1].Name != key.Name, candidate.Name != written, candidate.Keys.Length)
            )
            .FirstOrDefault();
        if (cluster is null)
            return null;
        string law =
            $"{Code(cluster.Mixture?.Name ?? "normal")} components, with {cluster.Covariance.Kind.ToString().ToLowerInvariant()} covariance"
            + (cluster.Covariance.SharesVariance ? " and one variance" : "")
            + (
                cluster.Covariance.Kind == CovarianceKind.Graph
                    ? $": {Codes([.. cluster.Covariance.Edges.Select(edge => $"{edge.First.Response} -- {edge.Second.Response}")])}"
                    : ""
            );
        if (facts?.Clusters.FirstOrDefault(known => known.Name == cluster.Name) is not { Sizes: [_, ..] sizes } found)
            return Paragraphs(
                $"**cluster** {Code(cluster.Name)}",
                Bullets(
                    cluster.Keys.Length > 1
                        ? $"a level for each {Codes([.. cluster.Keys.Select(own => own.Name)])}"
                        : null,
                    law
                )
            );

        int[] rows = [.. sizes.Select(level => level.Rows).Order()];
        string spread =
            rows[0] == rows[^1]
                ? $"{Phrases.Count(rows[0], "row")} each"
                : $"{Phrases.Count(rows[0])} to {Phrases.Count(rows[^1], "row")}, median {Deparser.Number((rows[(rows.Length - 1) / 2] + (double)rows[rows.Length / 2]) / 2)}";
        string listed = string.Join(
            ", ",
            sizes.Take(MaxSizes).Select(level => $"{Code(level.Label)} ({Phrases.Count(level.Rows)})")
        );
        var relations = found
            .Relations.GroupBy(relation => relation.Kind, relation => relation.Other)
            .OrderBy(group => group.Key)
            .Select(group => $"{Wording(group.Key)} {Codes([.. group])}");
        return Paragraphs(
            $"**cluster** {Code(cluster.Name)}: {Phrases.Count(rows.Length, "level")} of {spread}",
            Bullets([
                .. relations,
                $"levels: {listed}{(rows.Length > MaxSizes ? $" and {Phrases.Count(rows.Length - MaxSizes)} more" : "")}",
                law,
            ]),
            facts.Responses.IsEmpty ? "Counted over all rows of the file, since the model has errors." : null
        );
    }

    /// <summary>The columns of X and Z; without the data, the terms.</summary>
    public string? Formula(ResponseSyntax statement)
    {
        if (Model.Responses.FirstOrDefault(candidate => candidate.Span == statement.Left.Span) is not { } response)
            return null;
        string head =
            $"**response** {Code(response.Name)}"
            + (
                response.Link.KernelKey.Length > 0
                    ? $": {Code(response.Family.Name)} with the link {Code(response.Link.Name)}"
                    : ""
            )
            + (response.Curve is { } curve ? $". Its mean is a curve, and η is {Code(curve.Name)}." : "");
        string? offsets = response.Offsets.IsEmpty
            ? null
            : $"offset: {Codes([.. response.Offsets.Select(offset => offset.Span.Text)])}";
        if (facts?.Responses.FirstOrDefault(known => known.Name == response.Name) is not { } found)
        {
            return Paragraphs(
                head,
                Bullets([
                    $"fixed terms: {Terms(response.Fixed)}",
                    offsets,
                    .. RandomTerms(response, predictor: 0),
                    .. FurtherFormulas(response),
                ])
            );
        }
        return Paragraphs(
            head,
            Bullets([
                found.Fixed.IsEmpty
                    ? "no fixed columns"
                    : $"{Phrases.Count(found.Fixed.Length, "fixed column")}: {Codes(found.Fixed, most: MaxColumns)}",
                offsets,
                .. found.Random.Select(random =>
                    $"random on {Code(random.Cluster)}: {Codes(random.Columns, most: MaxColumns)}"
                ),
                .. FurtherFormulas(response),
                Phrases.Count(found.Observations, "observation")
                    + (found.Dropped > 0 ? $"; {Phrases.Count(found.Dropped, "row")} left out" : ""),
            ])
        );
    }

    private IEnumerable<string> RandomTerms(ResponseIr response, int predictor) =>
        response
            .Random.Where(term => term.Predictor == predictor)
            .Select(term => $"random terms on {Code(Model.Clusters[term.Cluster].Name)}: {Terms(term.Formula)}");

    private IEnumerable<string> FurtherFormulas(ResponseIr response) =>
        response
            .Predictors.Index()
            .Where(entry => !entry.Item.IsThreshold)
            .Select(entry =>
                string.Join(
                    "; ",
                    [$"{Code(entry.Item.Name)}: {Terms(entry.Item.Fixed)}", .. RandomTerms(response, entry.Index + 1)]
                )
            );

    private string KeysUpTo(Occurrence key)
    {
        string keys = key.Name;
        var tokens = analysis.Tokens.TakeWhile(token => token.StartIndex < key.Span.Start).ToList();
        for (int at = tokens.Count - 1; at > 0 && tokens[at].Type is CimLexer.COLON or CimLexer.SLASH; at -= 2)
            keys = $"{tokens[at - 1].Text.Trim('`')}:{keys}";
        return keys;
    }

    private static string Terms(FormulaIr formula) =>
        formula is { HasIntercept: false, Terms.IsEmpty: true }
            ? "none"
            : Codes(
                [
                    .. formula.HasIntercept ? ["(Intercept)"] : Array.Empty<string>(),
                    .. formula.Terms.Select(term => term.Label),
                ],
                most: MaxColumns
            );

    private static string Wording(Relation relation) =>
        relation switch
        {
            Relation.NestedIn => "nested in",
            Relation.Holds => "holds the nested",
            Relation.SameAs => "groups the rows just as",
            _ => "crossed with",
        };
}
