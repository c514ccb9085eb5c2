# How our cost grows, with no peer. Each series has sizes, and makes a model and a table for a size and a scale.

series <- function(title, sizes, responses, table, linear = FALSE, megabytes = NA, method = "conditional", is_right = function(fit) TRUE) {
  list(title = title, sizes = sizes, responses = responses, table = table, linear = linear, megabytes = megabytes, method = method, is_right = is_right)
}

counts_on <- function(terms) function(size) response(paste("y ~", terms), "poisson")

SERIES <- list(
  rows = series(
    "rows, in 1,000 levels", c(1e5, 1e6, 1e7), counts_on(paste(SLOPES, "+ (1 | g)")),
    function(size, scale) simulate_counts(size * scale, 1000 * scale), linear = TRUE),
  nested = series(
    "nested levels, of 20 rows and 10 to a parent", c(2e3, 2e4, 2e5), counts_on(paste(SLOPES, "+ (1 | parent) + (1 | child)")),
    function(size, scale) simulate_nested(size * scale), linear = TRUE),
  responses = series(
    "responses, on 20,000 rows in 400 levels", c(2, 4, 8, 16), function(size) response(paste0("y", seq_len(size), " ~ ", SLOPES, " + (1 | g)"), "poisson"),
    function(size, scale) simulate_many_responses(2e4 * scale, 400 * scale, size)),
  covariates = series(
    "covariates, on 100,000 rows in 1,000 levels", c(5, 20, 50, 200), function(size) counts_on(paste0(paste0("x", seq_len(size), " + ", collapse = ""), "(1 | g)"))(),
    function(size, scale) simulate_counts(1e5 * scale, 1000 * scale, size)),
  crossed_levels = series(
    "levels crossed with three times as many, Gaussian, 100 rows a level", c(100, 300, 1000, 3000), function(size) response(CROSSED, "gaussian"),
    function(size, scale) simulate_crossed(100 * size * scale, 3 * size * scale, size * scale)),
  # As dense columns, the largest would take 800 MB.
  factor = series(
    "levels of a fixed factor, on 200,000 rows in 2,000 levels", c(5, 50, 500), counts_on(paste("f +", SLOPES, "+ (1 | g)")),
    function(size, scale) simulate_wide_factor(2e5 * scale, 2000 * scale, size), megabytes = 800),
  ten_million = series(
    "rows, in 1,000,000 levels", 1e7, counts_on(paste(SLOPES, "+ (1 | g)")),
    function(size, scale) simulate_counts(size * scale, size * scale / 10, intercept = 2), megabytes = 2500),
  pedigree = series(
    "animals in a pedigree, with two correlated Gaussian traits, by `auto`", c(1e4, 3e4, 1e5), function(size) ANIMAL_MODEL,
    function(size, scale) simulate_pedigree(size * scale), megabytes = 2000, method = "auto", is_right = finds_genetic_truth)
)

# A fit counts only if it finds the first slope that the data was drawn with, and passes its series' own check.
measure_series <- function(name, options) {
  series <- SERIES[[name]]
  do.call(rbind, lapply(series$sizes, function(size) {
    model <- write_case(name, c(series$responses(size), paste("method", series$method)), series$table(size, options$scale), options$folder)
    on.exit(unlink(table_of(model)))
    run <- summarise(repeated(function() fit_by_cimc(model), most = if (options$once) 1 else 5, budget = 8))
    slope <- grep(" x1$", names(run$estimates$coefficient))[1]
    data.frame(size, run[c("fit", "process", "megabytes", "runs")], is_right = series$is_right(run$json) && abs(run$estimates$coefficient[[slope]] - FIRST_SLOPE) < 4 * run$estimates$se[[slope]])
  }))
}
