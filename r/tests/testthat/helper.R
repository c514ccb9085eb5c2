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

like <- function(style, frame = parent.frame()) {
  before <- options(condinf.like = style)
  do.call(on.exit, list(call("options", before), add = TRUE), envir = frame)
}

# The numbers, and any names, of two results.
expect_agrees <- function(ours, theirs, tolerance = 2e-3) {
  plain <- function(x) {
    if (!length(x)) return(NULL)
    if (inherits(x, "Matrix")) x <- as.matrix(x)
    if (is.list(x)) return(lapply(as.list(unclass(x)), plain))
    if (is.factor(x)) return(as.character(x))
    structure(as.vector(unclass(x)), names = names(x), dim = dim(x), dimnames = unname(dimnames(x)))
  }
  expect_equal(plain(ours), plain(theirs), tolerance = tolerance, label = deparse1(substitute(ours)))
}
