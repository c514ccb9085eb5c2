# The saved results as Markdown.

# One for each workload and each BLAS for which both sides have a result.
load_comparisons <- function(options) {
  sides <- expand.grid(side = c("peer", "openblas"), name = intersect(names(WORKLOADS), options$names), stringsAsFactors = FALSE)
  Filter(length, Map(function(name, side) {
    ours <- load_result(options, name, "cimc")
    theirs <- load_result(options, name, side)
    if (is.null(ours) || is.null(theirs)) return(NULL)
    workload <- WORKLOADS[[name]]
    found <- differences(ours$value$estimates, theirs$value$estimates)
    list(name = name, workload = workload, ours = ours$value, theirs = theirs$value, runs = unique(c(theirs$run, ours$run)), on_openblas = side == "openblas",
         peer = paste0(workload$peer$title, if (side == "openblas") ", on OpenBLAS"), differences = found, agrees = agrees(found, workload$tolerance))
  }, sides$name, sides$side))
}

time_row <- function(x) {
  clock <- x$workload$clock
  times <- c(cimc = x$ours[[clock[["cimc"]]]], peer = x$theirs[[clock[["peer"]]]])
  shown <- function(side) paste0(seconds(times[[side]]), if (clock[[side]] == "process") " (process)")
  ratio <- times[["peer"]] / times[["cimc"]]
  c(workload = x$workload$title, method = x$workload$method, peer = x$peer, "peer's time" = shown("peer"), "cimc's time" = shown("cimc"),
    ratio = paste0(figure(ratio), if (length(x$runs) > 1) " †"), target = figure(x$workload$target), met = verdict(ratio >= x$workload$target),
    "peer's memory" = megabytes(x$theirs$megabytes), "cimc's memory" = megabytes(x$ours$megabytes))
}

process_row <- function(x) {
  ratio <- x$theirs$fit / x$ours$process
  c("cimc's process" = seconds(x$ours$process), "peer's fit" = seconds(x$theirs$fit), ratio = paste0(figure(ratio), if (length(x$runs) > 1) " †"),
    memory = megabytes(x$ours$megabytes), target = "30, in under 300 MB", met = verdict(ratio >= 30 && x$ours$megabytes < 300))
}

thread_row <- function(x) {
  all <- x$ours[[x$workload$clock[["cimc"]]]]
  c(workload = x$name, "one thread" = seconds(x$ours$one_thread), "all cores" = seconds(all), gain = figure(x$ours$one_thread / all), "whole process" = seconds(x$ours$process))
}

agreement_row <- function(x) {
  cell <- function(kind) if (kind %in% names(x$differences)) sprintf("%.2g (%g)", x$differences[[kind]], x$workload$tolerance[kind]) else ""
  kinds <- c(intercepts = "intercept", slopes = "slope", "standard errors" = "se", deviations = "sd", correlations = "correlation", "log likelihood" = "log_likelihood")
  c(workload = x$name, peer = x$peer, sapply(kinds, cell), agree = verdict(x$agrees), "runs of cimc, peer" = paste0(x$ours$runs, ", ", x$theirs$runs))
}

# Growth counts as linear if the time grows by at most half as much again as the size.
growth_rows <- function(series, sizes) lapply(seq_len(nrow(sizes)), function(i) {
  over_last <- function(column) if (i > 1) sizes[i, column] / sizes[i - 1, column] else NA
  limits <- c(if (series$linear && i > 1) setNames(over_last("fit") <= 1.5 * over_last("size"), paste("growth of at most", figure(1.5 * over_last("size")))),
              if (!is.na(series$megabytes) && i == nrow(sizes)) setNames(sizes$megabytes[i] < series$megabytes, paste("under", megabytes(series$megabytes))))
  c("what grows" = if (i == 1) series$title else "", size = figure(sizes$size[i]), fit = seconds(sizes$fit[i]), growth = figure(over_last("fit")),
    process = seconds(sizes$process[i]), memory = megabytes(sizes$megabytes[i]), target = toString(names(limits)),
    met = if (!sizes$is_right[i]) "**wrong estimate**" else verdict(if (length(limits)) all(limits) else NA))
})

# Gives whether all estimates were right.
print_report <- function(options) {
  comparisons <- load_comparisons(options)
  usual <- Filter(function(x) !x$on_openblas, comparisons)
  growth <- Filter(length, sapply(intersect(names(SERIES), options$names), load_result, options = options, side = "cimc", simplify = FALSE))
  methods <- if ("methods" %in% options$names) load_result(options, "methods", "cimc")
  kernels <- if ("kernels" %in% options$names) load_result(options, "kernels", "cimc")

  if (options$scale != 1) cat(sprintf("**The sizes are %g times those named, so the targets do not apply.**\n\n", options$scale))
  print_section("Against the peers", lapply(comparisons, time_row), c(
    "Times are medians, from the table in memory to the standard errors unless they are of the whole process. Memory is the process's peak.",
    sprintf("The peer fits the first %d of the replicates, on one core, and its time is multiplied up.", unlist(lapply(usual, function(x) x$workload$replicates[["peer"]]))),
    if (any(lengths(lapply(comparisons, `[[`, "runs")) > 1)) "† The two sides were measured in different runs."))
  print_section("A million rows, from the CSV", lapply(Filter(function(x) x$name == "poisson", usual), process_row))
  print_section("Threads", lapply(usual, thread_row))
  print_section("Agreement", lapply(comparisons, agreement_row),
                "The largest differences, with their tolerances. Coefficients are in standard errors; standard errors and deviations are relative.")
  print_section("Growth", do.call(c, unname(Map(growth_rows, SERIES[names(growth)], lapply(growth, `[[`, "value")))),
                "Fits by `conditional`, of Poisson responses with 5 covariates unless stated. Growth is the fit's time over that of the row above.")
  if (!is.null(methods)) print_section("The methods", Map(method_row, METHOD_CASES, methods$value))
  writeLines(as.character(kernels$value))

  runs <- unique(unlist(c(lapply(comparisons, `[[`, "runs"), lapply(growth, `[[`, "run"), methods$run, kernels$run)))
  blas <- unique(unlist(lapply(comparisons, function(x) x$theirs$blas)))
  writeLines(c("## Runs", "", sprintf("- %s", sort(runs)), if (length(blas)) paste("- R's BLAS:", toString(blas))))
  all(vapply(comparisons, `[[`, TRUE, "agrees"), unlist(lapply(growth, function(result) result$value$is_right)))
}
