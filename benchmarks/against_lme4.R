# Usage: Rscript against_lme4.R CIMC FOLDER [WORKLOAD...]
# Each workload is simulated, saved as CSV, and fitted by both programs. It fails if their slopes disagree.
suppressMessages(library(lme4))
arguments <- commandArgs(trailingOnly = TRUE)
cimc <- arguments[1]
folder <- arguments[2]
dir.create(folder, recursive = TRUE, showWarnings = FALSE)

covariates <- function(rows, count) {
  setNames(as.data.frame(matrix(round(rnorm(rows * count), 4), rows)), paste0("x", seq_len(count)))
}

workloads <- list(
  poisson = list(
    title = "Poisson, 1,000,000 rows in random order, 10,000 levels, 5 covariates",
    formula = "y ~ x1 + x2 + x3 + x4 + x5 + (1 | g)", family = "poisson", peer = "glmer, nAGQ = 0",
    simulate = function() {
      data <- covariates(1e6, 5)
      eta <- 1 + as.matrix(data) %*% c(0.2, -0.1, 0.15, 0.05, -0.2)
      data$g <- sample.int(1e4, 1e6, replace = TRUE)
      data$y <- rpois(1e6, exp(eta + rnorm(1e4, sd = 0.5)[data$g]))
      data
    },
    fit = function(formula, data) glmer(formula, data, family = poisson, nAGQ = 0)
  ),
  crossed = list(
    title = "Gaussian, 100,000 rows, 3,000 × 1,000 crossed levels",
    formula = "y ~ x1 + (1 | a) + (1 | b)", family = "gaussian", peer = "lmer",
    simulate = function() {
      data <- covariates(1e5, 1)
      data$a <- sample.int(3000, 1e5, replace = TRUE)
      data$b <- sample.int(1000, 1e5, replace = TRUE)
      data$y <- round(0.2 * data$x1 + rnorm(3000, sd = 0.6)[data$a] + rnorm(1000, sd = 0.4)[data$b] + rnorm(1e5), 4)
      data
    },
    fit = function(formula, data) lmer(formula, data)
  )
)

# One fresh process: its own fit time, JIT included, the whole process's time, and its peak memory.
run_cimc <- function(model, ...) {
  usage <- tempfile()
  output <- system2("/usr/bin/time", c("-f", shQuote("%e %M"), "-o", usage, cimc, "fit", model, "--format", "json", "--timings", ...), stdout = TRUE, stderr = FALSE)
  fit <- jsonlite::fromJSON(paste(output, collapse = "\n"), simplifyVector = FALSE)
  figures <- scan(usage, quiet = TRUE)
  list(fit = fit$timings$fit, process = figures[1], megabytes = figures[2] / 1024, slope = fit$responses[[1]]$fixed[[2]])
}

cat("| workload | peer | peer's fit | cimc's fit | ratio | on one thread | cimc's process | peak memory |\n|---|---|---|---|---|---|---|---|\n")
for (name in if (length(arguments) > 2) arguments[-(1:2)] else names(workloads)) {
  workload <- workloads[[name]]
  set.seed(1)
  data <- workload$simulate()
  model <- file.path(folder, paste0(name, ".cim"))
  write.csv(data, file.path(folder, paste0(name, ".csv")), row.names = FALSE, quote = FALSE)
  writeLines(c(sprintf('data "%s.csv"', name), sprintf("response %s { family %s }", workload$formula, workload$family), "method conditional"), model)

  run_cimc(model) # fills the kernel cache
  runs <- replicate(7, run_cimc(model), simplify = FALSE)
  alone <- median(replicate(3, run_cimc(model, "--threads", "1")$fit))
  middle <- function(field) median(sapply(runs, `[[`, field))
  peer_times <- numeric(3)
  for (i in seq_along(peer_times)) peer_times[i] <- system.time(peer <- workload$fit(as.formula(workload$formula), data))[["elapsed"]]

  slope <- runs[[1]]$slope
  stopifnot(abs(fixef(peer)[["x1"]] - slope$estimate) < slope$se)
  cat(sprintf("| %s | %s | %.1f s | %.3f s | %.0f | %.3f s | %.2f s | %.0f MB |\n", workload$title, workload$peer,
              median(peer_times), middle("fit"), median(peer_times) / middle("fit"), alone, middle("process"), max(sapply(runs, `[[`, "megabytes"))))
}
