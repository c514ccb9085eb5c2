namespace CondInf.Model.Diagnostics;

/// <summary>CIM13xx: users' own families, links and distributions.</summary>
internal static class DeclarationErrors
{
    public static readonly DiagnosticKind MissingClause = new(
        "CIM1301",
        Severity.Error,
        "Incomplete declaration",
        "A family needs a support, a default link, and either a deviance with its normaliser or a log density with its information. A "
            + "link needs its function and its inverse. A distribution needs a log density or atoms."
    );

    public static readonly DiagnosticKind NotDifferentiable = new(
        "CIM1302",
        Severity.Error,
        "No derivative",
        "The compiler differentiates a family three times, and knows too few derivatives of this function. `compound_poisson` belongs "
            + "in a normaliser, which is differentiated once."
    );

    public static readonly DiagnosticKind BadDeviance = new(
        "CIM1303",
        Severity.Error,
        "Not a unit deviance",
        "A unit deviance is zero where y equals mu, and positive elsewhere. The compiled deviance was evaluated on a grid, and fails "
            + "at the point in the message."
    );

    public static readonly DiagnosticKind BadDensity = new(
        "CIM1304",
        Severity.Error,
        "The density does not sum to one",
        "The compiled density was summed or integrated over its support. If the total is not one, then the normaliser is wrong, and so "
            + "would be the dispersion and every log likelihood."
    );

    public static readonly DiagnosticKind BadLink = new(
        "CIM1305",
        Severity.Error,
        "Not a link",
        "A link is strictly monotone over its domain, and its inverse undoes it. The compiled link was evaluated on a grid, and fails "
            + "at the point in the message."
    );

    public static readonly DiagnosticKind BadScaleLaw = new(
        "CIM1306",
        Severity.Error,
        "Not a law of the scale",
        "The scale s of a mixture is positive and needs a finite mean, since the components have a covariance. The probabilities of "
            + "atoms sum to one."
    );

    public static readonly DiagnosticKind BadInformation = new(
        "CIM1307",
        Severity.Error,
        "Wrong information",
        "The information is lambda times the expected curvature of minus the log density in mu. By default it is half the curvature of "
            + "the deviance at y = mu, which is exact only for exponential dispersion models. Standard errors rest on it."
    );

    public static readonly DiagnosticKind InexactInformation = new(
        "CIM1308",
        Severity.Warning,
        "The default information is not exact",
        "The family declares no information, and half the curvature of its deviance at y = mu differs from the expected curvature. "
            + "The variances and standard errors of the conditional and pql methods are then off by about that factor. Declare `information`."
    );
}
