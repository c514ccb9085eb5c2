condition <- function(message, class, kind, ...) {
  structure(list(message = message, call = NULL, ...), class = c(class, paste0("condinf_", kind), kind, "condition"))
}

refuse <- function(..., class = NULL) stop(condition(paste0(...), class, "error"))

caution <- function(..., class = NULL) warning(condition(paste0(...), class, "warning"))

warn_not_converged <- function() {
  caution("the fit did not converge: its numbers are the last step of the search, and not estimates", class = "condinf_not_converged")
}

# A misspelt argument, or one of lme4's such as `re.form`, must not vanish into the dots.
refuse_dots <- function(...) {
  if (...length()) refuse("unused argument `", c(names(list(...)), "...")[1], "`")
}

diagnostic_condition <- function(found, kind) {
  condition(paste(found$text, collapse = "\n"), unique(found$code), kind, code = found$code, cure = found$cure)
}

signal_warnings <- function(warnings) {
  for (i in seq_len(nrow(warnings))) warning(diagnostic_condition(warnings[i, ], "warning"))
}

# cimc writes `[file:line:column: ]error CIM0000: cause`, and below it the model's line with carets, and the cure.
read_diagnostics <- function(lines, folder, coding, source) {
  headline <- "^(?:(.*?):([0-9]+):[0-9]+: )?(error|warning) (CIM[0-9]{4}): (.*)$"
  lines <- gsub(file.path(folder, "data.csv"), "data", lines, fixed = TRUE)
  lines <- sub("(row [0-9,]+) \\(line [0-9,]+\\)", "\\1", lines)
  group <- cumsum(grepl(headline, lines, perl = TRUE) & !startsWith(lines, "  "))
  found <- lapply(unname(split(lines[group > 0], group[group > 0])), function(block) {
    part <- regmatches(block[1], regexec(headline, block[1], perl = TRUE))[[1]]
    helps <- startsWith(block, "  help: ")
    excerpt <- if (nzchar(part[2])) own_excerpt(block[-1][!helps[-1]], part[2], as.integer(part[3]), folder, source)
    text <- paste(c(paste0(part[5], ": ", part[6]), excerpt, block[helps]), collapse = "\n")
    cure <- paste(substring(block[helps], 9), collapse = "")
    data.frame(severity = part[4], code = part[5], message = decode(part[6], coding), cure = decode(cure, coding), text = decode(text, coding))
  })
  none <- data.frame(severity = character(), code = character(), message = character(), cure = character(), text = character())
  do.call(rbind, c(list(none), found))
}

# The place in the user's own text. The carets are of no use where codes have shifted the line.
own_excerpt <- function(excerpt, file, line, folder, source) {
  if (is.null(source)) return(NULL)
  if (file != file.path(folder, "model.cim")) return(c(paste0("  in ", file, ", line ", line, ":"), excerpt))
  own <- strsplit(source$text, "\n", fixed = TRUE)[[1]][line]
  if (is.na(own)) return(NULL)
  c(paste0("  in ", source$name, ", line ", line, ":"), if (any(grepl(code_pattern, excerpt))) paste0("    ", own) else excerpt)
}
