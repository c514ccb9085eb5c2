namespace CondInf.Lsp.Features;

/// <summary>Whole statements, with stops for the parts to fill in.</summary>
internal static class Snippets
{
    public static ImmutableArray<Suggestion> All { get; } =
    [
        Of("response with a random intercept", "response ${1:y} ~ ${2:x} + (1 | ${3:id}) { family ${4:gaussian} }"),
        Of("response with a random slope", "response ${1:y} ~ ${2:x} + (${2:x} | ${3:id}) { family ${4:gaussian} }"),
        Of(
            "response with autoregressive residuals",
            "response ${1:y} ~ ${2:x} + (1 | ${3:id}) { correlation ar1(${4:visit} | ${3:id}) }"
        ),
        Of(
            "response of successes in trials",
            "response ${1:y} ~ ${2:x} + (1 | ${3:id}) { family binomial; trials ${4:n} }"
        ),
        Of(
            "response of counts with an offset",
            "response ${1:y} ~ ${2:x} + offset(log(${3:exposure})) + (1 | ${4:id}) { family poisson }"
        ),
        Of("response of survival times", "response Surv(${1:time}, ${2:event}) ~ ${3:x} + (1 | ${4:id})"),
        Of(
            "response with extra zeros",
            "response ${1:y} ~ ${2:x} + (1 | ${3:id}) { family ${4:negative_binomial}; zero_inflation ~ ${5:1} }"
        ),
        Of("response of ordered categories", "response ${1:y} ~ ${2:x} + (1 | ${3:id}) { family ordinal }"),
        Of(
            "response along a curve",
            "response ${1:y} = top * exp(-rate * ${2:x}) {\n  top ~ 1 + (1 | ${3:id}) start ${4:1}\n  rate ~ 1 start ${5:0.1}\n}"
        ),
        Of("random with heavy tails", "random ${1:id} ~ student_t(df = ${2:6})"),
        Of("random with a graph", "random ${1:id} ~ normal(covariance = graph(${2:a} -- ${3:b}, ${3:b} -- ${4:c}))"),
        Of(
            "design of levels and rows",
            "design {\n  levels ${1:id} = ${2:60}\n  rows ${3:10}\n  covariate ${4:x} = normal(0, 1)\n}"
        ),
        Of("truth about a response", "truth ${1:y} { coefficients (${2:1, 0.5}) }"),
        Of("truth about a cluster", "truth ${1:id} { sd ${2:0.5} }"),
        Of(
            "study over a grid",
            "study {\n  vary ${1:n} = (${2:10, 50})\n  fit ${3:conditional}\n  replicates ${4:500}\n}"
        ),
        Of(
            "family of your own",
            "family ${1:name} {\n  support ${2:(0, inf)}\n  deviance ${3:log(y / mu)^2}\n  normaliser ${4:-log(2 * pi * lambda) / 2 - log(y)}\n  link ${5:log}\n}"
        ),
        Of(
            "link of your own",
            "link ${1:name} {\n  domain ${2:(0, inf)}\n  function ${3:log(mu)}\n  inverse ${4:exp(eta)}\n}"
        ),
        Of("distribution of your own", "distribution ${1:name} {\n  log_density ${2:2 * log(s) - s}\n}"),
    ];

    private static Suggestion Of(string label, string body) => new(label, ItemKind.Snippet, Text: body);
}
