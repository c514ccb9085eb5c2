using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Model.Diagnostics;

/// <summary>What a reader must know before trusting a fit.</summary>
internal static class FitWarnings
{
    public static readonly DiagnosticKind NotConvergedKind = Warning(
        "CIM4101",
        "The fit did not converge",
        "The search stopped more than a hundredth of a standard error from a maximum. The numbers are those of its last step, and must not be reported."
    );

    public static readonly DiagnosticKind AliasedColumnsKind = Warning(
        "CIM4102",
        "Columns were dropped",
        "A column is a combination of earlier ones, as when two factors are confounded or a cell of an interaction is empty. It has no estimate, and the others absorb its effect."
    );

    public static readonly DiagnosticKind SeparatedLevelsKind = Warning(
        "CIM4103",
        "Some levels are separated",
        "A level with only zeros, only successes or only failures, or one that its own slope predicts perfectly, has an infinite effect. The conditional method gives it a finite one with Jeffreys' penalty. A few such levels do little harm."
    );

    public static readonly DiagnosticKind UnidentifiedSlopesKind = Warning(
        "CIM4104",
        "Some levels cannot identify their slopes",
        "A level has too few rows, or a covariate that does not vary, to give each of its terms an estimate of its own. What it does identify still counts, and it still gets a shrunken prediction."
    );

    public static readonly DiagnosticKind DisconnectedClustersKind = Warning(
        "CIM4105",
        "Crossed clusters fall into separate parts",
        "No chain of shared levels links one part to another. The levels' own rows cannot say which cluster a difference between parts belongs to. The unshrunken effects share it out by their sum of squares; the variances and standard errors allow for it."
    );

    public static readonly DiagnosticKind TooLittleInformationKind = Warning(
        "CIM4106",
        "The levels hold too little information for the conditional method",
        "The method takes each level's estimated effect to be normal, which needs enough events or rows in each. With few, variances of counts and proportions come out too small, down to zero, and coefficients are biased. More levels do not cure this."
    );

    public static readonly DiagnosticKind LostPrecisionKind = Warning(
        "CIM4107",
        "The conditional estimate is imprecise",
        "The conditional method estimates a coefficient from differences within levels, or gives all levels the same weight. That is robust, but wasteful if the covariate hardly varies within levels or their sizes differ greatly. The standard error is right, and larger than it need be."
    );

    public static readonly DiagnosticKind SingularCovarianceKind = Warning(
        "CIM4108",
        "The covariance is singular",
        "The estimate lies on the boundary: a variance is zero, or some components determine another. This is a result, not a failure. The data gives no sign of variation in that direction, and Wald intervals do not exist there."
    );

    public static readonly DiagnosticKind UndeterminedKind = Warning(
        "CIM4109",
        "The data does not determine the covariance",
        "Many values fit equally well, as when two clusters group the rows in the same way, or no level has rows in both of two responses. The number shown is one of them, and has no interval."
    );

    public static readonly DiagnosticKind AtLimitKind = Warning(
        "CIM4110",
        "A parameter is at the end of its range",
        "The fit improves all the way to the end of the parameter's range, so the value shown stands for that limit and has no interval. A negative binomial with infinite theta is a Poisson, and a Student t with infinite df is a normal."
    );

    public static readonly DiagnosticKind RoughApproximationKind = Warning(
        "CIM4111",
        "The approximation is rough for levels this sparse",
        "`pql` and `laplace` take each level's posterior to be normal. With few events in a level, or near the end of a link's range, it is skewed, and variances are biased. With a very large variance it has a step, which quadrature can miss at any number of nodes."
    );

    public static readonly DiagnosticKind NodesExhaustedKind = Warning(
        "CIM4112",
        "The quadrature has not settled",
        "Nodes are added until the estimates stop moving. The rule reached the largest size that is tried unasked before they did."
    );

    public static readonly DiagnosticKind ConfoundedKind = Warning(
        "CIM4113",
        "The components correlate with the covariates",
        "A score test finds that a covariate's effect between levels differs from its effect within them. Methods that pool the levels assume that it does not, and give a mixture of the two effects."
    );

    public static readonly DiagnosticKind NearHalfTurnKind = Warning(
        "CIM4114",
        "The angles point near the end of the link's range",
        "The `tan_half` link gives means strictly between minus and plus a half turn. Two directions just either side of the half turn are then infinitely far apart, and the coefficients and variances describe that gap."
    );

    public static readonly DiagnosticKind TwinClustersKind = Warning(
        "CIM4115",
        "Two clusters are the same grouping",
        "Responses are tied together only through a cluster that they share by name. `(1 | a/b)` makes the cluster `a:b`, which is not `b` even where their levels coincide, so the components on the two are taken to be independent."
    );

