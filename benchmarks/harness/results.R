# Each result is saved as it is measured, with the run that it came from and that run's machine.

save_result <- function(options, name, side, value) {
  path <- file.path(options$folder, paste(name, side, "rds", sep = "."))
  saveRDS(list(value = value, run = options$run), paste0(path, ".part"))
  file.rename(paste0(path, ".part"), path)
}

load_result <- function(options, name, side) {
  path <- file.path(options$folder, paste(name, side, "rds", sep = "."))
  if (file.exists(path)) readRDS(path)
}

describe_run <- function() {
  first <- function(pattern, file) sub(".*:\\s*", "", grep(pattern, readLines(file), value = TRUE)[1])
  versions <- sapply(c("lme4", "glmmTMB", "TMB"), function(package) paste(package, packageVersion(package)))
  sprintf("%s: %d cores (%s) with %.0f GB, at a load of %s; cimc %s on .NET SDK %s; R %s with %s",
          format(Sys.time(), "%F %T"), parallel::detectCores(), first("^model name", "/proc/cpuinfo"),
          as.numeric(gsub("\\D", "", first("^MemTotal", "/proc/meminfo"))) * 1024 / 1e9, scan("/proc/loadavg", "", 1, quiet = TRUE),
          cimc("--version")$output[1], run_process("dotnet", "--version")$output, getRversion(), paste(versions, collapse = ", "))
}
