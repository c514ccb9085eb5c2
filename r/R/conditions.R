condition <- function(message, class, kind, ...) {
  structure(list(message = message, call = NULL, ...), class = c(class, paste0("condinf_", kind), kind, "condition"))
}

refuse <- function(..., class = NULL) stop(condition(paste0(...), class, "error"))

caution <- function(..., class = NULL) warning(condition(paste0(...), class, "warning"))

warn_not_converged <- function() {
  caution(
    "the fit did not converge: its numbers are the last step of the search, and not estimates",
    class = "condinf_not_converged"
  )
}

# A misspelt argument must not vanish into the dots.
refuse_dots <- function(...) {
  if (...length()) refuse("unused argument `", c(...names(), "...")[1], "`")
}

diagnostic_condition <- function(found, kind) {
  classes <- c(unique(found$code), if ("CIM5705" %in% found$code) "condinf_missing_codes")
  condition(paste(found$text, collapse = "\n"), classes, kind, code = found$code, cure = found$cure)
}

signal_warnings <- function(warnings) {
  for (i in seq_len(nrow(warnings))) warning(diagnostic_condition(warnings[i, ], "warning"))
}

# Gives the warnings of a reply, and raises its errors. `source` has the model's `path`, and its `name` in messages.
checked_reply <- function(reply, naming, source = NULL) {
  items <- reply$diagnostics
  found <- lapply(setNames(nm = c("severity", "code", "message", "cure")), field, objects = items)
  place <- function(item) {
    if (is.null(item$file) || is.null(source)) return("")
    file <- if (item$file == source$path) source$name else item$file
    paste0("\n  in ", file, ", line ", item$line, ":\n", item$excerpt)
  }
  found$text <- character()
  if (length(items)) {
    found[c("message", "cure")] <- lapply(found[c("message", "cure")], restore_labels, naming)
    # A name that is already in backticks gets a second pair.
    found$message <- gsub("``([^`]+)``", "`\\1`", found$message)
    cures <- ifelse(nzchar(found$cure), paste0("\n  help: ", found$cure), "")
    found$text <- paste0(found$code, ": ", found$message, vapply(items, place, ""), cures)
  }
  found <- new_frame(found)
  if (reply$ok) return(found)
  signal_warnings(found[found$severity == "warning", ])
  stop(diagnostic_condition(found[found$severity == "error", ], "error"))
}
