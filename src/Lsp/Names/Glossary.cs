namespace CondInf.Lsp.Names;

/// <summary>A line on each of the language's own words. Which words there are is the checker's business.</summary>
internal static class Glossary
{
    private static readonly Dictionary<string, string> Statements = new()
    {
        ["data"] = "The table, relative to the model file.",
        ["reshape"] = "Stacks wide columns into long ones, with a row for each.",
        ["correlate"] = "Lets the residuals of these responses correlate within a row.",
        ["import"] = "The families, links and distributions of another file.",
        ["let"] = "A new variable. It hides any column of its name.",
        ["where"] = "The rows to use. With several, all must hold.",
        ["factor"] = "A variable whose values are categories.",
        ["reference"] = "The level with which the others are compared.",
        ["contrasts"] = "How a factor is coded: treatment, sum, helmert or poly.",
        ["cluster"] = "A nesting: the first cluster's label counts within the second.",
        ["response"] = "A response with its formula and family.",
        ["random"] = "The distribution of a cluster's components.",
        ["method"] = "The estimator.",
        ["design"] = "A table to be made up, for a simulation.",
        ["truth"] = "The true values of a response or a cluster, for a simulation.",
        ["study"] = "A simulation study: its grid, its fits and its replicates.",
        ["family"] = "Declares a family of your own.",
        ["link"] = "Declares a link of your own.",
        ["distribution"] = "Declares a normal scale mixture of your own.",
    };

    private static readonly Dictionary<string, string> Methods = new()
    {
        ["auto"] = "Chooses the method that suits the model and its data.",
        ["conditional"] = "Conditional inference: the coefficients need no distribution of the components.",
        ["pql"] = "Penalised quasi-likelihood.",
        ["laplace"] = "Maximum likelihood by Laplace's approximation.",
        ["ep"] = "Maximum likelihood by expectation propagation: accurate on sparse levels, for any design.",

        ["quadrature"] = "Maximum likelihood by adaptive Gauss-Hermite quadrature.",
    };