    public static readonly DiagnosticKind RoundingKind = Warning(
        "CIM4116",
        "Rounding error affects the fit",
        "The levels differ at least fifty thousand times more than their own estimates are uncertain. The equations then lose most of their digits, and the variances, their intervals and the standard errors may be wrong."
    );

    public static Diagnostic TwinClusters(ClusterIr first, ClusterIr second) =>
        TwinClustersKind.At(
            second.Span,
            $"`{first.Name}` and `{second.Name}` group the rows in the same way, but are fitted as independent clusters",
            "write the cluster in the same way in every response, to estimate their correlation"
        );

    public static Diagnostic Rounding(ClusterIr cluster, string term, double ratio) =>
        RoundingKind.At(
            cluster.Span,
            $"`{term}` varies {Rough(ratio)} times more between the levels of `{cluster.Name}` than it is uncertain within one, so rounding may spoil its variance and the standard errors",
            "the levels' effects are as good as known: analyse the levels' means, or take the cluster as a fixed factor"
        );

    public static Diagnostic NearHalfTurn(ResponseIr response, double direction) =>
        NearHalfTurnKind.At(
            response.Span,
            $"the mean direction of `{response.Name}` is {Rough(response.InDegrees ? double.RadiansToDegrees(direction) : direction)}, near the half turn that the `{response.Link.Name}` link cannot pass",
            "subtract that direction in a `let`, or use `link identity`"
        );

    public static Diagnostic NotConverged(MethodIr method, string parameter, bool isComponent) =>
        NotConvergedKind.At(
            null,
            $"`{method.Kind.Name()}` did not converge: {parameter} was still moving, probably because "
                + (
                    isComponent
                        ? "the levels are too few or too small to determine it"
                        : "it is infinite or lies at the edge of the link's range"
                ),
            isComponent
                ? "remove that term, or restrict the covariance"
                : "remove that term, or use the family's default link"
        );

    public static Diagnostic NoRoot(ResponseIr response) =>
        NotConvergedKind.At(
            response.Span,
            $"the coefficients and level effects of `{response.Name}` did not converge, probably because "
                + (
                    response.Family.Outcomes == OutcomeKind.Angles
                        ? "a level's mean is near a half turn, where the link is infinite"
                        : "the levels have too few rows for effects of their own"
                ),
            response.Family.Outcomes == OutcomeKind.Angles
                ? "measure the angles from their mean direction"
                : "use `method auto`"
        );

    public static Diagnostic PqlUnsettled(int rounds) =>
        NotConvergedKind.At(
            null,
            $"`pql` did not converge: its predictions were still moving after {rounds} linearisations, probably because the levels are sparse",
            "use `method auto`"
        );

    public static Diagnostic AliasedColumns(ResponseIr response, string[] columns) =>
        AliasedColumnsKind.At(
            response.Span,
            $"in `{response.Name}`, earlier columns determine {List(columns)}, which {(columns.Length == 1 ? "was" : "were")} dropped",
            "remove the redundant term, or read the other coefficients as including its effect"
        );

    public static Diagnostic SeparatedLevels(ResponseIr response, ClusterIr cluster, string[] levels, int all) =>
        SeparatedLevelsKind.At(
            response.Span,
            $"{Count(levels.Length)} of the {Count(all)} levels of `{cluster.Name}` predict{(levels.Length == 1 ? "s" : "")} `{response.Name}` perfectly, and got Jeffreys' penalty: {List(levels)}",
            "if they are more than a few, use `method auto`"
        );

    public static Diagnostic UnidentifiedSlopes(ResponseIr response, ClusterIr cluster, string[] levels, int all) =>
        UnidentifiedSlopesKind.At(
            response.Span,
            $"in `{response.Name}`, {Count(levels.Length)} of the {Count(all)} levels of `{cluster.Name}` cannot identify all their own terms: {List(levels)}",
            "use the shrunken predictions for these levels; the other results allow for it"
        );

    public static Diagnostic DisconnectedClusters(ResponseIr response, ClusterIr first, ClusterIr second, int parts) =>
        DisconnectedClustersKind.At(
            response.Span,
            $"in `{response.Name}`, `{first.Name}` and `{second.Name}` cross only within {Count(parts)} separate parts",
            "compare unshrunken effects within a part only; if the parts are sites or years, add them as a cluster"
        );

