# What the default and `ep` cost beside `conditional` and `laplace`, with no peer.

COMPARED_METHODS <- c("conditional", "laplace", "ep", "auto")

method_case <- function(title, responses, table, methods = COMPARED_METHODS) {
  list(title = title, responses = responses, table = table, methods = methods)
}

METHOD_CASES <- list(
  method_case("toenail: binary, 1,908 rows, 294 levels", response(TOENAIL, "binomial"), example_table("toenail")),
  method_case("verbal aggression: binary, 7,584 rows, crossed", response(AGGRESSION, "binomial"), example_table("verbagg")),
  method_case("Poisson, 1,000,000 rows, 10,000 levels", response(COUNTS, "poisson"), million_counts),
  method_case(
    "Poisson, 10,000,000 rows, 1,000,000 levels", response(COUNTS, "poisson"),
    function(scale) simulate_counts(1e7 * scale, 1e6 * scale, intercept = 2), c("conditional", "auto"))
)

# For each case, the seconds of each of its methods.
measure_methods <- function(options) lapply(METHOD_CASES, function(case) {
  model <- write_case("methods", case$responses, case$table(options$scale), options$folder)
  on.exit(unlink(table_of(model)))
  lines <- readLines(model)
  sapply(case$methods, function(method) {
    writeLines(c(lines, paste("method", method)), model)
    summarise(repeated(function() fit_by_cimc(model), most = if (options$once) 1 else 5, budget = 8))$fit
  })
})

method_row <- function(case, times) {
  ratio <- function(over, under) figure(unname(times[over] / times[under]))
  c(workload = case$title, sapply(COMPARED_METHODS, function(method) if (method %in% case$methods) seconds(times[[method]]) else ""),
    "ep over laplace" = ratio("ep", "laplace"), "auto over conditional" = ratio("auto", "conditional"))
}
