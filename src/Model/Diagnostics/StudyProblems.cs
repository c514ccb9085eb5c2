namespace CondInf.Model.Diagnostics;

/// <summary>CIM55xx: simulation, studies and the bootstrap.</summary>
internal static class StudyProblems
{
    public static readonly DiagnosticKind NoRows = new(
        "CIM5501",
        Severity.Error,
        "Nothing to simulate on",
        "Simulation needs rows with covariates and clusters. They come from a `design` block, or else from the model's data."
    );

    public static readonly DiagnosticKind NoTruth = new(
        "CIM5502",
        Severity.Error,
        "A true value is missing",
        "Every parameter needs a value, from a `truth` statement or from a fit to the model's data. A fit that did not converge gives none."
    );

    public static readonly DiagnosticKind TruthMismatch = new(
        "CIM5503",
        Severity.Error,
        "The true values do not match the model",
        "A response has a coefficient for each column of its design, where a factor has one for each level but the first. A cluster's Σ has a row for each of its terms, "
            + "ordered by response and then by term. The message lists them."
    );

    public static readonly DiagnosticKind CannotDraw = new(
        "CIM5504",
        Severity.Error,
        "The response cannot be drawn",
        "The model does not say how this response would come about: its weights multiply a log density without making a distribution, or its trials or its censoring are unknown. "
            + "The cluster bootstrap draws no responses, and so takes any model."
    );

    public static readonly DiagnosticKind NoDistribution = new(
        "CIM5505",
        Severity.Error,
        "A drawn row has no distribution",
        "The components gave a row a linear predictor outside the range of the link, or a mean count above 1e12, or the family's density does not sum to one there. "
            + "In a study the replicate counts as failed."
    );

    public static readonly DiagnosticKind LostColumn = new(
        "CIM5506",
        Severity.Error,
        "A replicate lacks a level of a factor",
        "By chance a drawn or resampled table did not have every category, so its coefficients would mean something else. The replicate counts as failed."
    );

    public static readonly DiagnosticKind NotSimulated = new(
        "CIM5507",
        Severity.Error,
        "A fitted response is not simulated",
        "Each response of a model that a study fits must be computed from what the true model draws. Otherwise it would be the same in every replicate."
    );

    public static readonly DiagnosticKind CannotResample = new(
        "CIM5508",
        Severity.Error,
        "The clusters cannot be resampled",
        "The cluster bootstrap draws whole levels of the outermost cluster, so every response must use that cluster and every other cluster must lie within it. "
            + "Crossed clusters have no independent parts to draw."
    );

    public static readonly DiagnosticKind TooLarge = new(
        "CIM5509",
        Severity.Error,
        "The study is too large",
        "The estimates of all replicates are held in memory, for the quantiles and the plots, so their number is bounded."
    );

    public static readonly DiagnosticKind BadResults = new(
        "CIM5510",
        Severity.Error,
        "Stored results cannot be read",
        "Checkpoints, shards and merged results carry a format version at their start and a checksum at their end. One that is cut short, changed or of a newer format is refused."
    );

    public static readonly DiagnosticKind ForeignResults = new(
        "CIM5511",
        Severity.Error,
        "The results are of another study",
        "Stored results carry a fingerprint of the models, the data, the seed, the number of replicates and the build of cimc. Only those with the same fingerprint are joined."
    );

    public static readonly DiagnosticKind IncompleteShards = new(
        "CIM5512",
        Severity.Error,
        "The shards do not make a whole",
        "`cimc merge` needs each of the N shards of one division exactly once, and each of them finished."
    );

    public static readonly DiagnosticKind SlurmRefused = new(
        "CIM5513",
        Severity.Error,
        "The jobs were not submitted",
        "`sbatch` is not on the path, or refused a job. The scripts have been written, and can be submitted by hand."
    );

    public static readonly DiagnosticKind FailedFits = new(
        "CIM5514",
        Severity.Warning,
        "Some fits failed",
        "The figures describe the fits that succeeded. Failures are seldom random, so where they are many, those figures flatter the method."
    );

    public static readonly DiagnosticKind DoubtfulBootstrap = new(
        "CIM5515",
        Severity.Warning,
        "The bootstrap intervals are doubtful",
        "A percentile interval needs several hundred replicates, an estimator with little bias, and an estimate away from the end of its range. The cluster bootstrap also needs many levels: "
            + "with fewer than about 30 its intervals are too short."
    );

    public static readonly DiagnosticKind NotReadBack = new(
        "CIM5516",
        Severity.Warning,
        "The model would not read the drawn column",
        "Drawn values replace the response's own column where the left side can be undone, as `log(y + 1)` can. Any other left side gets a new column, "
            + "and so does a response whose observed values the model also needs as a covariate or in `where`. Fitting the saved data with the same model would not use it."
    );
}