    private static readonly Dictionary<string, string> Words = new()
    {
        ["separator"] = "The mark between fields; \"\\t\" is a tab, and \" \" aligned columns.",
        ["decimal"] = "The decimal mark.",
        ["encoding"] = "The text encoding of the data file.",
        ["skip"] = "The number of lines above the header.",
        ["sheet"] = "A workbook's sheet, by name or position.",
        ["dates"] = "The order of day and month.",
        ["missing"] = "Further codes for a missing value.",
        ["family"] = "The distribution of the response, given its components.",
        ["link"] = "The function of the mean that the formula describes.",
        ["trials"] = "The response counts successes out of this many.",
        ["weights"] = "Prior weights m: a row's dispersion is λ/m.",
        ["dispersion"] =
            "The value of λ, or with `~` a formula for its log. As a method's option, how it is estimated.",
        ["unit"] = "The unit of the angles.",
        ["zero_inflation"] = "A formula for the logit of the share of extra zeros.",
        ["hurdle"] = "A formula for the logit of P(0). The family gives only the other values.",
        ["truncated"] = "The values that could have been seen. A square bracket includes its end.",
        ["left_censored"] = "The rows whose true value is at most the one recorded.",
        ["right_censored"] = "The rows whose true value is at least the one recorded.",
        ["thresholds"] = "How the thresholds between ordered categories are spaced.",
        ["flexible"] = "Each threshold is free.",
        ["equidistant"] = "The thresholds are equally spaced.",
        ["treatment"] = "Each level is compared with the first.",
        ["sum"] = "Each level but the last is compared with the mean of all.",
        ["helmert"] = "Each level is compared with the mean of those before it.",
        ["poly"] = "Orthogonal polynomials: in a number, or in the equally spaced levels of a factor.",
        ["ns"] = "A natural cubic spline with `df` columns, as in R. It is straight beyond its boundary knots.",
        ["bs"] = "A B-spline with `df` columns, as in R. In `s`, the basis: \"cr\", the cubic regression spline.",
        ["covariance"] = "The covariance Σ of a level's components: its structure, or in `truth` its value.",
        ["pedigree"] = "A file of animals and their parents. Relatives' components then covary: Σ ⊗ A.",
        ["tree"] = "A Newick file. The components then follow Brownian motion on that tree.",
        ["kinship"] = "A file with a labelled matrix K between the levels. The components have the covariance Σ ⊗ K.",
        ["unstructured"] =
            "Every variance and correlation is free. After `correlation`: any correlations between the times of a level.",
        ["diagonal"] = "The terms are uncorrelated.",
        ["exchangeable"] = "All pairs of terms have one correlation.",
        ["ar1"] =
            "The correlation falls as a power of the distance between terms, or after `correlation` between whole times.",
        ["shared"] = "The terms have one variance.",
        ["cs"] = "A random term whose columns all have one correlation.",
        ["diag"] = "A random term whose columns are uncorrelated.",
        ["us"] = "A random term with every variance and correlation free.",
        ["factors"] = "The terms share this many latent factors.",
        ["graph"] =
            "Responses that no edge `a -- b` joins have components that are conditionally uncorrelated, given the others.",
        ["variance"] =
            "In a method, whether the clusters' variances are estimated jointly, or each with the other clusters fixed. In a structure, whether its terms share one.",
        ["se"] = "The kind of standard errors.",
        ["robust"] =
            "Standard errors from the spread between the levels of the outermost cluster. They hold under a wrong variance or a missing random slope.",
        ["kenward_roger"] =
            "Standard errors and tests that allow for the error of the estimated variances, for Gaussian responses under REML.",
        ["draws"] = "The number of draws for Monte Carlo standard errors.",
        ["seed"] = "The seed of the random numbers.",
        ["corrected"] = "Removes the bias that sparse levels give the conditional method.",
        ["reml"] = "The restricted likelihood, which allows for few levels.",
        ["nodes"] = "The number of quadrature nodes in each dimension.",
        ["intervals"] = "Wald intervals, or those of the profile likelihood.",
        ["levels"] =
            "Of a factor, all its labels in order. In a design, a grouping of the made-up rows, with its number of levels.",
        ["rows"] = "The number of rows in each cell of the design.",
        ["covariate"] = "A made-up column, drawn or taken in turn.",
        ["in"] = "What this lies in: an outer grouping, or a parameter's range.",
        ["per"] = "One value for each level of this grouping.",
        ["coefficients"] = "The true coefficients: all in order, or some by name.",
        ["sd"] = "Standard deviations.",
        ["correlation"] =
            "In a response, how its residuals correlate within a level, as in `ar1(visit | id)`. In a truth, one correlation for all pairs of terms, or their matrix.",
        ["rho"] = "The true correlation of residuals one step apart.",
        ["exponential"] = "The correlation of two residuals is exp(-distance / range).",
        ["range"] = "The true distance over which the residuals' correlation falls by a factor of e.",
        ["correlations"] = "The true correlations of the residuals, by rows of the upper triangle.",
        ["follow_up"] = "The time at which each drawn subject without an event is censored.",
        ["row_sd"] = "The true standard deviation of each row's component.",
        ["vary"] = "A setting with its values. The study runs every combination.",
        ["fit"] = "A method, or another model file, to fit to each replicate.",
        ["as"] = "The name of this fit in the results.",
        ["by"] =
            "In a function, the levels within which it works. In `reshape`, the column that tells the rows apart. In a study, the method for that model file.",
        ["lag"] = "The value of an earlier row: `lag(x, n = 1, by = id, order_by = time)`.",
        ["order_by"] = "The number or date that puts the rows of a level in order.",
        ["replicates"] = "The number of data sets at each point of the grid.",
        ["support"] = "The values of y. A square bracket includes its end.",
        ["mean"] = "E[y], for a family whose μ is not its mean.",
        ["outcomes"] = "The kind of values that y takes.",
        ["categories"] = "Ordered categories. The inverse link is the distribution function behind their thresholds.",
        ["deviance"] = "The unit deviance d, in `y` and `mu`.",
        ["normaliser"] = "The log of the normaliser a, in `y` and `lambda`.",
        ["log_density"] = "The log density: of y in a family, or of the scale `s` in a distribution.",
        ["log_cdf"] = "The log of P(Y ≤ y), for truncation and censoring.",
        ["log_survival"] = "The log of P(Y > y), for truncation and censoring.",
        ["information"] = "λ times the variance of the derivative of the log density in μ.",
        ["parameter"] = "A parameter, with its range and its starting value.",
        ["start"] = "The value at which its estimation starts.",
        ["let"] = "Names a part. It may use the lets above it.",
        ["domain"] = "The means that the link takes.",
        ["function"] = "η, in terms of `mu`.",
        ["inverse"] = "μ, in terms of `eta`.",
        ["atom"] = "A value of the scale, with its probability.",
        ["probability"] = "The probability of this atom.",
        ["y"] = "The value of the response.",
        ["mu"] = "The mean, μ.",
        ["lambda"] = "The dispersion λ, divided by the row's prior weight.",
        ["eta"] = "The linear predictor, η.",
        ["s"] = "The scale: given it, a level's components are N(0, sΣ / E[s]).",
    };

    public static string? Of(Role role, string word) =>
        role switch
        {
            Role.Keyword => Statements.GetValueOrDefault(word) ?? Words.GetValueOrDefault(word),
            Role.Function when word == "s" =>
                "A penalised curve, whose smoothness is estimated: `s(x, k = 10, by = f)`.",
            Role.Method => Methods.GetValueOrDefault(word),
            Role.Distribution => word == "normal" ? "Normal components, which are the default." : null,
            Role.Clause or Role.Option or Role.Choice or Role.Function or Role.Local => Words.GetValueOrDefault(word),
            _ => null,
        };
}
