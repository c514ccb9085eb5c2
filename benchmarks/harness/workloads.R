# The comparisons with peers. `table` takes a scale for the size, and `target` is the least ratio of the peer's time to ours.
# `clock` says what is timed on each side: the fit, or the whole process.

workload <- function(title, responses, method, table, peer, tolerance, target = NA, clock = c("fit", "fit"), crossed = FALSE, replicates = NULL) {
  list(title = title, model = c(responses, paste("method", method)), method = method, table = table, peer = peer, tolerance = tolerance,
       target = target, clock = setNames(clock, c("cimc", "peer")), crossed = crossed, replicates = replicates)
}

COUNTS <- paste("y ~", SLOPES, "+ (1 | g)")
RATINGS <- "y ~ service + (1 | s) + (1 | d)"
AGGRESSION <- "r2 ~ Anger + Gender + btype + situ + (1 | id) + (1 | item)"
TOENAIL <- "severe ~ treatment * time + (1 | patientID)"
PAIR <- paste0("y", 1:2, " ~ x + (1 | unit)")
SEIZURES <- "y ~ lbase * trt + lage + V4 + (1 | subject)"
CROSSED <- "y ~ x1 + (1 | a) + (1 | b)"
SMOOTH <- 'y ~ x1 + s(x2, bs = "cr", k = 10)'
TRIAL <- "y ~ baseline + arm * factor(visit)"
SLEEP <- "Reaction ~ Days + (1 | Subject)"

million_counts <- function(scale) simulate_counts(1e6 * scale, 1e4 * scale)

WORKLOADS <- list(
  poisson = workload(
    "Poisson, 1,000,000 rows in random order, 10,000 levels, 5 covariates", response(COUNTS, "poisson"), "conditional",
    million_counts, glmer_peer(COUNTS, poisson, nodes = 0), LARGE_LEVELS, target = 150),
  poisson_laplace = workload(
    "the same Poisson data", response(COUNTS, "poisson"), "laplace",
    million_counts, glmmtmb_peer(COUNTS, poisson), SAME_LARGE_LIKELIHOOD, target = 300),
  three = workload(
    "Gaussian + Poisson + gamma, 20,000 rows, 400 levels, 5 covariates",
    response(paste0("y", 1:3, " ~ ", SLOPES, " + (1 | g)"), c("gaussian", "poisson", "gamma")), "laplace",
    function(scale) simulate_three_families(2e4 * scale, 400 * scale), tmb_peer, SAME_LARGE_LIKELIHOOD, target = 200),
  insteval = workload(
    "lme4's InstEval, 73,421 rows, 2,972 × 1,128 crossed levels", response(RATINGS, "gaussian"), "laplace",
    function(scale) head(lme4::InstEval[c("s", "d", "service", "y")], 73421 * scale), lmer_peer(RATINGS, reml = FALSE), SAME_LIKELIHOOD,
    target = 5, crossed = TRUE),
  aggression = workload(
    "verbal aggression, binary, 7,584 rows, 316 × 24 crossed levels", response(AGGRESSION, "binomial"), "laplace",
    example_table("verbagg"), glmmtmb_peer(AGGRESSION, binomial), SAME_LIKELIHOOD, target = 10, crossed = TRUE),
  toenail = workload(
    "toenail, binary, 1,908 rows, 294 levels", response(TOENAIL, "binomial"), "quadrature(nodes = 25)",
    example_table("toenail"), glmer_peer(TOENAIL, binomial, nodes = 25), SAME_LIKELIHOOD, target = 15),
  zeros = workload(
    "zero-inflated negative binomial, 100,000 rows, 1,000 levels, 5 covariates",
    paste("response", COUNTS, "{ family negative_binomial; zero_inflation ~ x1 }"), "laplace",
    function(scale) simulate_extra_zeros(1e5 * scale, 1000 * scale), zeros_peer(COUNTS, "~ x1"), SAME_LARGE_LIKELIHOOD, target = 100),
  ordinal = workload(
    "ordinal, 5 categories, 10,000 rows, 200 levels, 5 covariates", response(COUNTS, "ordinal"), "laplace",
    function(scale) simulate_ratings(1e4 * scale, 200 * scale), clmm_peer(COUNTS), SAME_LARGE_LIKELIHOOD, target = 100),
  # The peer fits the study's first replicates, and its time is multiplied up.
  pair = workload(
    "1,000 replicates of a Gaussian and a Poisson response, 60 levels of 10 rows", response(PAIR, c("gaussian", "poisson")), "conditional",
    example_table("pair"), replicates_peer("lmer + glmer", lmer_peer(PAIR[1], reml = TRUE), glmer_peer(PAIR[2], poisson)), SMALL_LEVELS,
    target = 100, replicates = c(cimc = 1000, peer = 100)),
  seizures = workload(
    "seizures, Poisson, 236 rows, 59 levels", response(SEIZURES, "poisson"), "conditional",
    example_table("epil"), glmer_peer(SEIZURES, poisson), SMALL_LEVELS, target = 5, clock = c("process", "process")),
  crossed = workload(
    "Gaussian, 100,000 rows, 3,000 × 1,000 crossed levels", response(CROSSED, "gaussian"), "conditional",
    function(scale) simulate_crossed(1e5 * scale, 3000 * scale, 1000 * scale), lmer_peer(CROSSED, reml = TRUE), LARGE_LEVELS, crossed = TRUE),
  smooth = workload(
    "a smooth of 10 knots, Gaussian, 5,000 rows, 500 levels", response(paste(SMOOTH, "+ (1 | g)"), "gaussian"), "laplace(reml = true)",
    function(scale) simulate_smooth(5e3 * scale, 500 * scale), gam_peer(SMOOTH, "g"), SAME_LIKELIHOOD, target = 50),
  mmrm = workload(
    "repeated measures of a trial, 2,000 subjects, 8 visits, unstructured",
    sprintf("response %s { correlation unstructured(visit | id); dispersion ~ factor(visit) }", TRIAL), "laplace(reml = true)",
    function(scale) simulate_trial(2000 * scale, 8), gls_peer(TRIAL), SAME_LIKELIHOOD, target = 100),
  # What someone waits for who has R open already.
  tiny = workload(
    "sleep study, Gaussian, 180 rows, 18 levels", response(SLEEP, "gaussian"), "laplace",
    example_table("sleepstudy"), lmer_peer(SLEEP, reml = FALSE), SAME_LIKELIHOOD, clock = c("process", "fit"))
)
