cimc_path <- function(must_work = TRUE) {
  option <- getOption("condinf.cimc")
  variable <- Sys.getenv("CIMC")
  wanted <- if (!is.null(option)) option else if (nzchar(variable)) variable else "cimc"
  if (!is_string(wanted)) refuse("the option `condinf.cimc` must be one path")
  path <- if (basename(wanted) == wanted) unname(Sys.which(wanted)) else path.expand(wanted)
  if (utils::file_test("-f", path) && file.access(path, 1) == 0) return(path)
  if (!must_work) return(NULL)
  refuse(
    if (!is.null(option)) paste0("the option `condinf.cimc` names `", wanted, "`, which is not a program")
    else if (nzchar(variable)) paste0("the environment variable CIMC names `", wanted, "`, which is not a program")
    else "cimc is not on the PATH",
    "\n  help: install cimc, and give its path with options(condinf.cimc = \"...\")",
    class = "condinf_not_found"
  )
}

# Gives the file of the output, and the warnings. Status 3 is a fit that did not converge, which still has an output.
run_cimc <- function(arguments, folder, coding, source = NULL) {
  output <- file.path(folder, "output")
  errors <- file.path(folder, "errors")
  status <- suppressWarnings(system2(cimc_path(), shQuote(arguments), stdout = output, stderr = errors))
  said <- readLines(errors, encoding = "UTF-8", warn = FALSE)
  found <- read_diagnostics(said, folder, coding, source)
  warnings <- found[found$severity == "warning", ]
  if (status %in% c(0, 3)) return(list(output = output, warnings = warnings))

  signal_warnings(warnings)
  faults <- found[found$severity == "error", ]
  if (!nrow(faults)) refuse("cimc ended with status ", status, ":\n", paste(said, collapse = "\n"))
  stop(diagnostic_condition(faults, "error"))
}

flag <- function(name, value) {
  if (is.null(value)) return(NULL)
  if (length(value) != 1 || is.na(value)) refuse("`", name, "` must be one value")
  c(paste0("--", name), as.character(value))
}

scratch_folder <- function() {
  folder <- tempfile("condinf", tempdir(check = TRUE))
  dir.create(folder)
  folder
}

is_string <- function(x) is.character(x) && length(x) == 1 && !is.na(x)

# In the C locale R would spell the bytes of unmarked UTF-8 as <c3><a9>.
as_utf8 <- function(text) {
  unmarked <- Encoding(text) == "unknown" & validUTF8(text)
  if (any(unmarked)) Encoding(text[unmarked]) <- "UTF-8"
  enc2utf8(text)
}

write_utf8 <- function(lines, path) {
  connection <- file(path, "wb")
  on.exit(close(connection))
  writeLines(lines, connection, useBytes = TRUE)
}

read_bytes <- function(path) readBin(path, "raw", file.size(path))
