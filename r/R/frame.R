# The first column numbers the rows, since cimc skips a row that is blank. Unused columns are there by name alone,
# so that cimc can suggest one for a misspelt name.
write_frame <- function(frame, coding, path, unused = character()) {
  names <- c("(row)", as_utf8(names(frame)))
  unused <- as_utf8(grep("^[[:alnum:]._]+$", unused, value = TRUE))
  unused <- unused[!fold_name(unused) %in% fold_name(names)]
  header <- paste0("\"", gsub("\"", "\"\"", c(names, unused), fixed = TRUE), "\"", collapse = ",")
  cells <- lapply(names(frame), function(name) cell_text(frame[[name]], name, coding))
  rows <- do.call(paste, c(list(seq_len(nrow(frame))), cells, sep = ","))
  write_utf8(c(header, paste0(rows, strrep(",", length(unused)), recycle0 = TRUE)), path)
}

cell_text <- function(x, name, coding) {
  if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
  if (!typeof(x) %in% c("logical", "integer", "double", "character") || length(x) != NROW(x)) {
    refuse("column `", name, "` must hold one number, label, logical or date in each row")
  }
  text <- if (name %in% coding$column) {
    labels <- as_factor(x)
    encode(levels(labels), name, coding)[as.integer(labels)]
  } else if (is_labelled(x) && name %in% attr(coding, "plain")) {
    ifelse(is.na(x), NA, paste0("\"", gsub("\"", "\"\"", as_utf8(as.character(x)), fixed = TRUE), "\""))
  } else if (is_labelled(x) && !all(is.na(x))) {
    refuse("column `", name, "` holds labels, but did not when the model was fitted")
  } else if (inherits(x, c("Date", "POSIXct"))) {
    moment_text(as.numeric(x) * if (inherits(x, "Date")) 86400 else 1, name)
  } else if (is.double(x) && !inherits(x, "integer64")) {
    number_text(as.vector(unclass(x)))
  } else {
    as.character(x)
  }
  replace(text, is.na(text), "")
}

# 15 digits where they give the very number, as a number may become a label, and else 17. jsonlite rounds correctly; R does not.
number_text <- function(x) {
  values <- unique(x[is.finite(x)]) + 0
  short <- signif(values, 15) == values
  text <- character(length(values))
  text[short] <- sprintf("%.15g", values[short])
  short[short] <- unlist(jsonlite::parse_json(paste0("[", paste(text[short], collapse = ","), "]"))) == values[short]
  text[!short] <- sprintf("%.17g", values[!short])
  c(text, "Inf", "-Inf")[match(x, c(values, Inf, -Inf))]
}

# In UTC, to the microsecond.
moment_text <- function(seconds, name) {
  whole <- floor(seconds)
  if (any(whole < -62135596800 | whole > 253402300799, na.rm = TRUE)) refuse("column `", name, "` has a date outside the years 1 to 9999")
  time <- as.POSIXlt(.POSIXct(whole, "UTC"))
  text <- sprintf("%04d-%02d-%02d %02d:%02d:%09.6f", time$year + 1900L, time$mon + 1L, time$mday, time$hour, time$min, time$sec + (seconds - whole))
  replace(sub(" 00:00:00.000000", "", text, fixed = TRUE), is.na(seconds), NA)
}

# cimc ignores case, spaces, `_` and `.` in a name, except between digits.
fold_name <- function(name) toupper(gsub("[ _.]", "", gsub("(?<=[0-9])[ _.]+(?=[0-9])", "-", name, perl = TRUE)))
