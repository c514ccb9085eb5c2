namespace CondInf;

/// <summary>Whom a prediction is for, as <c>cimc predict --for</c> has it.</summary>
public enum PredictFor
{
    /// <summary>The levels that each row names. One that the fit has not seen is new.</summary>
    Known,

    /// <summary>New levels: components of zero, with their spread in the intervals.</summary>
    New,

    /// <summary>Levels whose components are zero.</summary>
    Typical,

    /// <summary>The mean over all levels.</summary>
    Average,
}

/// <summary>What to predict.</summary>
public sealed record PredictOptions
{
    /// <summary>Whom for.</summary>
    public PredictFor Target { get; init; }

    /// <summary>One response alone; all if null.</summary>
    public string? Response { get; init; }

    /// <summary>Also gives the range that holds a new observation 95% of the time.</summary>
    public bool PredictionIntervals { get; init; }
}

/// <summary>An adjustment for multiplicity.</summary>
public enum AdjustBy
{
    /// <summary>Tukey's, for all pairs.</summary>
    Tukey,

    /// <summary>Holm's tests, with Bonferroni's intervals.</summary>
    Holm,

    /// <summary>Bonferroni's.</summary>
    Bonferroni,

    /// <summary>No adjustment.</summary>
    None,
}

/// <summary>Which marginal means to give, as the options of <c>cimc means</c> have it.</summary>
public sealed record MeansOptions
{
    /// <summary>The means are compared within each combination of these variables.</summary>
    public IReadOnlyList<string> By { get; init; } = [];

    /// <summary>Values of variables, in place of a mean or of all the levels.</summary>
    public IEnumerable<KeyValuePair<string, string[]>> At { get; init; } = [];

    /// <summary>Of the contrasts.</summary>
    public AdjustBy Adjust { get; init; }

    /// <summary>A part of the response to compare in place of its mean, such as <c>mu</c>.</summary>
    public string? Part { get; init; }

    /// <summary>One response alone; all that have the variables if null.</summary>
    public string? Response { get; init; }
}

/// <summary>The criterion that selects the edges of a latent graph.</summary>
public enum SelectBy
{
    /// <summary>Schwarz's.</summary>
    Bic,

    /// <summary>The extended BIC, which keeps fewer edges.</summary>
    Ebic,
}

/// <summary>Which data sets to draw. Each depends on the seed and its own number alone.</summary>
public sealed record SimulationOptions
{
    /// <summary>If null, that of the model's study, or 1.</summary>
    public int? Seed { get; init; }

    /// <summary>How many.</summary>
    public int Replicates { get; init; } = 1;

    /// <summary>The number of the first.</summary>
    public int First { get; init; } = 1;

    /// <summary>The point of a study's grid, from one. It is needed if there are several.</summary>
    public int? Scenario { get; init; }
}

/// <summary>The forms of an answer, as <c>--format</c> names them. Not every answer has each.</summary>
public enum AnswerFormat
{
    /// <summary>For people. Its layout may change.</summary>
    Text,

    /// <summary>For programs.</summary>
    Json,

    /// <summary>Tables for a manuscript.</summary>
    Markdown,

    /// <summary>Tables for a manuscript.</summary>
    Latex,

    /// <summary>The first table alone, without the warnings.</summary>
    Csv,

    /// <summary>A report's page.</summary>
    Html,

    /// <summary>A graph's picture.</summary>
    Svg,

    /// <summary>A graph for Graphviz.</summary>
    Dot,
}
