# Whether two fits agree. A tolerance bounds the largest difference of each kind:
# coefficients in the peer's standard errors, standard errors and deviations as ratios, the rest as they are.

# Both sides maximise the same function, so only their stopping rules differ.
SAME_LIKELIHOOD <- c(intercept = 0.01, slope = 0.01, se = 0.01, sd = 0.002, correlation = 0.002, log_likelihood = 0.01)

# nlminb stops within a share of 1e-10 of the log likelihood. On a million rows that is 2e-4, which is 0.02 standard errors.
SAME_LARGE_LIKELIHOOD <- replace(SAME_LIKELIHOOD, c("intercept", "slope"), 0.05)

# `conditional` uses only the contrasts within levels, and the peer also those between them. The two differ by chance,
# the less the more rows a level has, and in the intercept by the bias of a level's estimate.
LARGE_LEVELS <- c(intercept = 1, slope = 0.25, se = 0.01, sd = 0.01)
SMALL_LEVELS <- c(intercept = 1, slope = 0.75, se = 0.1, sd = 0.05)

differences <- function(ours, theirs) {
  gaps <- sapply(names(Filter(length, theirs)), simplify = FALSE, function(kind) {
    peer <- theirs[[kind]]
    abs(peer - c(ours[[kind]], NA)[names(peer)]) / switch(kind, coefficient = theirs$se, se = , sd = peer, 1)
  })
  is_intercept <- endsWith(names(gaps$coefficient), "(Intercept)")
  coefficients <- list(intercept = gaps$coefficient[is_intercept], slope = gaps$coefficient[!is_intercept])
  sapply(c(Filter(length, coefficients), gaps[names(gaps) != "coefficient"]), max)
}

# An estimate that is missing on either side is a disagreement.
agrees <- function(found, tolerance) isTRUE(all(found <= tolerance[names(found)]))
