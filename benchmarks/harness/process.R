# Running and timing fresh processes.

# The seconds from start to exit, the peak resident memory in MB, and the lines of both streams.
run_process <- function(program, arguments, environment = character()) {
  files <- c(usage = tempfile(), output = tempfile(), errors = tempfile())
  on.exit(unlink(files))
  start <- Sys.time()
  status <- system2("/usr/bin/time", shQuote(c("-f", "%M", "-o", files[["usage"]], program, arguments)),
                    stdout = files[["output"]], stderr = files[["errors"]], env = environment)
  seconds <- seconds_since(start)
  if (status != 0) stop(paste(c(paste(program, paste(arguments, collapse = " "), "failed:"), readLines(files[["errors"]])), collapse = "\n"), call. = FALSE)
  list(process = seconds, megabytes = scan(files[["usage"]], quiet = TRUE) * 1024 / 1e6, output = readLines(files[["output"]]), errors = readLines(files[["errors"]]))
}

seconds_since <- function(start) as.numeric(Sys.time() - start, units = "secs")

# Calls `run` up to `most` times, but begins no call that would end after the budget of seconds.
# The first three calls, which a median needs, may have a larger one.
repeated <- function(run, most, budget, budget_for_three = budget) {
  start <- Sys.time()
  runs <- list(run())
  has_time <- function(done) seconds_since(start) * (1 + 1 / done) < if (done < 3) budget_for_three else budget
  while (length(runs) < most && has_time(length(runs))) runs <- c(runs, list(run()))
  runs
}

# The first run, with the medians of the times and the largest of the peaks.
summarise <- function(runs) {
  summary <- modifyList(runs[[1]], list(runs = length(runs)))
  for (time in intersect(c("fit", "process"), names(summary))) summary[[time]] <- median(sapply(runs, `[[`, time))
  summary$megabytes <- max(sapply(runs, `[[`, "megabytes"))
  summary
}
