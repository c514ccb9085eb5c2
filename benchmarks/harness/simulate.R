# Simulated tables. The caller sets the seed. Numbers are rounded here, so that the CSV holds them exactly.

covariates <- function(rows, count) {
  setNames(as.data.frame(replicate(count, round(rnorm(rows), 4), simplify = FALSE)), paste0("x", seq_len(count)))
}

FIRST_SLOPE <- 0.2

# The other slopes shrink with their number, so that the predictor's spread stays the same.
fixed_part <- function(x) {
  others <- ncol(x) - 1
  Reduce(`+`, Map(`*`, x, c(FIRST_SLOPE, rep_len(c(-0.1, 0.15, 0.05, -0.2), others) * sqrt(4 / others))))
}

in_random_order <- function(levels, rows) sample(rep_len(seq_len(levels), rows))

# Columns of components, with a correlation of 0.5 between any two.
correlated_components <- function(levels, count, sd = 0.5) {
  sd * sqrt(0.5) * (rnorm(levels) + matrix(rnorm(levels * count), levels))
}

simulate_counts <- function(rows, levels, covariate_count = 5, intercept = 1) {
  x <- covariates(rows, covariate_count)
  g <- in_random_order(levels, rows)
  cbind(x, g, y = rpois(rows, exp(intercept + fixed_part(x) + rnorm(levels, sd = 0.5)[g])))
}

simulate_extra_zeros <- function(rows, levels) {
  x <- covariates(rows, 5)
  g <- in_random_order(levels, rows)
  counts <- rnbinom(rows, size = 2, mu = exp(1 + fixed_part(x) + rnorm(levels, sd = 0.5)[g]))
  cbind(x, g, y = counts * rbinom(rows, 1, plogis(1 - 0.5 * x$x1)))
}

simulate_ratings <- function(rows, levels) {
  x <- covariates(rows, 5)
  g <- in_random_order(levels, rows)
  cbind(x, g, y = 1L + findInterval(fixed_part(x) + rnorm(levels)[g] + rlogis(rows), c(-2, -0.5, 0.7, 2)))
}

simulate_three_families <- function(rows, levels) {
  x <- covariates(rows, 5)
  g <- in_random_order(levels, rows)
  eta <- 1 + fixed_part(x) + correlated_components(levels, 3)[g, ]
  cbind(x, g, y1 = round(rnorm(rows, eta[, 1]), 4), y2 = rpois(rows, exp(eta[, 2])),
        y3 = signif(rgamma(rows, shape = 4, scale = exp(eta[, 3]) / 4), 5))
}

simulate_many_responses <- function(rows, levels, responses) {
  x <- covariates(rows, 5)
  g <- in_random_order(levels, rows)
  eta <- 1 + fixed_part(x) + correlated_components(levels, responses)[g, ]
  cbind(x, g, matrix(rpois(length(eta), exp(eta)), rows, dimnames = list(NULL, paste0("y", seq_len(responses)))))
}

# Ten children in each parent, and 20 rows in each child.
simulate_nested <- function(children) {
  rows <- 20 * children
  x <- covariates(rows, 5)
  child <- in_random_order(children, rows)
  parent <- (child - 1L) %/% 10L + 1L
  eta <- 1 + fixed_part(x) + rnorm(max(parent), sd = 0.4)[parent] + rnorm(children, sd = 0.3)[child]
  cbind(x, parent, child, y = rpois(rows, exp(eta)))
}

simulate_crossed <- function(rows, levels_a, levels_b) {
  x <- covariates(rows, 1)
  a <- in_random_order(levels_a, rows)
  b <- in_random_order(levels_b, rows)
  cbind(x, a, b, y = round(fixed_part(x) + rnorm(levels_a, sd = 0.6)[a] + rnorm(levels_b, sd = 0.4)[b] + rnorm(rows), 4))
}

simulate_smooth <- function(rows, levels) {
  x <- covariates(rows, 2)
  g <- in_random_order(levels, rows)
  cbind(x, g, y = round(FIRST_SLOPE * x$x1 + sin(1.5 * x$x2) + rnorm(levels, sd = 0.5)[g] + rnorm(rows), 4))
}

# A trial of two arms. The spread grows from visit to visit, and about a third of the subjects drop out.
simulate_trial <- function(subjects, visits) {
  times <- seq_len(visits)
  sd <- 1 + times / visits
  errors <- matrix(rnorm(subjects * visits), subjects) %*% chol(outer(sd, sd) * (0.3 + 0.7 * 0.7^abs(outer(times, times, "-"))))
  rows <- expand.grid(id = seq_len(subjects), visit = times)
  rows$arm <- c("control", "treated")[1 + rows$id %% 2]
  rows$baseline <- round(rnorm(subjects), 4)[rows$id]
  rows$y <- round(0.5 * rows$baseline - 0.1 * rows$visit * (rows$arm == "treated") + c(errors), 4)
  rows <- rows[rows$visit <= 1 + rgeom(subjects, 0.05)[rows$id], ]
  rows[order(rows$id, rows$visit), ]
}

simulate_wide_factor <- function(rows, levels, factor_levels) {
  x <- covariates(rows, 5)
  g <- in_random_order(levels, rows)
  f <- in_random_order(factor_levels, rows)
  eta <- 1 + fixed_part(x) + rnorm(factor_levels, sd = 0.3)[f] + rnorm(levels, sd = 0.5)[g]
  cbind(x, g, f = sprintf("f%03d", f), y = rpois(rows, exp(eta)))
}
