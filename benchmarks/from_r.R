# Usage: Rscript benchmarks/from_r.R [small] [large] [--scale=0.01]
#
# What the R package costs, with the default method. It needs that package, lme4, and an installed cimc.
#   small  100 fits of the sleep study, against lmer. Our time is given with and without starting the server.
#   large  a million Poisson rows: all that condinf() takes beyond the fit, against the fit itself.
# It fails if estimates disagree, never for a time.
library(condinf)
source(file.path("benchmarks", "harness", "simulate.R"))

arguments <- commandArgs(trailingOnly = TRUE)
scale <- as.numeric(c(sub("--scale=", "", grep("^--scale=", arguments, value = TRUE)), 1)[1])
names <- grep("^--scale=", arguments, value = TRUE, invert = TRUE)
stopifnot(names %in% c("small", "large"), scale > 0, scale <= 1)
seconds <- function(work, times = 3) median(replicate(times, system.time(work())[["elapsed"]]))

small <- function() {
  count <- max(1, round(100 * scale))
  model <- Reaction ~ Days + (Days | Subject)
  data <- lme4::sleepstudy
  stopifnot(isTRUE(all.equal(c(logLik(condinf(model, data))), c(logLik(lme4::lmer(model, data))), tolerance = 1e-6)))
  ours <- seconds(function() {
    condinf:::stop_server()
    for (i in seq_len(count)) condinf(model, data)
  })
  started <- seconds(function() for (i in seq_len(count)) condinf(model, data))
  theirs <- seconds(function() for (i in seq_len(count)) lme4::lmer(model, data))
  cat(sprintf("%d fits of the sleep study: %.2f s, and %.2f s by lmer: %.1f times faster\n", count, ours, theirs, theirs / ours))
  cat(sprintf("With the server already running: %.2f s, %.1f times faster\n", started, theirs / started))
}

large <- function() {
  set.seed(1)
  data <- simulate_counts(1e6 * scale, 1e4 * scale)
  model <- y ~ x1 + x2 + x3 + x4 + x5 + (1 | g)
  fit <- condinf(model, data, poisson)
  stopifnot(abs(coef(fit)[["x1"]] - FIRST_SLOPE) < 4 * sqrt(vcov(fit)["x1", "x1"]))
  runs <- replicate(5, {
    whole <- system.time(fit <- condinf(model, data, poisson))[["elapsed"]]
    c(fit = fit$held$seconds, rest = whole - fit$held$seconds)
  })
  cat(sprintf(
    "%s rows: %.2f s for the fit, and %.2f s to hand them over and take the result back\n",
    format(nrow(data), big.mark = ","), median(runs["fit", ]), median(runs["rest", ])
  ))
}

for (name in if (length(names)) names else c("small", "large")) get(name)()
