using System.Globalization;
using CondInf.Model.Diagnostics;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Simulation;

/// <summary>
/// Draws the levels of the outermost cluster with replacement, each with its rows of every response. A level drawn
/// twice becomes two, as do the levels inside it.
/// </summary>
internal sealed class ClusterResampler
{
    private readonly ModelDesign design;
    private readonly int outermost;

    /// <summary>For each response, its observations by their outermost level.</summary>
    private readonly ILookup<int, int>[] observations;

    /// <exception cref="DiagnosticException">No cluster holds all the rows and all the other clusters.</exception>
    public ClusterResampler(ModelDesign design)
    {
        this.design = design;
        if (design.Clusters.FirstOrDefault(cluster => cluster.Relationship is not null) is { } related)
            throw new DiagnosticException(
                StudyProblems.CannotResample.At(
                    null,
                    $"the levels of `{related.Ir.Name}` are related, so the data has no independent parts",
                    "use the parametric bootstrap"
                )
            );
        outermost = Enumerable.Range(0, design.Groupings.Length).FirstOrDefault(HoldsAll, -1);
        if (outermost < 0)
        {
            string cause =
                design.Groupings.Length == 0 ? "the model has no cluster"
                : design.Groupings.Length == 1 ? $"not every response uses the cluster `{design.Clusters[0].Ir.Name}`"
                : $"none of the clusters {Phrases.List([.. design.Groupings.Select(cluster => cluster.Ir.Name)])} is in every response and holds the others";
            throw new DiagnosticException(StudyProblems.CannotResample.At(null, cause, "use the parametric bootstrap"));
        }
        if (design.Correlations.FirstOrDefault(correlation => !HoldsBlocks(correlation)) is { } across)
            throw new DiagnosticException(
                StudyProblems.CannotResample.At(
                    across.Ir.Span,
                    $"`{across.Ir.Text}` ties rows of different levels of `{Outermost.Ir.Name}`",
                    "use the parametric bootstrap"
                )
            );
        observations =
        [
            .. design.Responses.Select(response =>
                LevelsOf(response, outermost)!.Index().ToLookup(row => row.Item, row => row.Index)
            ),
        ];
    }

    public ClusterDesign Outermost => design.Clusters[outermost];

    /// <exception cref="DiagnosticException">Some response has no row left.</exception>
    public ModelDesign Draw(Random random)
    {
        int[] drawn = [.. Outermost.Levels.Select(_ => random.Next(Outermost.Levels.Count))];
        var numbers = design.Clusters.Select(_ => new Dictionary<(int Copy, int Level), int>()).ToArray();
        ResponseDesign Resampled(ResponseDesign response, int r) =>
            Take(
                response,
                [.. drawn.SelectMany((level, copy) => observations[r][level].Select(row => (copy, row)))],
                numbers
            );
        ClusterDesign Relabelled(ClusterDesign cluster, int c)
        {
            string Label((int Copy, int Level) key) =>
                string.Create(CultureInfo.InvariantCulture, $"{cluster.Levels[key.Level]} (draw {key.Copy + 1})");
            return cluster.Smooth is not null
                ? cluster
                : cluster with
                {
                    Levels = [.. numbers[c].OrderBy(level => level.Value).Select(level => Label(level.Key))],
                };
        }

        // Taking the rows numbers the levels, so it comes first.
        ImmutableArray<ResponseDesign> responses = [.. design.Responses.Select(Resampled)];
        var clusters = design.Clusters.Select(Relabelled);
        return design with
        {
            Responses = responses,
            Clusters = [.. clusters],
            Correlations = [.. design.Correlations.Select(correlation => Blocks(correlation, drawn))],
            Warnings = [],
        };
    }

    private int LevelOf(Member member) => LevelsOf(design.Responses[member.Response], outermost)![member.Row];

    private bool HoldsBlocks(CorrelationDesign correlation) =>
        Indices(correlation.Blocks).All(block => correlation.Block(block).Map(LevelOf).Distinct().Count() == 1);

