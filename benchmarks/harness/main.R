# Measures what the arguments name, and prints the report. benchmarks/run describes the arguments.
for (file in c("process", "simulate", "cases", "estimates", "peers", "agreement", "workloads", "pedigree", "growth", "methods", "measure_cimc", "measure_peer", "results", "markdown", "report")) {
  source(file.path("benchmarks", "harness", paste0(file, ".R")))
}

refuse <- function(...) {
  message(..., "; see benchmarks/run --help")
  quit(status = 2)
}

parse_options <- function(arguments) {
  value <- function(flag, default) c(sub("^[^=]*=", "", arguments[startsWith(arguments, flag)]), default)[1]
  switches <- c(once = "--once", openblas = "--openblas", cimc_only = "--cimc-only", report = "--report")
  known <- c(names(WORKLOADS), names(SERIES), "methods", "kernels")
  names <- arguments[!arguments %in% switches & !grepl("^--(scale|out)=", arguments)]
  if (!all(names %in% known)) refuse("no benchmark or option `", setdiff(names, known)[1], "`")
  scale <- suppressWarnings(as.numeric(value("--scale=", 1)))
  if (!isTRUE(scale > 0 && scale <= 1)) refuse("the scale must be above 0 and at most 1")
  c(lapply(switches, `%in%`, arguments), list(
    names = if (length(names)) names else known, scale = scale, folder = value("--out=", file.path("artifacts", "benchmark", paste0("scale-", scale)))))
}

measure_workload <- function(name, options) {
  workload <- WORKLOADS[[name]]
  model <- write_case(name, workload$model, workload$table(options$scale), options$folder)
  save_result(options, name, "cimc", measure_cimc(workload, model, options))
  if (options$cimc_only) return()
  save_result(options, name, "peer", measure_peer(name, model, options))
  if (options$openblas && workload$crossed) save_result(options, name, "openblas", measure_peer(name, model, options, on_openblas = TRUE))
}

measure_kernels <- function(options) {
  run_process("dotnet", c("build", file.path("benchmarks", "Kernels"), "-c", "Release", "-o", file.path("artifacts", "kernels")))
  model <- write_case("kernels", response(COUNTS, "poisson"), million_counts(8 * options$scale), options$folder)
  on.exit(unlink(table_of(model)))
  program <- file.path("artifacts", "kernels", "CondInf.Kernels.dll")
  run_process("dotnet", c(program, file.path(openblas_folder(), "libopenblas.so.0"), options$scale, model, table_of(model)))$output
}

measure <- function(name, options) {
  start <- Sys.time()
  if (name %in% names(WORKLOADS)) measure_workload(name, options)
  else save_result(options, name, "cimc", switch(name, kernels = measure_kernels(options), methods = measure_methods(options), measure_series(name, options)))
  message(sprintf("%s: measured in %.0f s", name, seconds_since(start)))
  TRUE
}

# One failure does not cost the other results, and leaves no older result to pass for a new one.
measure_all <- function(options) {
  dir.create(options$folder, recursive = TRUE, showWarnings = FALSE)
  options$run <- describe_run()
  all(sapply(options$names, function(name) {
    unlink(file.path(options$folder, paste0(name, ".cimc.rds")))
    tryCatch(measure(name, options), error = function(error) {
      message(name, ": ", conditionMessage(error))
      FALSE
    })
  }))
}

options <- parse_options(commandArgs(trailingOnly = TRUE))
ran <- options$report || measure_all(options)
right <- print_report(options)
if (!right) message("Some estimates disagree.")
quit(status = if (ran && right) 0 else 1)
