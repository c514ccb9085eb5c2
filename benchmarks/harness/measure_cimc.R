# Our side. Every run is a fresh process, so start-up and JIT compilation are paid each time.

cimc <- function(...) run_process(Sys.getenv("CIMC"), c(...))

fit_by_cimc <- function(model, ...) {
  run <- cimc("fit", model, "--format", "json", "--timings", ...)
  fit <- jsonlite::parse_json(paste(run$output, collapse = "\n"))
  list(fit = fit$timings$fit, process = run$process, megabytes = run$megabytes, estimates = estimates_of_cimc(fit), json = fit)
}

# A study's clock includes drawing the data, which the peer's does not.
study_by_cimc <- function(model, replicates, ...) {
  folder <- tempfile()
  on.exit(unlink(folder, recursive = TRUE))
  run <- cimc("study", model, "--replicates", replicates, "--out", folder, "--timings", ...)
  rows <- read.csv(file.path(folder, "estimates.csv"))
  fixed <- rows[rows$kind == "coefficient", ]
  sd <- rows[rows$kind == "sd", ]
  seconds <- as.numeric(sub("^replicates (.*) s$", "\\1", grep("^replicates ", run$errors, value = TRUE)))
  list(fit = seconds, process = run$process, megabytes = run$megabytes, estimates = estimates(
    setNames(fixed$estimate, paste(fixed$replicate, fixed$of, fixed$term)), fixed$se,
    setNames(sd$estimate, paste(sd$replicate, sd$of, sub(":.*", "", sd$term)))))
}

measure_cimc <- function(workload, model, options) {
  run <- function(...) {
    if (is.null(workload$replicates)) fit_by_cimc(model, ...) else study_by_cimc(model, replicates_of(workload, options)[["cimc"]], ...)
  }
  run() # fills the caches of kernels and of files
  summary <- summarise(repeated(run, most = if (options$once) 1 else 11, budget = 8))
  summary$one_thread <- summarise(repeated(function() run("--threads", 1), most = if (options$once) 1 else 5, budget = 4))[[workload$clock[["cimc"]]]]
  summary
}

replicates_of <- function(workload, options) pmax(ceiling(workload$replicates * options$scale), 2)