    /// <summary>The blocks of the drawn levels, with their members numbered as <see cref="Take"/> orders them.</summary>
    private CorrelationDesign Blocks(CorrelationDesign correlation, int[] drawn)
    {
        var blocks = Indices(correlation.Blocks).ToLookup(block => LevelOf(correlation.Block(block)[0]));
        int[] taken = new int[design.Responses.Length];
        List<Member> members = [];
        List<int> starts = [0];
        foreach (int level in drawn)
        {
            Dictionary<(int Response, int Row), int> places = [];
            foreach (int r in correlation.Responses)
            {
                foreach (int row in observations[r][level])
                    places[(r, row)] = taken[r]++;
            }
            foreach (int block in blocks[level])
            {
                members.AddRange(
                    correlation.Block(block).Map(member => member with { Row = places[(member.Response, member.Row)] })
                );
                starts.Add(members.Count);
            }
        }
        return starts.Count - 1 < members.Count
            ? correlation with
            {
                Starts = [.. starts],
                Members = [.. members],
            }
            : throw new DiagnosticException(
                StudyProblems.LostColumn.At(
                    correlation.Ir.Span,
                    $"the resampled levels have no pair of residuals for `{correlation.Ir.Text}`",
                    "use the parametric bootstrap"
                )
            );
    }

    private static ResponseDesign Take(
        ResponseDesign response,
        (int Copy, int Row)[] rows,
        Dictionary<(int Copy, int Level), int>[] numbers
    )
    {
        bool lacksCategory =
            response.Thresholds is { } thresholds
            && rows.DistinctBy(taken => response.Y[taken.Row]).Count() <= thresholds.Count;
        if (rows.Length == 0 || lacksCategory)
            throw new DiagnosticException(
                StudyProblems.LostColumn.At(
                    response.Ir.Span,
                    $"the resampled levels have no row {(lacksCategory ? "in some category " : "")}of `{response.Ir.Name}`",
                    "use the parametric bootstrap"
                )
            );
        double[]? Values(double[]? values) =>
            values is null ? null : Array.ConvertAll(rows, taken => values[taken.Row]);
        ImmutableArray<DesignColumn> Columns(ImmutableArray<DesignColumn> columns) =>
            [
                .. DesignColumn.Rearranged(
                    columns,
                    values => Values(values)!,
                    codes => Array.ConvertAll(rows, taken => codes[taken.Row])
                ),
            ];
        int Number(int cluster, (int, int) level) =>
            numbers[cluster].TryAdd(level, numbers[cluster].Count)
                ? numbers[cluster].Count - 1
                : numbers[cluster][level];
        var picked = new RowSet(rows.Length, Array.ConvertAll(rows, taken => taken.Row));
        return response with
        {
            SourceRows = Array.ConvertAll(rows, taken => response.SourceRows[taken.Row]),
            Y = Values(response.Y)!,
            Weights = Values(response.Weights),
            Offset = Values(response.Offset),
            Fixed = Columns(response.Fixed),
            Predictors =
            [
                .. response.Predictors.Select(own =>
                    own with
                    {
                        Fixed = Columns(own.Fixed),
                        Offset = Values(own.Offset),
                    }
                ),
            ],
            Covariates = [.. response.Covariates.Select(values => Values(values)!)],
            Variables = [.. response.Variables.Select(variable => variable.On(picked))],
            Random =
            [
                .. response.Random.Select(own => new RandomDesign(
                    own.Cluster,
                    own.Columns[0].IsPenalised
                        ? new int[rows.Length]
                        : Array.ConvertAll(rows, taken => Number(own.Cluster, (taken.Copy, own.Levels[taken.Row]))),
                    Columns(own.Columns)
                )),
            ],
        };
    }

    private static int[]? LevelsOf(ResponseDesign response, int cluster) =>
        response.Random.FirstOrDefault(random => random.Cluster == cluster)?.Levels;

    private bool HoldsAll(int cluster)
    {
        Dictionary<(int Cluster, int Level), int> parents = [];
        return design.Responses.All(response =>
            LevelsOf(response, cluster) is { } outer
            && response.Random.All(inner =>
                inner.Columns[0].IsPenalised
                || inner
                    .Levels.Index()
                    .All(row =>
                        parents.TryAdd((inner.Cluster, row.Item), outer[row.Index])
                        || parents[(inner.Cluster, row.Item)] == outer[row.Index]
                    )
            )
        );
    }
}
