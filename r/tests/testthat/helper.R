# A cimc that is named but does not work is a failure, and no reason to skip.
needs_cimc <- function() skip_if(!nzchar(Sys.getenv("CIMC")) && is.null(cimc_path(must_work = FALSE)), "cimc is not installed")

# A balanced Gaussian design, on which every method agrees with lm() or lmer().
trial <- function() {
  set.seed(1)
  data <- data.frame(g = rep(1:12, each = 18), x = rnorm(216), f = gl(9, 1, 216))
  data$y <- 1 + data$x + as.integer(data$f) / 3 + rnorm(12)[data$g] + rnorm(216)
  data
}

scratch <- function(name) {
  folder <- file.path(tempfile(), name)
  dir.create(folder, recursive = TRUE)
  folder
}