    /// <param name="deviations">
    /// Negative if the standard deviations are too small, zero if they may err either way, null if they are sound.
    /// </param>
    public static Diagnostic TooLittleInformation(
        ResponseIr response,
        int? deviations,
        (string Term, double Bias)[] biases
    ) =>
        TooLittleInformationKind.At(
            response.Span,
            $"the levels hold too little information on `{response.Name}` for the conditional method: "
                + Join([
                    .. deviations is null
                        ? []
                        : new[]
                        {
                            deviations < 0
                                ? "its standard deviations are likely too small"
                                : "its standard deviations may be off by several percent or more",
                        },
                    .. Array.ConvertAll(biases[..Math.Min(3, biases.Length)], bias =>
                        $"`{bias.Term}` is too {(bias.Bias < 0 ? "low" : "high")} by about {Rough(Math.Abs(bias.Bias))} standard errors"
                    ),
                ]),
            "use `method auto`, which turns to the likelihood where it can"
        );

    public static Diagnostic LostPrecision(ResponseIr response, string[] terms, double ratio) =>
        LostPrecisionKind.At(
            response.Span,
            $"in `{response.Name}`, the standard error of {List(terms)} is up to {Rough(ratio)} times what pooling the levels would give",
            "use `method auto`, unless the components may correlate with the covariates; `cimc compare` tests that"
        );

    public static Diagnostic SingularCovariance(ClusterIr cluster, int rank, int terms, string[] zeros) =>
        SingularCovarianceKind.At(
            cluster.Span,
            zeros.Length == terms - rank
                ? $"the variance of {List(zeros)} in `{cluster.Name}` is estimated as zero"
                : $"the covariance of `{cluster.Name}` is singular: its {terms} terms vary in only {Count(rank, "direction")}",
            "this is a result, not a failure; consider fewer random terms or a restricted covariance"
        );

    public static Diagnostic Undetermined(ClusterIr cluster, IReadOnlyList<string> entries) =>
        UndeterminedKind.At(
            cluster.Span,
            $"the data does not determine {Join(entries)} in `{cluster.Name}`",
            "do not report it; remove the term, or restrict the covariance"
        );

    public static Diagnostic ShapeAtLimit(ResponseIr response, double limit) =>
        AtLimitKind.At(
            response.Span,
            $"`{response.Family.Shape!.Name}` of `{response.Name}` runs to {Rough(limit)}, the end of its range",
            "use the simpler family that this limit stands for"
        );

    public static Diagnostic DispersionAtLimit(ResponseIr response, double limit) =>
        AtLimitKind.At(
            response.Span,
            $"the dispersion of `{response.Name}` runs to {Rough(limit)}, the end of its range",
            limit == 0
                ? "the counts vary no more than this family's least: try `family poisson`, or `com_poisson` for less"
                : "the counts vary more than this family allows: try `family negative_binomial`"
        );

    public static Diagnostic MixtureAtLimit(ClusterIr cluster, string parameter, double limit) =>
        AtLimitKind.At(
            cluster.Span,
            $"`{parameter}` of `{cluster.Name}` runs to {Rough(limit)}, the end of its range",
            "give it a value, or try another distribution for the components"
        );

    public static Diagnostic RoughApproximation(
        ResponseIr response,
        ClusterIr cluster,
        MethodKind method,
        double information,
        bool hasQuadrature
    ) =>
        RoughApproximationKind.At(
            response.Span,
            $"a level of `{cluster.Name}` holds little information on `{response.Name}` ({Rough(information)} on average), so `{method.Name()}` "
                + (
                    method == MethodKind.Pql
                        ? "makes its variance and coefficients too small"
                        : "may misjudge its variance by a tenth or more"
                ),
            hasQuadrature ? "use `method quadrature`" : "use `method ep`"
        );

    public static Diagnostic NodesExhausted(int nodes, double shift) =>
        NodesExhaustedKind.At(
            null,
            $"the estimates still moved by {Rough(shift)} standard errors on the way to {nodes} nodes",
            "use `method ep`, or ask for more with `method quadrature(nodes = ...)`"
        );

    public static Diagnostic ComponentsCorrelateWithCovariates(
        ResponseIr response,
        double pValue,
        bool hasConditional
    ) =>
        ConfoundedKind.At(
            response.Span,
            $"the covariates of `{response.Name}` act differently within and between levels (p = {Rough(pValue)}), and this fit mixes the two",
            hasConditional
                ? "for the effects within levels use `method conditional(corrected = true)`, or add each covariate's level mean to the formula"
                : "for the effects within levels, add each covariate's level mean to the formula"
        );

    private static DiagnosticKind Warning(string code, string title, string explanation) =>
        new(code, Severity.Warning, title, explanation);
}
